import random

import pytest

from ictalog.folders import settings_path
from ictalog.settings import Settings, load_for_watching, load_settings
from ictalog.settings.file import last_good_path

GOOD = '''version = 1
[headset]
source = "muse"
[alarm]
emergency_instructions = """
Turn them over.
# Then wait.

long_seizure_s = 20
"""
unanswered_s = 60
[sound]
device = "plughw:CARD=Device"
'''
MISTAKES = [
    GOOD.replace("unanswered_s", "unanswerd_s"),
    GOOD.replace("= 60", "= 6000000"),
    GOOD.replace("= 60", "= sixty"),
    GOOD.replace("= 60", '= "60'),
    GOOD.replace("unanswered_s = 60", "[[["),
]


def write(content):
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("mistaken", [*MISTAKES, "", "version = 99", b"\xff\x00\x01" * 50])
def test_a_mistake_leaves_the_last_good_settings_in_use_and_the_file_alone(mistaken):
    write(GOOD)
    good = load_settings()
    assert load_for_watching() == (good, None)
    write(mistaken)
    before = settings_path().read_bytes()
    settings, problem = load_for_watching()
    assert settings == good
    assert "last good" in problem
    assert settings_path().read_bytes() == before


@pytest.mark.parametrize("mistaken", MISTAKES)
def test_with_no_good_copy_the_rest_of_the_file_is_used(mistaken):
    write(mistaken)
    settings, problem = load_for_watching()
    assert (settings.headset.source, settings.sound.device) == ("muse", "plughw:CARD=Device")
    assert settings.alarm.emergency_instructions == "Turn them over.\n# Then wait.\n\nlong_seizure_s = 20"
    assert (settings.alarm.unanswered_s, settings.alarm.long_seizure_s) == (300, 300)
    assert "only some" in problem


def test_no_damage_to_either_file_stops_the_watch():
    rng = random.Random(0)
    for _ in range(150):
        damaged = bytearray(GOOD.encode()[: rng.choice([len(GOOD), rng.randrange(1, len(GOOD))])])
        damaged[rng.randrange(len(damaged))] ^= 1 << rng.randrange(8)
        write(bytes(damaged))
        last_good_path(settings_path()).write_bytes(damaged)
        assert isinstance(load_for_watching()[0], Settings)


def test_a_folder_in_the_files_place_is_a_problem_and_no_file_is_none():
    assert load_for_watching() == (Settings(), None)
    settings_path().mkdir(parents=True)
    assert load_for_watching()[1]
