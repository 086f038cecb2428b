import csv
import io
import json
import os
import zipfile
from contextlib import closing
from datetime import date, timedelta

import pytest

from ictalog.diary import Diary, export
from ictalog.diary.folder import FolderLock
from support.cli import run, run_json
from support.home import EVENING, invoke


def test_times_are_stored_in_utc_and_shown_in_local_time(diary):
    def in_zone(zone, *args):
        return run_json("log", *args, "--data", diary.data_dir, env=os.environ | {"TZ": zone})[0]

    added = in_zone("IST-5:30", "add", "2027-01-11 01:30")
    assert added["start"] == "2027-01-11T01:30:00+05:30"
    assert diary.entries()[0].start == EVENING
    shown = in_zone("EST5")
    assert shown["start"] == "2027-01-10T15:00:00-05:00"
    assert list(shown)[:7] == ["id", "kind", "start", "duration_s", "verdict", "note", "clip"]


def test_add_edit_list_and_delete_from_the_terminal(tmp_path):
    log = ("log", "--data", tmp_path)
    assert "no entries" in invoke(*log).stdout
    invoke(*log, "add", "2026-01-10 21:45", "--duration", 40, "--medicine", "midazolam", "--note", "a\x1b[2Jb")
    invoke(*log, "edit", 1, "--verdict", "seizure", "--type", "tonic")
    shown = invoke(*log).stdout
    assert "2026-01-10 21:45:00  marked      40 s  seizure      not watched; tonic; midazolam; a [2Jb" in shown
    assert "watched for 0 seconds" in shown
    assert not invoke(*log, "--since", "2026-01-11", "--json").stdout
    assert "no entry 7" in invoke(*log, "edit", 7, "--note", "x").stderr
    assert invoke(*log, "add", "last night").exit_code == 2
    assert invoke(*log, "delete", 1).exit_code == 1
    assert invoke(*log, "delete", 1, "--yes").exit_code == 0
    assert not invoke(*log, "--json").stdout


def test_a_time_in_the_future_is_saved_with_a_note(diary):
    log = ("log", "--data", diary.data_dir)
    assert "ictalog log edit 1 --start" in invoke(*log, "add", "2126-01-10 21:45").stderr
    assert not invoke(*log, "edit", 1, "--start", "2026-01-10 21:45").stderr
    assert "in the future" in invoke(*log, "edit", 1, "--start", "2126-01-10 21:45").stderr
    assert len(diary.entries()) == 1


@pytest.mark.parametrize(("typed", "said"), [("2026-03-29 02:30", "taken as 03:30"), ("2026-10-25 02:30", "twice")])
def test_a_time_that_summer_time_skips_or_repeats_is_saved_with_a_note(tmp_path, typed, said):
    paris = os.environ | {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    assert said in run("log", "add", typed, "--data", tmp_path, env=paris).stderr


def test_no_listing_prints_a_terminals_codes(diary):
    diary.add(EVENING, note="a\x1b]0;title\x07b\x9b2J\x08", triggers="\x1b=1+1")
    for flags in (["--csv"], ["--json"], []):
        assert not set("\x1b\x07\x9b\x08") & set(invoke("log", *flags, "--data", diary.data_dir).stdout)
    assert "' =1+1" in export.as_csv(diary, diary.entries())


def test_csv_is_safe_in_a_spreadsheet_and_json_is_exact(diary):
    formulas, plain = ["=1+1", "+1", "-2", "@SUM(A1)", " =1", "\t=1", "\r=1"], 'fell, "hard"\nthen slept; é'
    for note in (*formulas, plain):
        diary.add(EVENING, note=note, triggers=note)
    text = invoke("log", "--csv", "--data", diary.data_dir).stdout_bytes.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    assert [row["note"] for row in rows] == [row["triggers"] for row in rows] == [*(f"'{f}" for f in formulas), plain]
    lines = invoke("log", "--json", "--data", diary.data_dir).stdout.splitlines()
    assert [json.loads(line)["note"] for line in lines] == [*formulas, plain]


@pytest.fixture
def backup(diary, keep, tmp_path):
    keep("event", 0, "seizure")
    keep("ordinary", 5)
    diary.db.rows("UPDATE entries SET ringing = 1")
    diary.db.insert("spans", {"activity": "watched", "start_unix_s": EVENING.timestamp() - 99, "duration_s": 999})
    for name in ("personal-model/model.json", "pairing/key", "visits/one/visit.json"):
        (diary.data_dir / name).parent.mkdir(parents=True)
        (diary.data_dir / name).write_text("{}")
    assert invoke("backup", "--data", diary.data_dir, "--out", tmp_path / "saved.zip").exit_code == 0
    return tmp_path / "saved.zip"


def test_a_backup_restores_whole_and_private(diary, backup, tmp_path):
    new = tmp_path / "new"
    assert "Entries: 1" in invoke("restore", backup, "--data", new).stdout
    with Diary(new) as restored:
        (before,), (after,) = diary.entries(), restored.entries()
        assert export.as_json(restored, after) == export.as_json(diary, before) | {"clip": str(after.clip)}
        assert after.clip.is_relative_to(new)
        assert after.clip.read_bytes() == before.clip.read_bytes()
        assert restored.coverage(*restored.extent()).watched_s == 999
        assert restored.ordinary_clips()[0].path.exists()
        assert not restored.db.rows("SELECT 1 FROM entries WHERE ringing")
    assert {path.name for path in new.iterdir()} == {"diary.sqlite", "clips", "personal-model", "visits"}
    assert (new / "visits/one/visit.json").read_text() == "{}"
    assert not any(path.stat().st_mode & 0o077 for path in (backup, new, *new.rglob("*")))


def test_a_merge_adds_only_what_is_lacking_even_beside_a_monitor(diary, backup, tmp_path):
    diary.medicines.change_dose(diary.medicines.add("A", "1", date(2026, 1, 1)).id, "2", date(2026, 2, 1))
    invoke("backup", "--data", diary.data_dir, "--out", tmp_path / "later.zip")
    merge = ("restore", tmp_path / "later.zip", "--merge", "--data", tmp_path / "new")
    with Diary(tmp_path / "new") as new, closing(FolderLock(new.data_dir)):
        own = new.add(EVENING + timedelta(days=1), note="since")
        new.medicines.add("B", "9", date(2026, 5, 1))
        assert "Entries added: 1" in invoke(*merge).stdout
        moved = new.edit(new.entries()[0].id, start=EVENING + timedelta(seconds=5))
        assert "Entries added: 0" in invoke(*merge).stdout
        assert new.entries() == [moved, own]
        assert moved.clip.read_bytes() == diary.entries()[0].clip.read_bytes()
        assert [(medicine.name, medicine.dose) for medicine in new.medicines.all()] == [("A", "2"), ("B", "9")]
        assert new.coverage(*new.extent()).watched_s == 999
    assert (tmp_path / "new/visits/one/visit.json").exists()


def test_neither_command_overwrites_anything(diary, backup):
    data = ("--data", diary.data_dir)
    assert "exists already" in invoke("backup", *data, "--out", backup).stderr
    diary.add(EVENING, note="since the backup")
    diary.close()
    assert "--replace" in invoke("restore", backup, *data).stderr
    with closing(FolderLock(diary.data_dir)):
        assert "already using" in invoke("restore", backup, *data, "--replace").stderr
    assert "Entries: 1" in invoke("restore", backup, *data, "--replace").stdout
    (aside,) = diary.data_dir.glob("before-restore-*")
    assert "since the backup" in invoke("log", "--data", aside).stdout


@pytest.mark.parametrize("damage", ["cut", "text", "other zip", "newer", "bad diary"])
def test_a_bad_backup_is_refused_and_nothing_changes(diary, backup, damage):
    whole = backup.read_bytes()
    backup.write_bytes(whole[:-200] if damage == "cut" else b"hello")
    if damage in ("other zip", "newer", "bad diary"):
        with zipfile.ZipFile(backup, "w") as archive:
            archive.writestr("diary.sqlite", "rubble" * 99)
            if damage != "other zip":
                archive.writestr("ictalog-backup.json", json.dumps({"format_version": 99 if damage == "newer" else 1}))
    before = sorted(diary.data_dir.rglob("*"))
    done = invoke("restore", backup, "--data", diary.data_dir, "--replace")
    assert ("newer ictalog" if damage == "newer" else "cannot be restored") in done.stderr
    assert sorted(diary.data_dir.rglob("*")) == before


def test_a_restore_writes_only_inside_the_data_folder(backup, tmp_path):
    with zipfile.ZipFile(backup, "a") as archive:
        archive.writestr("clips/../../../stray", "x")
    assert invoke("restore", backup, "--data", tmp_path / "new").exit_code == 0
    assert not list(tmp_path.rglob("stray"))
