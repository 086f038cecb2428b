"""Bits are flipped in each kind of file that the diary stores, and each is cut short."""

import random
import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest

from ictalog.diary import Diary, export
from ictalog.diary.backup import restore_backup, write_backup
from ictalog.diary.database.schema import PAGE_BYTES
from ictalog.diary.opening import open_whatever_is_there
from ictalog.diary.repair.checks import is_damaged
from ictalog.diary.repair.salvage import salvage
from ictalog.diary.timekeeping import Timekeeper, save_time, saved_time
from ictalog.errors import IctalogError
from support.diaries import add_bursts, fill
from support.home import EVENING, FakeClock, invoke

RELEASED = Path(__file__).parent.parent / "release/0.1.0/data"
ENTRIES = 40
# A page holds about this many entries, and a flipped bit in its header can cost them all.
ON_A_PAGE = 20
LONG_NOTE = "é long " * 700


@pytest.fixture
def full(diary, keep):
    """A closed diary with something in every table."""
    fill(diary, EVENING, days=6, entries=ENTRIES - 1)
    diary.edit(keep("event", 0, "seizure").entry_id, note=LONG_NOTE)
    add_bursts(diary, EVENING, 3)
    diary.medicines.change_dose(diary.medicines.add("A", "1 mg", date(2026, 1, 1)).id, "2 mg", date(2026, 2, 1))
    diary.medicines.note_dose("missed", "A", EVENING)
    save_time(diary, Timekeeper(FakeClock(), None).timebase, 1000)
    diary.close()
    return diary.data_dir


def flipped(content, bit):
    return content[: bit // 8] + bytes([content[bit // 8] ^ 1 << bit % 8]) + content[bit // 8 + 1 :]


def use_everything(diary):
    """As a monitor, the page and a report would. Returns the entries' count."""
    save_time(diary, Timekeeper(FakeClock(), saved_time(diary)).timebase, 1000)
    diary.close_what_was_left_open()
    period = diary.extent() or (EVENING, EVENING + timedelta(days=1))
    for read in (diary.spans, diary.spike_hours, diary.burst_hours, diary.medicines.doses):
        read(*period)
    diary.medicines.all()
    export.as_csv(diary, entries := diary.entries())
    diary.add(EVENING - timedelta(days=99))
    return len(entries)


def dump(db):
    names = [name for (name,) in db.rows("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name")]
    return {name: sorted(db.rows(f"SELECT * FROM {name}"), key=repr) for name in names}


def spoil_page_of(path, table):
    with closing(sqlite3.connect(path)) as raw:
        ((page,),) = raw.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", (table,))
    with path.open("r+b") as file:
        file.seek((page - 1) * PAGE_BYTES)
        file.write(b"\xff" * PAGE_BYTES)


def test_a_sound_diary_is_left_alone_and_salvage_would_lose_nothing(full):
    opened = open_whatever_is_there(full)
    with opened.diary as diary, closing(salvage(diary.db.path)) as saved:
        assert not opened.notices
        assert dump(saved) == dump(diary.db)


def test_no_flipped_bit_keeps_the_diary_from_use(full, tmp_path):
    whole, rng = (full / "diary.sqlite").read_bytes(), random.Random(1)
    used = [at for at, byte in enumerate(whole) if byte]
    # The page size, the two versions of the file's format, and the diary's own version; then anywhere.
    places = [16, 18, 19, 47, 63, whole.index(b"latest_unix_s"), whole.index(b"seizure_type"), *rng.sample(used, 50)]
    repairs = 0
    for trial, at in enumerate(places):
        folder = tmp_path / str(trial)
        folder.mkdir()
        (folder / "diary.sqlite").write_bytes(flipped(whole, 8 * at + (1 if trial < 7 else rng.randrange(8))))
        opened = open_whatever_is_there(folder)
        with opened.diary as diary:
            assert use_everything(diary) >= (ENTRIES - ON_A_PAGE if opened.notices else ENTRIES), at
        assert not is_damaged(folder / "diary.sqlite")
        repairs += len(opened.notices)
    assert repairs > 10


@pytest.mark.parametrize("letter", [5, 10])
def test_damage_that_only_an_upgrade_would_meet_is_found_first(tmp_path, letter):
    whole = (RELEASED / "diary.sqlite").read_bytes()
    (tmp_path / "diary.sqlite").write_bytes(flipped(whole, 8 * (whole.index(b"tableclipsclips") + letter) + 5))
    with (opened := open_whatever_is_there(tmp_path)).diary as diary:
        assert (use_everything(diary), len(opened.notices)) == (3, 1)


def test_a_note_with_a_damaged_letter_is_still_read(diary):
    number = diary.add(EVENING).id
    diary.db.rows("UPDATE entries SET note = CAST(x'61ff62' AS TEXT)")
    assert diary.entry(number).note == "a\N{REPLACEMENT CHARACTER}b"


@pytest.mark.parametrize("kept", [0, 1, 99, 1024, 0.5, -1024, -1])
def test_a_diary_that_was_cut_short_is_set_aside_and_that_is_said(full, kept):
    path = full / "diary.sqlite"
    part = path.read_bytes()[: int(kept * path.stat().st_size) if kept == 0.5 else kept]
    path.write_bytes(part)
    opened = open_whatever_is_there(full)
    with opened.diary as diary:
        assert use_everything(diary) >= (ENTRIES - ON_A_PAGE if kept < 0 else 0)
    assert "damaged" in opened.notices[0]
    assert [file.read_bytes() for file in full.glob("damaged-diary-*/diary.sqlite")] == [part]
    with (again := open_whatever_is_there(full)).diary:
        assert not again.notices


def test_an_emptied_diary_is_never_taken_for_a_new_one(full, tmp_path):
    (full / "diary.sqlite").write_bytes(b"")
    for command in (["log"], ["log", "add", "2026-01-01"], ["backup", "--out", tmp_path / "saved.zip"]):
        assert "damaged" in invoke(*command, "--data", full).stderr
    (full / "diary.sqlite").unlink()
    with (opened := open_whatever_is_there(full)).diary:
        assert "damaged" in opened.notices[0]


@pytest.mark.parametrize("damage", ["salt", "first frame", "emptied diary", "torn end"])
def test_entries_that_a_crash_left_in_the_log_survive_damage(diary, tmp_path, damage):
    for hour in range(5):
        diary.add(EVENING + timedelta(hours=hour))
    crashed = shutil.copytree(diary.data_dir, tmp_path / "crashed")
    log = crashed / "diary.sqlite-wal"
    if damage == "emptied diary":
        (crashed / "diary.sqlite").write_bytes(b"")
    else:
        whole = log.read_bytes()
        log.write_bytes(whole[:-9] if damage == "torn end" else flipped(whole, 8 * (17 if damage == "salt" else 500)))
    with (opened := open_whatever_is_there(crashed)).diary as mended:
        assert (len(mended.entries()), len(opened.notices)) == ((4, 0) if damage == "torn end" else (5, 1))


def test_a_newer_diary_is_untouched_and_what_is_logged_beside_it_is_kept(full):
    path = full / "diary.sqlite"
    ours = path.read_bytes()
    with closing(sqlite3.connect(path)) as raw:
        raw.execute("PRAGMA user_version = 99")
    newer = path.read_bytes()
    with (opened := open_whatever_is_there(full)).diary as diary:
        diary.add(EVENING - timedelta(days=50), note="beside")
    assert "newer ictalog" in opened.notices[0]
    shown = invoke("log", "--data", full)
    assert "beside" in shown.stdout
    assert "newer ictalog" in shown.stderr
    assert path.read_bytes() == newer
    path.write_bytes(ours)
    with open_whatever_is_there(full).diary as diary:
        assert (diary.entries()[0].note, diary.entry_count()) == ("beside", ENTRIES + 1)


@pytest.mark.parametrize("table", ["spans", "entries", "entries_by_start"])
def test_a_damaged_diary_is_listed_backed_up_and_restored_with_a_warning(full, tmp_path, table):
    spoil_page_of(full / "diary.sqlite", table)
    listed = invoke("log", "--json", "--data", full)
    saved = invoke("backup", "--data", full, "--out", tmp_path / "saved.zip")
    assert all(done.exit_code == 0 and "damaged" in done.stderr for done in (listed, saved))
    assert len(listed.stdout.splitlines()) == ENTRIES
    assert f"Entries: {ENTRIES}" in invoke("restore", tmp_path / "saved.zip", "--data", tmp_path / "new").stdout
    with Diary(tmp_path / "new") as restored:
        assert (restored.entries()[-1].note, restored.entries()[-1].clip.exists()) == (LONG_NOTE, True)


def test_a_backup_that_holds_a_damaged_diary_gives_its_entries(full, tmp_path):
    spoil_page_of(full / "diary.sqlite", "spans")
    with zipfile.ZipFile(tmp_path / "old.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ictalog-backup.json", '{"format_version": 1}')
        archive.write(full / "diary.sqlite", "diary.sqlite")
    done = invoke("restore", tmp_path / "old.zip", "--data", tmp_path / "new")
    assert f"Entries: {ENTRIES}" in done.stdout
    assert "damaged" in done.stderr


def test_a_backup_with_a_flipped_bit_gives_the_rest_and_never_loses_in_silence(full, tmp_path):
    path, rng = tmp_path / "saved.zip", random.Random(2)
    write_backup(full, path)
    whole, refusals = path.read_bytes(), 0
    places = [*rng.sample(range(len(whole)), 15), *rng.sample(range(len(whole) - 220, len(whole)), 20)]
    for trial, at in enumerate(places):
        path.write_bytes(flipped(whole, 8 * at + rng.randrange(8)))
        try:
            outcome = restore_backup(path, tmp_path / str(trial))
        except IctalogError:
            refusals += 1
            outcome = restore_backup(path, tmp_path / str(trial), cut_short=True)
        with Diary(tmp_path / str(trial)) as diary:
            assert outcome.warnings or (diary.entry_count() == ENTRIES and diary.entries()[-1].clip), at
            assert use_everything(diary) >= ENTRIES - ON_A_PAGE, at
    assert refusals < 10


def test_a_backup_that_was_cut_short_gives_its_entries_when_asked(full, tmp_path):
    path, restore = tmp_path / "saved.zip", ("restore", tmp_path / "saved.zip", "--data", tmp_path / "new")
    write_backup(full, path)
    path.write_bytes(path.read_bytes()[:-1000])
    assert "--cut-short" in invoke(*restore).stderr
    done = invoke(*restore, "--cut-short")
    assert f"Entries: {ENTRIES}" in done.stdout
    assert "1 file is damaged or missing" in done.stderr


def test_a_backup_that_does_not_read_back_is_not_kept(full, tmp_path, monkeypatch):
    def failing_stick(_descriptor):
        (draft,) = tmp_path.glob(".ictalog-backup-*/draft.zip")
        draft.write_bytes(flipped(draft.read_bytes(), 8 * 5000))

    monkeypatch.setattr("os.fsync", failing_stick)
    assert "did not read back" in invoke("backup", "--data", full, "--out", tmp_path / "saved.zip").stderr
    assert not (tmp_path / "saved.zip").exists()


def test_a_missing_clip_is_warned_of_in_a_backup(full, tmp_path):
    shutil.rmtree(full / "clips")
    assert write_backup(full, tmp_path / "saved.zip").warnings == ("1 file is damaged or missing.",)


def test_a_damaged_clip_costs_no_entry(diary, keep):
    clip, rng = keep("signal_lost", 0), random.Random(3)
    whole = clip.path.read_bytes()
    damaged = [flipped(whole, bit) for bit in rng.sample(range(8 * 168, 8 * 768), 60)]
    for content in [*damaged, *(whole[:size] for size in (0, 100, 256, 800, 5000))]:
        clip.path.write_bytes(content)
        diary.delete(diary.add(EVENING + timedelta(seconds=50)).id)
    assert not is_damaged(diary.db.path)
