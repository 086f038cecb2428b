"""The printed sheet's key, and pairing on a disk that is damaged or stuck."""

import os
import sys
import threading
from contextlib import closing

import pytest

from ictalog.web.access.pairing import SHEET_WINDOW_S, Pairing, new_sheet_key
from support.diaries import add_clip, add_entry
from support.home import EVENING, FakeClock
from support.page import Client, Served


def booted(boot, uptime_s):
    clock = FakeClock(boot=boot)
    clock.elapsed_s = uptime_s - clock.monotonic_s()
    return clock


def sheet_link(served, key):
    return Client(f"http://127.0.0.1:{served.port}/pair?key={key}")


def pairs(served, key):
    stranger = sheet_link(served, key)
    return stranger.get(stranger.pair_path).status == 303


@pytest.fixture
def key(tmp_path):
    printed, key_hash = new_sheet_key()
    Pairing(tmp_path).set_sheet(key_hash)
    return printed


def test_the_sheet_pairs_the_first_phone_at_any_time_and_others_only_just_after_switching_on(tmp_path, key):
    with closing(Served(tmp_path, clock=booted("first", 86400))) as page:
        assert [pairs(page, key + "x"), pairs(page, key), pairs(page, key)] == [False, True, False]
    clock = booted("second", SHEET_WINDOW_S - 1)
    with closing(Served(tmp_path, clock=clock)) as page:
        assert pairs(page, key)
        clock.elapsed_s += 2
        assert not pairs(page, key)
    assert not any(key in file.name + file.read_text() for file in (tmp_path / "pairing").iterdir())


def test_an_unpaired_phone_cannot_come_back_by_the_sheet_until_someone_is_at_the_pi(tmp_path, key):
    clock = booted("first", 60)
    with closing(Served(tmp_path, clock=clock)) as page:
        phone = sheet_link(page, key).pair()
        Pairing(tmp_path, clock).revoke()
        assert [phone.get("/api/live").status, pairs(page, key)] == [401, False]
    with closing(Served(tmp_path, clock=clock)) as restarted_service:
        assert not pairs(restarted_service, key)
    with closing(Served(tmp_path, clock=booted("second", 60))) as page:
        assert pairs(page, key)


def test_a_new_sheet_replaces_the_old(tmp_path, key):
    new_key, key_hash = new_sheet_key()
    Pairing(tmp_path).set_sheet(key_hash)
    with closing(Served(tmp_path, clock=booted("first", 60))) as page:
        assert [pairs(page, key), pairs(page, new_key)] == [False, True]


@pytest.mark.parametrize(
    "damage", [b"", b"\xff\x00", b"[" * 100_000, b'{"boot": "first", "made_s": 1' + b"0" * 400 + b"}"], ids=range(4)
)
def test_damaged_pairing_files_stop_nothing_and_phones_stay_paired(tmp_path, damage):
    with closing(Served(tmp_path, clock=FakeClock())) as page:
        phone = page.paired()
    for file in (tmp_path / "pairing").iterdir():
        file.write_bytes(damage)
    with closing(Served(tmp_path, clock=FakeClock())) as page:
        phone.port = page.port
        assert len(phone.get("/api/phones").json["phones"]) == 1


def test_a_stuck_pairing_folder_holds_up_neither_the_state_nor_acknowledging(served, home, monkeypatch):
    phone, freed = served.paired(), threading.Event()

    def stuck(function):
        def wrapped(path, *more, **options):
            if "pairing" in str(path):
                freed.wait()
            return function(path, *more, **options)

        return wrapped

    home.reach_alarm()
    for name in ("stat", "listdir"):
        monkeypatch.setattr(os, name, stuck(getattr(os, name)))
    try:
        assert phone.get("/api/live").json["status"]["sound"] == "alarm"
        assert phone.act("acknowledge").status == 200
        assert phone.get("/").status == 200
    finally:
        freed.set()


def test_no_request_touches_the_disk_on_the_event_loop(served, home, monkeypatch):
    with home.diary() as diary:
        entry_id = add_entry(diary, EVENING, 5)
        add_clip(diary, entry_id, EVENING)
    phone, touched, listening = served.paired(), [], [True]

    def note(event, arguments):
        is_disk = event in ("open", "import", "stat", "subprocess.Popen", "sqlite3.connect") or event.startswith("os.")
        if listening and is_disk and threading.current_thread().name == "page":
            touched.append((event, arguments[0]))

    sys.addaudithook(note)
    stat = os.stat
    monkeypatch.setattr(os, "stat", lambda *given, **options: note("stat", given) or stat(*given, **options))
    paths = ["/", "/guide", "/static/main.js", "/diary.csv", f"/api/entries/{entry_id}/clip.edf"]
    paths += [f"/api/{name}" for name in ("live", "setup", "diary", "phones", "settings", "medicines", "tuning")]
    paths += [f"/api/entries/{entry_id}", f"/api/entries/{entry_id}/eeg", "/api/computer", "/api/wifi"]
    try:
        for path in paths:
            assert phone.get(f"{path}?zone=Pacific/Chatham&lang=ar").status == 200, path
        assert [phone.ask("POST", "/api/phones").status, phone.act("mark").status] == [200, 200]
        assert served.stranger().get("/", Accept="text/html", Accept_Language="hi").status == 401
    finally:
        listening.clear()
    assert touched == []
