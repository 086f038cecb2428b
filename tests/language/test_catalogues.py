import pytest

from language.catalogues import TRANSLATED, compiled, faults, read


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_string_is_translated_and_compiled(language):
    catalogue = read(language)
    assert list(faults(catalogue)) == [], "run `make translations`, and translate what it lists"
    assert [path.name for path, content in compiled(catalogue).items() if path.read_bytes() != content] == []


def test_missing_stale_and_garbled_strings_are_each_noticed():
    catalogue = read("es")
    del catalogue["Nothing was changed."]
    catalogue.add("No source file says this.", "Nadie dice esto.")
    catalogue["That value cannot be used."].string = "No se puede usar {valor}."
    assert sorted(fault.partition(":")[0] for fault in faults(catalogue)) == [
        "its {names} differ from the English",
        "missing",
        "stale",
    ]
