"""Nothing on disk may prevent watching."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from ictalog.folders import settings_path
from ictalog.inference.folder import SHIPPED
from ictalog.monitor.remote import Listener, ask
from ictalog.settings import HeadsetSettings, Settings, save_settings
from support.cli import started, states_until
from support.headsets import wait_for
from support.home import Home, invoke


def all_notices(home):
    return " ".join(notice.text for notice in home.status.notices if notice.urgent)


@pytest.fixture(scope="module")
def used_folder(tmp_path_factory):
    """Its monitor stopped in the middle of an unanswered seizure."""
    home = Home(tmp_path_factory.mktemp("used"))
    with home.monitor:
        home.rest(20)
        home.monitor.mark("A note.")
        home.reach_alarm()
    shutil.copytree(SHIPPED / "default", home.data_dir / "personal-model")
    return home.data_dir


@pytest.mark.parametrize("pattern", ["diary.sqlite", "baseline.bin", "clips/*.edf", "personal-model/*.json"])
def test_it_watches_whatever_is_flipped_or_cut_short(used_folder, tmp_path, pattern):
    chance = random.Random(pattern)
    for attempt in range(12 if "diary" in pattern else 2):
        folder = shutil.copytree(used_folder, tmp_path / str(attempt))
        path = sorted(folder.glob(pattern))[0]
        content = bytearray(path.read_bytes())
        # Most of a small diary is empty room, where a flip does nothing.
        used = [place for place, byte in enumerate(content) if byte]
        for place in chance.sample(used, 3):
            content[place] ^= 1 << chance.randrange(8)
        path.write_bytes(content[: chance.randrange(len(content))] if attempt % 4 == 1 else content)
        home = Home(folder, model="chosen")
        with home.monitor:
            home.rest(7)
            assert home.monitor.seconds()[-1].score > 0
            assert home.monitor.mark("Afterwards.").result(60)
            assert not home.notice("diary")


@pytest.mark.parametrize("damage", ["rubble", "emptied", "remembered clock"])
def test_a_diary_that_cannot_be_used_is_replaced_and_the_family_is_told(used_folder, tmp_path, make_home, damage):
    path = shutil.copytree(used_folder, tmp_path / "data") / "diary.sqlite"
    if damage == "remembered clock":
        path.write_bytes(path.read_bytes().replace(b'"timebase"', b'"tImebase"'))
    else:
        path.write_bytes(b"rubble" * 999 if damage == "rubble" else b"")
    home = make_home()
    assert damage == "remembered clock" or "damaged" in all_notices(home)
    home.monitor.acknowledge()
    home.rest(20)
    home.reach_alarm()
    assert home.entries()[-1].is_open
    if damage == "rubble":
        assert [aside.read_bytes() for aside in home.data_dir.glob("damaged-*/diary.sqlite")] == [b"rubble" * 999]


def test_a_diary_from_a_newer_release_is_left_untouched(used_folder, tmp_path, make_home):
    path = shutil.copytree(used_folder, tmp_path / "data") / "diary.sqlite"
    with closing(sqlite3.connect(path)) as newer:
        newer.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    home = make_home()
    home.reach_alarm()
    assert "newer ictalog" in all_notices(home)
    assert len(home.entries()) == 1
    assert path.read_bytes() == before


def misspell_a_setting():
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    with settings_path().open("a") as file:
        file.write("\n[alrm]\nbedtim = 3\n")


def test_an_alarm_can_be_answered_whatever_the_settings_say():
    home = Home(Settings().data_dir)
    with home.monitor, closing(Listener(home.monitor, home.data_dir)):
        home.rest(20)
        home.reach_alarm()
        misspell_a_setting()
        assert invoke("alarm", "acknowledge").exit_code == 0
        assert home.status.sound == "none"
        assert invoke("mark").exit_code == 0
        assert f'"timer_s": {home.status.timer_s}' in invoke("alarm", "--json").stdout
        assert "The seizure began" in invoke("alarm").stdout
        assert invoke("alarm", "over").stdout.startswith("WARNING")


@pytest.mark.parametrize(("source", "reason"), [("cyton:/absent", "does not exist"), ("cytn:/absent", "not a known")])
def test_a_mistake_in_the_settings_is_a_notice_and_not_a_refusal(source, reason):
    save_settings(Settings(headset=HeadsetSettings(source=source)))
    misspell_a_setting()
    with started("monitor", "--listen", "off") as monitor:
        assert reason in states_until(monitor, "fault")[-1]["reason"]
        wait_for((Settings().data_dir / "monitor.sock").exists)
        notices = ask(Settings().data_dir, "status")["notices"]
    assert [notice["urgent"] for notice in notices if notice["topic"] == "settings"] == [True]
