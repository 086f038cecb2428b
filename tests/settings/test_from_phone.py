import json
import os

import pytest

from ictalog import IctalogError
from ictalog.folders import settings_path
from ictalog.settings import change_settings, load_for_watching, load_settings, settings_for_phone

SECRET_URL = "tgram://123456:secret-token/42"
FILE = f"""version = 1
# Agreed with the clinic.
[alarm]
long_seizure_s = 240  # not more
[notify]
urls = ["{SECRET_URL}", "ntfy://secret-topic"]
heartbeat_url = "http://localhost/secret-path"
"""


@pytest.fixture(autouse=True)
def saved(private_folders):
    settings_path().parent.mkdir(parents=True)
    settings_path().write_text(FILE)


def test_a_change_is_saved_among_the_comments():
    after = change_settings({"alarm": {"long_seizure_s": 120}, "family": {"time_zone": "Africa/Nairobi"}})
    assert after == load_settings()
    assert (after.alarm.long_seizure_s, after.family.zone.key) == (120, "Africa/Nairobi")
    assert "# Agreed with the clinic.\n[alarm]\nlong_seizure_s = 120  # not more" in settings_path().read_text()


def test_what_a_phone_is_shown_holds_no_secret_and_can_be_sent_back():
    before = load_settings()
    shown = json.loads(json.dumps(settings_for_phone(before)))
    assert "secret" not in str(shown)
    assert change_settings(shown) == before
    kept = change_settings({"notify": {"urls": [shown["notify"]["urls"][0], "ntfy://new"]}})
    assert kept.notify.urls == (SECRET_URL, "ntfy://new")


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"alarm": {"unanswered_s": 60, "long_seizure_s": 1}}, "from 10 to 1800"),
        ({"alarm": {"long_seizure_s": float("nan")}}, "from 10 to 1800"),
        ({"alarm": {"long_seizure": 60}}, "Did you mean long_seizure_s"),
        ({"alarm": 5}, "names and values"),
        ({"alarm": {"emergency_instructions": "half a character \ud83d"}}, "cannot be used"),
        ({"family": {"time_zone": "../../etc/passwd"}}, "time zone"),
        ({"family": {"language": "xx"}}, "one of"),
        ({"notify": {"urls": ["ntfy://hidden-00000000"]}}, "out of date"),
        ({"notify": {"heartbeat_url": "http://localhost/"}}, "from a phone"),
        ({"storage": {"data_dir": "/srv"}}, "from a phone"),
        ({"page": {"listen": "off"}}, "from a phone"),
        ({"sound": {"alarm_file": "/srv/a.wav"}}, "from a phone"),
        ({"sound": {"device": "file:'|true',raw"}}, "from a phone"),
        ({"detection": {"model": "/srv/model"}}, "from a phone"),
        ({"detection": {"model": "histogram-svm"}}, "from a phone"),
        ({"headset": {"source": "replay:night.edf"}}, "from a phone"),
        ({"headset": {"source": "cyton:/dev/console"}}, "from a phone"),
        ({"headset": {"source": "cyton:/dev/serial/by-id/../../console"}}, "from a phone"),
    ],
)
def test_a_bad_value_changes_nothing(changes, told):
    with pytest.raises(IctalogError, match=told):
        change_settings(changes)
    assert settings_path().read_text() == FILE


def test_real_and_emulated_headsets_can_be_chosen(tmp_path):
    master, slave = os.openpty()
    (tmp_path / "tty").symlink_to(os.ttyname(slave))
    for source in ("muse", "muse:00:55:DA:B0:00:01", "chords:/dev/ttyACM0,scale=0.5", f"cyton:{tmp_path}/tty"):
        assert change_settings({"headset": {"source": source}}).headset.source == source
    os.close(master)
    os.close(slave)


def test_saving_mends_a_file_with_a_mistake_and_keeps_it():
    load_for_watching()
    settings_path().write_text(mistaken := FILE.replace("long_seizure_s", "long_siezure_s"))
    assert change_settings({}) == load_settings()
    assert settings_path().read_text() == FILE
    assert settings_path().with_name("settings.toml.with-mistake").read_text() == mistaken
