import pytest

from release import surface

_REQUIRED = "required "


def promised(stored, name):
    return set((stored / "surface" / f"{name}.txt").read_text().splitlines())


@pytest.mark.parametrize("name", ["python", "command"])
def test_released_names_and_arguments_remain_and_need_nothing_new(stored, name):
    then, now = promised(stored, name), set(getattr(surface, f"{name}_surface")())
    assert {line for line in then - now if not line.startswith(_REQUIRED)} == set()
    newly_required = [line.removeprefix(_REQUIRED) for line in now - then if line.startswith(_REQUIRED)]
    owners = {line: line.partition("(")[0] if name == "python" else line.rpartition(" ")[0] for line in newly_required}
    assert [line for line, owner in owners.items() if owner in then] == []


@pytest.mark.parametrize("name", ["file_json", "diary_json", "training_json", "live"])
def test_released_keys_and_routes_remain(stored, name):
    assert promised(stored, name) - set(getattr(surface, f"{name}_surface")(stored)) == set()
