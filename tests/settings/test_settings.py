import re
from dataclasses import replace
from datetime import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictalog import IctalogError
from ictalog.folders import default_data_dir, settings_path
from ictalog.settings import AlarmSettings, Settings, chosen_data_dir, load_settings, save_settings
from ictalog.settings.reading import SECTIONS, changed, parse_settings
from ictalog.settings.writing import render_settings
from support.shared import ROOT

# As the first release wrote it. Every later release must read this the same way.
VERSION_1 = """version = 1
[headset]
source = "chords:/dev/ttyACM0,scale=0.5"
channels = ["C3", "-", "C4"]
rate_hz = 250
unit = "mV"
[detection]
model = "default"
sensitivity = "high"
[alarm]
emergency_instructions = '''
Zoë: turn her on her side.
Ring 112.'''
long_seizure_s = 180
unanswered_s = 120
cluster_count = 4
cluster_window_h = 1.5
bedtime = "21:30"
[sound]
enabled = false
device = "plughw:CARD=Headphones"
alarm_file = "/sounds/alarm.wav"
fault_file = "/sounds/fault.wav"
[gpio]
buzzer_pin = 17
lamp_pin = 27
button_pin = 22
[page]
listen = "0.0.0.0:8765"
[notify]
urls = ["json://127.0.0.1:9/secret"]
heartbeat_url = "http://127.0.0.1:9/alive"
heartbeat_interval_s = 30
[storage]
data_dir = "/media/diary"
clip_cap_mb = 500
continuous_recording = true
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_version_1_opens_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "s.toml").write_text(VERSION_1, encoding, newline="\r\n")
    settings = load_settings(tmp_path / "s.toml")
    assert settings.headset.channels == ("C3", "-", "C4")
    assert settings.alarm == AlarmSettings(
        emergency_instructions="Zoë: turn her on her side.\nRing 112.",
        long_seizure_s=180,
        unanswered_s=120,
        cluster_count=4,
        cluster_window_h=1.5,
        bedtime=time(21, 30),
    )
    assert settings.storage.data_dir == Path("/media/diary")


def test_saving_is_private_and_comes_back_whole():
    assert load_settings() == Settings()
    assert chosen_data_dir() == default_data_dir()
    save_settings(parse_settings(VERSION_1))
    assert load_settings() == parse_settings(VERSION_1)
    assert (chosen_data_dir(), chosen_data_dir(Path("x"))) == (Path("/media/diary"), Path("x"))
    modes = {file.name: file.stat().st_mode & 0o777 for file in settings_path().parent.iterdir()}
    assert modes == {"settings.toml": 0o600, "settings.toml.last-good": 0o600}
    save_settings(Settings())
    assert load_settings() == Settings()


def test_saving_keeps_comments_and_never_replaces_a_file_it_cannot_read(tmp_path):
    file = tmp_path / "s.toml"
    file.write_text('version = 1\n# the nurse said so\n[detection]\nsensitivity = "high" # since May\n')
    save_settings(changed(load_settings(file), {"detection": {"sensitivity": "low"}, "gpio": {"lamp_pin": 4}}), file)
    assert '# the nurse said so\n[detection]\nsensitivity = "low" # since May\n' in file.read_text()
    assert load_settings(file).gpio.lamp_pin == 4
    file.write_text("version = 2")
    with pytest.raises(IctalogError, match="newer ictalog"):
        save_settings(Settings(), file)
    assert file.read_text() == "version = 2"


def test_every_example_in_a_new_file_is_valid():
    settings = parse_settings(re.sub(r"(?m)^# (\w+ = )", r"\1", render_settings(Settings())))
    assert settings.gpio.buzzer_pin == 17


def test_the_manual_lists_every_setting():
    manual = (ROOT / "docs/reference/settings.md").read_text()
    for section, known in SECTIONS.items():
        part = manual.partition(f"### `[{section}]`")[2].partition("\n#")[0]
        assert re.findall(r"(?m)^\| `(\w+)`", part) == list(known)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("[gpio]\nbuzer_pin = 17", "Did you mean buzzer_pin?"),
        ("[alarms]", "Did you mean alarm?"),
        ("[sound]\nbuzzer_pin = 17", "Move it under [gpio]"),
        ('source = "muse"', "Move it under [headset]"),
        ("[[gpio]]", "is a section"),
        ("[gpio]\nbuzzer_pin = 17\nlamp_pin = 17", "same pin"),
        ("[gpio]\nbuzzer_pin = 40", "whole number from 2 to 27"),
        ("[gpio]\nbuzzer_pin = true", "whole number"),
        ("[gpio]\nlamp_pin = 4\nlamp_pin = 5", "twice"),
        ("[alarm]\nlong_seizure_s = nan", "number from 10 to 1800"),
        ("[alarm]\ncluster_window_h = 1,5", "point for decimals"),
        ('[alarm]\nbedtime = "9pm"', "24-hour clock"),
        ('[sound]\nenabled = "no"', "true or false"),
        ("[headset]\nsource = “muse”", "straight quotes"),
        ("[headset]\nsource = muse", "line 3"),
        ('[headset]\nchannels = "C3,C4"', "square brackets"),
        ('[page]\nlisten = "0.0.0.0"', "HOST:PORT"),
        ('[storage]\ndata_dir = "diary"', "full path"),
        ('[notify]\nheartbeat_url = "file:///hunter2"', "http://"),
        ('[notify]\nurls = ["hunter2"]', "ntfy://"),
    ],
)
def test_a_mistake_names_the_file_and_the_remedy(tmp_path, text, remedy):
    (tmp_path / "s.toml").write_text(f"version = 1\n{text}\n")
    with pytest.raises(IctalogError, match=rf"s\.toml.*{re.escape(remedy)}") as refusal:
        load_settings(tmp_path / "s.toml")
    assert "hunter2" not in str(refusal.value)


def test_an_emptied_file_or_a_broken_link_is_not_taken_for_the_defaults(tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "link").symlink_to("gone")
    for name, cause in (("empty", "version = 1"), ("link", "cannot be read")):
        with pytest.raises(IctalogError, match=cause):
            load_settings(tmp_path / name)


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")).map(str.strip))
def test_any_instructions_survive_saving(text):
    settings = replace(Settings(), alarm=AlarmSettings(emergency_instructions=text + "\x1b\"'''\n[gpio]\\"))
    assert parse_settings(render_settings(settings)) == settings


@given(st.data())
def test_any_value_is_taken_or_refused_cleanly(data):
    plain = st.booleans() | st.integers() | st.floats() | st.text() | st.dates() | st.times()
    value = data.draw(plain | st.lists(plain) | st.dictionaries(st.text(), plain))
    for section, known in SECTIONS.items():
        for key in known:
            try:
                changed(Settings(), {section: {key: value}})
            except IctalogError as error:
                assert f"{key} in [{section}] must be" in str(error)  # noqa: PT017
