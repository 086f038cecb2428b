"""The diary through the page, with no headset."""

import csv
import io
import shutil
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ictalog.diary import Diary, Purpose
from ictalog.diary.backup import restore_backup
from ictalog.plots.svg import ORANGE, PURPLE
from support.diaries import SPIKE_AT_S, add_clip, add_entry, add_span
from support.page import Served, add_bursts_with_eeg

NIGHT = datetime(2031, 4, 30, 22, tzinfo=UTC)


@pytest.fixture
def phone(diary_page):
    return diary_page.paired()


def test_an_event_is_added_edited_and_deleted(phone, diary):
    added = phone.ask("POST", "/api/entries", {"start": "2031-05-01T03:00:00+02:00", "note": "Zoë 😴"})
    path = f"/api/entries/{added.json['id']}"
    assert (added.status, added.json["detector_saw"]) == (201, "not watched")
    phone.ask("PATCH", path, {"verdict": "seizure", "duration_s": 90, "medicine": "5 mg", "triggers": "fever"})
    (entry,) = diary.entries()
    assert (entry.start, entry.duration_s, entry.verdict) == (NIGHT + timedelta(hours=3), 90, "seizure")
    assert (entry.note, entry.medicine, entry.triggers) == ("Zoë 😴", "5 mg", "fever")
    assert phone.ask("DELETE", path).status == 200
    assert (diary.entries(), phone.get(path).status) == ([], 404)


def test_a_bad_edit_gets_a_reason_and_changes_nothing(phone, diary):
    path = f"/api/entries/{add_entry(diary, NIGHT, 30)}"
    before = diary.entries()
    bodies = [
        *({"start": text} for text in ("yesterday", "2031-05-01T03:00", "0001-01-01T00:00Z", "2032-01-01T00:00Z")),
        *({"duration_s": value} for value in (-1, 1e9, "long", True, [], 10**400)),
        *({"verdict": "maybe"}, {"note": 7}, {"note": "x" * 10_001}, {"kind": "test"}),
        *(b"[]", b"{", b"\xff", b"[" * 50_000, b'{"duration_s": NaN}'),
    ]
    for body in bodies:
        answer = phone.ask("PATCH", path, body)
        assert (answer.status, answer.json["error"][-1]) == (400, "."), body
    assert diary.entries() == before


def test_the_calendar_is_in_the_phones_time_zone(phone, diary):
    add_entry(diary, NIGHT + timedelta(hours=1), 30)
    add_entry(diary, NIGHT, kind="test")
    add_span(diary, NIGHT, 4 * 3600)
    london = phone.get("/api/diary?day=2031-05-15&zone=Europe/London").json
    assert (len(london["entries"]), london["watched_s"]) == (1, {"2031-05-01": 3 * 3600})
    assert phone.get("/api/diary?day=2031-05-15&zone=America/Lima").json["entries"] == []
    assert phone.get("/api/diary?zone=../nowhere").status == 200
    assert phone.get("/api/diary?day=2031-13-01").status == 400


def test_unreviewed_events_are_listed_whatever_their_date(phone, diary):
    old = add_entry(diary, datetime(1971, 1, 2, tzinfo=UTC), doubtful_boot="b")
    add_entry(diary, NIGHT, verdict="seizure")
    found = phone.get("/api/unreviewed").json
    assert (found["count"], [(entry["id"], entry["clock_doubtful"]) for entry in found["entries"]]) == (
        1,
        [(old, True)],
    )


def test_an_events_view_marks_a_spike_where_it_is_and_its_peculiar_moments(phone, diary):
    entry_id = add_entry(diary, NIGHT, 20)
    clip = add_clip(diary, entry_id, NIGHT, seizure_s=20)
    view = phone.get(f"/api/entries/{entry_id}/eeg?width=576&at_s={SPIKE_AT_S - 2}").json
    close = ElementTree.fromstring(view["close_svg"])
    (ring,) = close.findall(f"{{*}}circle[@stroke='{ORANGE}']")
    (label,) = [text for text in close.findall("{*}text") if text.text == "C3"]
    assert (float(ring.get("cx")), ring.get("cy")) == (pytest.approx(62 + 200, abs=4), label.get("y"))
    assert PURPLE in view["overview_svg"]
    assert (view["start_s"], view["end_s"]) == (-60, 50)
    assert phone.get(f"/api/entries/{entry_id}/eeg?at_s=1e9").json["at_s"] == 45
    assert phone.get(f"/api/entries/{entry_id}/clip.edf").body == clip.path.read_bytes()


def test_an_event_without_eeg_says_why(phone, diary):
    path = f"/api/entries/{add_entry(diary, NIGHT, clip_pruned=1)}"
    assert "removed to keep within the space" in phone.get(f"{path}/eeg").json["error"]
    assert phone.get(f"{path}/clip.edf").status == 404


def test_the_eeg_before_a_loss_of_signal_can_be_seen_and_made_an_event(phone, diary):
    add_clip(diary, None, NIGHT, purpose=Purpose.SIGNAL_LOST)
    (loss,) = phone.get("/api/diary?day=2031-04-30&zone=UTC").json["losses"]
    assert datetime.fromisoformat(loss["start"]) == NIGHT
    assert "signal lost" in phone.get(f"/api/losses/{loss['id']}/eeg").json["overview_svg"]
    assert phone.ask("POST", "/api/entries", {"start": loss["start"]}).json["clip_count"] == 1


def test_exports_hold_every_year_and_are_safe_in_a_spreadsheet(phone, diary):
    assert phone.get("/diary.json").json == []
    add_entry(diary, NIGHT.replace(year=2028), note="=1+1")
    add_entry(diary, NIGHT, note="Zoë")
    answer = phone.get("/diary.csv")
    assert "ictalog-diary-2031-05-2" in answer.headers["Content-Disposition"]
    assert [row["note"] for row in csv.DictReader(io.StringIO(answer.body.decode("utf-8-sig")))] == ["'=1+1", "Zoë"]
    assert [row["note"] for row in phone.get("/diary.json").json] == ["=1+1", "Zoë"]


def test_the_backup_restores_and_leaves_nothing_behind(phone, diary, tmp_path):
    clip = add_clip(diary, add_entry(diary, NIGHT, note="kept"), NIGHT)
    before = set(diary.data_dir.iterdir())
    (tmp_path / "backup.zip").write_bytes(phone.get("/backup.zip").body)
    restore_backup(tmp_path / "backup.zip", tmp_path / "new")
    with Diary(tmp_path / "new") as restored:
        (entry,) = restored.entries()
    assert (entry.note, entry.clip.read_bytes()) == ("kept", clip.path.read_bytes())
    assert set(diary.data_dir.iterdir()) == before
    assert not (tmp_path / "new" / "pairing").exists()


def test_the_report_takes_its_period_from_the_request(phone, diary):
    add_entry(diary, NIGHT)
    answer = phone.get("/report?from=2031-04-01&to=2031-04-30&zone=UTC&download=yes")
    assert b"1 April 2031 to 30 April 2031" in answer.body
    assert answer.headers["Content-Disposition"].startswith("attachment")
    assert phone.get("/report?from=2031-04-30&to=2031-04-01").status == 400


def test_a_damaged_diary_is_an_error_and_never_an_empty_calendar(tmp_path):
    (tmp_path / "diary.sqlite").write_bytes(b"not a database" * 100)
    with closing(Served(tmp_path)) as page:
        phone = page.paired()
        for path in ("/api/diary", "/report", "/diary.csv", "/backup.zip"):
            assert "damaged" in phone.get(path).json["error"]
        assert phone.get("/api/live").status == 200


@pytest.mark.parametrize(
    ("typed", "utc_time", "has_note"),
    [("2031-03-30T02:30", "01:30", True), ("2030-10-27T02:30", "00:30", True), ("2031-03-30T04:30", "02:30", False)],
)
def test_a_typed_time_that_summer_time_skips_or_repeats_gets_a_note(phone, diary, typed, utc_time, has_note):
    answer = phone.ask("POST", "/api/entries?zone=Europe/Madrid", {"typed_start": typed}).json
    (entry,) = diary.entries()
    assert (f"{entry.start.astimezone(UTC):%H:%M}", bool(answer["time_note"])) == (utc_time, has_note)


def test_bursts_are_listed_by_hour_with_the_eeg_of_the_clearest(phone, diary):
    clip = add_bursts_with_eeg(diary, NIGHT + timedelta(minutes=10), count=7)
    (hour,) = phone.get("/api/diary?day=2031-04-30&zone=UTC").json["bursts"]
    assert (datetime.fromisoformat(hour["start"]), hour["count"], hour["clip_id"]) == (NIGHT, 7, clip.id)
    assert "burst" in phone.get(f"/api/bursts/{clip.id}/eeg").json["overview_svg"]
    assert phone.get(f"/api/losses/{clip.id}").status == 404


def test_a_clip_of_the_first_release_comes_with_a_note_on_its_polarity(tmp_path, phone, diary):
    released = shutil.copytree(Path(__file__).parents[1] / "release" / "0.1.0" / "data", tmp_path / "released")
    with closing(Served(released)) as page:
        old = page.paired()
        entry_id = next(entry["id"] for entry in old.get("/diary.json").json if entry["kind"] == "detected")
        assert "upside down" in old.get(f"/api/entries/{entry_id}/eeg").json["translated"]["polarity_note"]
    add_clip(diary, entry_id := add_entry(diary, NIGHT), NIGHT)
    assert phone.get(f"/api/entries/{entry_id}/eeg").json["polarity_note"] is None
