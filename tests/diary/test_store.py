import sqlite3
from contextlib import closing
from datetime import timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ictalog
from ictalog.diary import Diary, KeptBurst
from ictalog.diary.clips import MOST_ORDINARY
from ictalog.diary.database import schema
from ictalog.diary.repair.checks import is_damaged
from ictalog.diary.repair.salvage import salvage
from ictalog.errors import IctalogError
from support.diaries import add_bursts, add_entry
from support.home import EVENING


def at(seconds):
    return EVENING + timedelta(seconds=seconds)


def test_add_edit_and_delete(diary, keep):
    text = "'); DROP TABLE entries; -- <b>é\n"
    entry = diary.add(EVENING, 45, seizure_type="absence", triggers="fever", medicine="midazolam 5 mg", note=text)
    assert (entry.kind, entry.verdict, entry.note, entry.end) == ("marked", "unreviewed", text, at(45))
    edited = diary.edit(entry.id, verdict="unsure", triggers="", start=at(-60))
    assert (edited.verdict, edited.triggers, edited.medicine, edited.start) == ("unsure", "", "midazolam 5 mg", at(-60))
    clip = keep("event", 1, "unreviewed")
    assert diary.unreviewed_count() == 1
    assert diary.entries(at(-60), at(3600)) == [edited]
    diary.delete(clip.entry_id)
    assert diary.entries() == [edited]
    assert not clip.path.exists()


@pytest.mark.parametrize(
    "change",
    [
        {"verdict": "maybe"},
        {"duration_s": -1},
        {"duration_s": float("nan")},
        {"duration_s": 1e12},
        {"note": "x" * 10_001},
        {"start": EVENING.replace(year=27)},
    ],
)
def test_bad_input_changes_nothing(diary, change):
    entry = diary.add(EVENING)
    with pytest.raises(IctalogError):
        diary.edit(entry.id, medicine="none", **change)
    assert diary.entries() == [entry]


def test_an_event_added_at_a_loss_of_signal_gets_its_eeg(diary, keep):
    keep("signal_lost", 0)
    entry = diary.add(at(50))
    assert entry.clip_onset_s == 50
    assert ictalog.read(entry.clip).duration_s == 80
    assert diary.add(at(500)).clip is None


def test_pruning_takes_the_unconfirmed_first_frees_space_and_drops_no_entry(diary, keep):
    confirmed = [keep("event", hour, "seizure") for hour in (0, 1)]
    others = [
        keep("event", 2, "unsure"),
        keep("event", 3, "false_alarm"),
        keep("signal_lost", 4),
        keep("continuous", 5),
    ]
    size_bytes = confirmed[0].path.stat().st_size
    gone = [clip.id for left in range(6, 0, -1) for clip in diary.clips.prune(left * size_bytes)]
    assert gone == [clip.id for clip in (*reversed(others), confirmed[0])]
    assert list(diary.clips.folder.iterdir()) == [confirmed[1].path]
    assert [(bool(entry.clip), entry.clip_pruned) for entry in diary.entries()] == [
        *((False, True), (True, False), (False, True), (False, True))
    ]


def test_a_new_clip_outlives_pruning_until_it_can_be_reviewed(diary, keep):
    old = [keep("event", hour, verdict) for hour, verdict in enumerate(["unreviewed", *["seizure"] * 5])]
    new = keep("event", 9, "unreviewed")
    assert [clip.id for clip in diary.clips.prune(5 * new.path.stat().st_size)] == [old[0].id, old[1].id]


def test_bursts_add_up_by_the_hour_and_each_hours_clearest_is_kept(diary, keep):
    for hour, count in ((0, 2), (0, 3), (1, 0), (2, 1)):
        add_bursts(diary, at(3600 * hour), count, searched_s=1000)
    clarities = {0.1: 0.5, 0.2: 0.9, 0.3: 0.7, 2.1: 0.1}
    clips = [keep("burst", hour, burst=KeptBurst(5, 4, 3, clarity)) for hour, clarity in clarities.items()]
    assert {clip.id for clip in diary.clips.prune(1e9)} == {clips[0].id, clips[2].id}
    hours = diary.burst_hours(at(2000), at(7300))
    assert [(hour.count, hour.searched_s, hour.clip and hour.clip.id) for hour in hours] == [
        *((5, 2000, clips[1].id), (0, 1000, None), (1, 1000, clips[3].id))
    ]


@pytest.mark.parametrize("why", ["interrupted", "signal_lost", "end_unseen", "is_open"])
def test_a_length_is_at_least_until_someone_who_saw_it_end_gives_one(diary, why):
    assert not diary.entry(add_entry(diary, EVENING, 30.4)).at_least
    number = add_entry(diary, EVENING, 30.4, **{why: 1})
    assert diary.edit(number, duration_s=30).at_least
    assert diary.edit(number, duration_s=90).at_least == (why == "is_open")


@pytest.mark.parametrize("read_only", [False, True])
def test_format_1_is_upgraded_whole(tmp_path, monkeypatch, read_only):
    path = tmp_path / "diary.sqlite"
    with closing(sqlite3.connect(path)) as raw:
        raw.executescript(
            f"PRAGMA page_size = 1024; PRAGMA journal_mode = WAL; {schema.STEPS[0]}; PRAGMA user_version = 1;"
            "INSERT INTO entries (kind, start_unix_s, duration_s, interrupted, note) "
            "VALUES ('detected', 1e9, 9, 1, 'é');"
            "INSERT INTO clips (entry_id, purpose, file, start_unix_s) VALUES (1, 'event', 'a.edf', 1e9 - 60);"
            "INSERT INTO memory VALUES ('standby', '12')"
        )
    before = path.read_bytes()
    if read_only:
        monkeypatch.setattr(
            "ictalog.diary.database.connection.connect_to_write", lambda _: sqlite3.connect("file:/?mode=rw", uri=True)
        )
    assert not is_damaged(path)
    with Diary(tmp_path, create=False) as diary, Diary(tmp_path, db=salvage(path)) as salvaged:
        (entry,) = diary.entries()
        assert (entry.note, entry.at_least, entry.clip_onset_s, diary.db.recall("standby")) == ("é", True, 60, 12)
        assert (diary.medicines.all(), salvaged.entries()) == ([], [entry])
    assert (path.read_bytes() == before) == read_only
    assert not is_damaged(path)


def test_ordinary_clips_are_few(diary, keep):
    clips = [keep("ordinary", hour) for hour in range(MOST_ORDINARY + 2)]
    diary.clips.prune(1e9)
    assert [clip.id for clip in diary.ordinary_clips()] == [clip.id for clip in clips[2:]]


@given(st.lists(st.tuples(st.sampled_from(["watched", "standby"]), st.integers(-50, 150), st.integers(1, 60))))
def test_spans_cover_a_period_exactly_once(tmp_path_factory, stored):
    with Diary(tmp_path_factory.getbasetemp() / "absent", create=False) as diary:
        for activity, start_s, duration_s in stored:
            diary.db.insert(
                "spans", {"activity": activity, "start_unix_s": at(start_s).timestamp(), "duration_s": duration_s}
            )
        spans, coverage = diary.spans(at(0), at(100)), diary.coverage(at(0), at(100))
    assert (spans[0].start, spans[-1].end) == (at(0), at(100))
    assert all(one.end == other.start and one.activity != other.activity for one, other in pairwise(spans))
    assert coverage.watched_s + coverage.unwatched_s == 100
    covered = {second for _, start_s, duration_s in stored for second in range(start_s, start_s + duration_s)}
    assert coverage.off_s == len(set(range(100)) - covered)


def test_reading_a_missing_diary_makes_nothing(tmp_path):
    with Diary(tmp_path / "absent", create=False) as diary:
        assert (diary.entries(), diary.extent()) == ([], None)
    assert not list(tmp_path.iterdir())


def test_a_newer_diary_is_refused_and_an_older_one_upgraded(diary, monkeypatch):
    entry = diary.add(EVENING, note="kept")
    with monkeypatch.context() as later_release:
        later_release.setattr(schema, "STEPS", (*schema.STEPS, "ALTER TABLE entries ADD COLUMN mood TEXT"))
        later_release.setattr(schema, "VERSION", schema.VERSION + 1)
        with Diary(diary.data_dir) as upgraded:
            assert upgraded.entries() == [entry]
    with pytest.raises(IctalogError, match="newer ictalog"):
        Diary(diary.data_dir)
    with closing(sqlite3.connect(diary.db.path)) as raw:
        assert raw.execute("SELECT note, mood FROM entries").fetchall() == [("kept", None)]
