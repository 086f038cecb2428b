"""What can honestly be said of the EEG around an entry. Never that it was not a seizure."""

from datetime import timedelta

from ictalog.diary import watched
from ictalog.diary.clips import AFTER_S, BEFORE_S
from ictalog.diary.database.connection import Database
from ictalog.diary.entries import LONGEST_ENTRY_S, Entry, Kind, period_s
from ictalog.language import Phrase, phrase
from ictalog.wording import NO_PATTERN, NOT_WATCHED

# Watched time is counted in whole seconds of EEG, so it trails a fresh mark a little.
_LAG_S = 2.5
_PATTERN = phrase("a seizure pattern was detected")


def detector_saw(db: Database, entry: Entry) -> Phrase:
    if entry.kind == Kind.TEST:
        return phrase("this was a test alarm")
    if entry.kind == Kind.DETECTED:
        return phrase("a seizure pattern was detected, and the signal was lost") if entry.signal_lost else _PATTERN
    start = entry.start - timedelta(seconds=BEFORE_S)
    end = entry.end + timedelta(seconds=0 if entry.is_open else AFTER_S)
    overlapping = "start_unix_s BETWEEN ?1 - ?3 AND ?2 AND start_unix_s + duration_s >= ?1"
    sql = f"SELECT 1 FROM entries WHERE kind = 'detected' AND {overlapping}"
    if db.rows(sql, *period_s(start, end), LONGEST_ENTRY_S):
        return _PATTERN
    if not _was_watched(db, entry):
        return NOT_WATCHED
    around = watched.coverage(db, start, end)
    if around.unwatched_s < 2:
        return NO_PATTERN
    return phrase(
        "no seizure pattern was detected, but only {watched} of the {whole} s around it were watched",
        watched=round(around.watched_s),
        whole=round((end - start).total_seconds()),
    )


def _was_watched(db: Database, entry: Entry) -> bool:
    if entry.duration_s > _LAG_S:
        return watched.coverage(db, entry.start, entry.end).watched_s >= entry.duration_s / 2
    spans = watched.spans(db, entry.start - timedelta(seconds=_LAG_S), entry.end)
    known = [span.activity for span in spans if span.activity != watched.Activity.OFF]
    return known[-1:] == [watched.Activity.WATCHED]
