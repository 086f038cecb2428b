"""The diary, as people and reports use it."""

import math
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Self

from ictalog.clock import utc
from ictalog.diary import spikes, watched
from ictalog.diary.clips import AFTER_S, BEFORE_S, Clip, Clips, Purpose
from ictalog.diary.database import Database
from ictalog.diary.entries import FUTURE_MARGIN, LONGEST_ENTRY_S, SELECT, Entry, Kind, checked_columns, entry_from
from ictalog.errors import IctalogError
from ictalog.wording import NO_PATTERN, NOT_WATCHED

PATTERN = "a seizure pattern was detected"
# An ordinary clip is this far from every entry, or it is not offered as ordinary.
_ORDINARY_MARGIN_S = 600
_MOMENT_S = 10
# Watched time is counted in whole seconds of EEG, so it trails a fresh mark a little.
_LAG_S = 2.5


class Diary:
    """Safe to share between threads, and to open beside a running monitor. Every failure is an IctalogError.

    With `create=False` nothing is made: a missing diary reads as empty, and one on a read-only disk still reads.
    A datetime without a time zone is local. A period includes its start and not its end.
    """

    def __init__(self, data_dir: Path, *, create: bool = True) -> None:
        self.data_dir = data_dir
        self.db = Database(data_dir, create)
        self.clips = Clips(self.db, data_dir)

    def entries(
        self, start: datetime | None = None, end: datetime | None = None, *, tests: bool = False
    ) -> list[Entry]:
        """Those that start in the period, oldest first."""
        sql = f"{SELECT} WHERE e.start_unix_s >= ? AND e.start_unix_s < ? AND (? OR kind != 'test')"
        rows = self.db.rows(f"{sql} ORDER BY e.start_unix_s, e.id", *_period(start, end), tests)
        return [entry_from(row, self.clips.folder) for row in rows]

    def entry(self, entry_id: int) -> Entry | None:
        rows = self.db.rows(f"{SELECT} WHERE e.id = ?", entry_id) if 0 < entry_id < 2**63 else []
        return entry_from(rows[0], self.clips.folder) if rows else None

    def unreviewed_count(self) -> int:
        return int(self.db.rows("SELECT count(*) FROM entries WHERE verdict = 'unreviewed' AND kind != 'test'")[0][0])

    def extent(self, now: datetime | None = None) -> tuple[datetime, datetime] | None:
        """From the first thing recorded to the end of the last, or None for an empty diary.

        Given `now`, it leaves out marks dated after both that and all watching: their date is likely a slip.
        """
        ((first_s, last_s),) = self.db.rows(
            "SELECT min(start_unix_s), max(start_unix_s + duration_s) FROM (SELECT start_unix_s, duration_s "
            "FROM spans UNION ALL SELECT start_unix_s, duration_s + 1 FROM entries WHERE kind = 'detected' "
            "OR kind = 'marked' AND start_unix_s <= ? + "
            "max(?, (SELECT coalesce(max(start_unix_s + duration_s), 0) FROM spans)))",
            FUTURE_MARGIN.total_seconds(),
            now.timestamp() if now else math.inf,
        )
        if first_s is None:
            # With nothing but such marks, it is more likely `now` that is wrong.
            return self.extent() if now else None
        return utc(first_s), utc(last_s)

    def add(
        self,
        start: datetime,
        duration_s: float = 0,
        *,
        verdict: str | None = None,
        seizure_type: str | None = None,
        triggers: str | None = None,
        medicine: str | None = None,
        note: str | None = None,
        doubtful_boot: str | None = None,
    ) -> Entry:
        """Add an event afterwards. It gets a clip if EEG of that time was kept."""
        texts = {"seizure_type": seizure_type, "triggers": triggers, "medicine": medicine, "note": note}
        columns = checked_columns(start, duration_s, verdict, **texts)
        entry_id = self.db.insert("entries", {"kind": Kind.MARKED, "doubtful_boot": doubtful_boot, **columns})
        self._find_eeg(self._existing(entry_id))
        return self._existing(entry_id)

    def edit(
        self,
        entry_id: int,
        *,
        start: datetime | None = None,
        duration_s: float | None = None,
        verdict: str | None = None,
        seizure_type: str | None = None,
        triggers: str | None = None,
        medicine: str | None = None,
        note: str | None = None,
    ) -> Entry:
        """Change what is given and leave the rest. A new start settles a doubtful one, and takes its clip along."""
        texts = {"seizure_type": seizure_type, "triggers": triggers, "medicine": medicine, "note": note}
        columns = checked_columns(start, duration_s, verdict, **texts)
        with self.db.transaction():
            before = self._existing(entry_id)
            moved_s = start.timestamp() - before.start.timestamp() if start else 0.0
            if abs(moved_s) < 1:
                # A form sends back the start that it was shown, without its fraction of a second.
                columns.pop("start_unix_s", None)
            elif before.clock_doubtful:
                self.settle("entries", "id = ?", entry_id, moved_s)
                self.settle("clips", "entry_id = ?", entry_id, moved_s)
                self.clips.restamp(self.clips_of(entry_id))
            if verdict not in (None, "unreviewed"):
                columns["ringing"] = 0
            self.db.update("entries", entry_id, columns)
        if abs(moved_s) >= 1 and not before.clip:
            self._find_eeg(self._existing(entry_id))
        return self._existing(entry_id)

    def delete(self, entry_id: int) -> None:
        """Remove an entry and its EEG for good."""
        self._existing(entry_id)
        try:
            self.clips.remove(self.clips_of(entry_id))
        except OSError as error:
            raise IctalogError(f"The entry's EEG cannot be deleted: {error.strerror}. Check the disk.") from error
        self.db.rows("DELETE FROM entries WHERE id = ?", entry_id)

    def settle(self, table: str, condition: str, value: object, by_s: float, doubtful_boot: str | None = None) -> None:
        """Move the times of some rows, because the clock that made them was wrong."""
        times = ("start_unix_s", "alarm_unix_s", "answered_unix_s") if table == "entries" else ("start_unix_s",)
        moves = ", ".join(f"{name} = {name} + ?1" for name in times)
        self.db.rows(f"UPDATE {table} SET {moves}, doubtful_boot = ?2 WHERE {condition}", by_s, doubtful_boot, value)

    def close_what_was_left_open(self) -> None:
        """Tidy up after a monitor that died. Only for whoever holds the folder's lock."""
        self.db.rows("UPDATE entries SET is_open = 0, interrupted = kind = 'detected' WHERE is_open")
        for clip in self.clips.where("is_open"):
            self.clips.finish(clip)

    def clips_of(self, entry_id: int) -> list[Clip]:
        """Usually one. A restart or a change of headset in mid-episode begins another."""
        return self.clips.where("entry_id = ?", entry_id)

    def kept(self, purpose: Purpose, start: datetime | None = None, end: datetime | None = None) -> list[Clip]:
        """The clips of one purpose that start in the period, oldest first."""
        return self.clips.where("purpose = ? AND start_unix_s >= ? AND start_unix_s < ?", purpose, *_period(start, end))

    def ordinary_clips(self) -> list[Clip]:
        """Samples of the wearer's ordinary EEG: well watched, and far from every entry, even one added later."""
        return self.clips.where(
            "purpose = 'ordinary' AND NOT is_open AND NOT EXISTS (SELECT 1 FROM entries e WHERE kind != 'test' "
            "AND e.start_unix_s BETWEEN clips.start_unix_s - ?1 - ?2 AND clips.start_unix_s + clips.duration_s + ?1 "
            "AND e.start_unix_s + e.duration_s > clips.start_unix_s - ?1)",
            _ORDINARY_MARGIN_S,
            LONGEST_ENTRY_S,
        )

    def spans(self, start: datetime, end: datetime) -> list[watched.Span]:
        """The whole period, cut wherever watching began or ended. A running monitor saves every 5 minutes."""
        return watched.spans(self.db, start, end)

    def coverage(self, start: datetime, end: datetime) -> watched.Coverage:
        return watched.coverage(self.db, start, end)

    def spike_hours(self, start: datetime, end: datetime) -> list[spikes.SpikeHour]:
        """The local hours in which any EEG was searched."""
        return spikes.spike_hours(self.db, start, end)

    def detector_saw(self, entry: Entry) -> str:
        """What can honestly be said of the EEG around an entry. Never that it was not a seizure."""
        if entry.kind == Kind.TEST:
            return "this was a test alarm"
        if entry.kind == Kind.DETECTED:
            return PATTERN + (", and the signal was lost" if entry.signal_lost else "")
        start = entry.start - timedelta(seconds=BEFORE_S)
        end = entry.end + timedelta(seconds=0 if entry.is_open else AFTER_S)
        overlapping = "start_unix_s BETWEEN ?1 - ?3 AND ?2 AND start_unix_s + duration_s >= ?1"
        sql = f"SELECT 1 FROM entries WHERE kind = 'detected' AND {overlapping}"
        if self.db.rows(sql, *_period(start, end), LONGEST_ENTRY_S):
            return PATTERN
        if not self._was_watched(entry):
            return NOT_WATCHED
        around = self.coverage(start, end)
        if around.unwatched_s < 2:
            return NO_PATTERN
        whole_s = (end - start).total_seconds()
        return f"{NO_PATTERN}, but only {around.watched_s:.0f} of the {whole_s:.0f} s around it were watched"

    def _was_watched(self, entry: Entry) -> bool:
        if entry.duration_s > _LAG_S:
            return self.coverage(entry.start, entry.end).watched_s >= entry.duration_s / 2
        spans = self.spans(entry.start - timedelta(seconds=_LAG_S), entry.end)
        known = [span.activity for span in spans if span.activity != watched.Activity.OFF]
        return known[-1:] == [watched.Activity.WATCHED]

    def _existing(self, entry_id: int) -> Entry:
        if entry := self.entry(entry_id):
            return entry
        raise IctalogError(f"The diary has no entry {entry_id}. 'ictalog log' lists them.")

    def _find_eeg(self, entry: Entry) -> None:
        """Give an entry its own clip, cut from whatever else was recorded at the time."""
        from_s, to_s = entry.start.timestamp() - BEFORE_S, entry.end.timestamp() + AFTER_S
        # An hour is the longest that a clip still being written can turn out to be.
        overlap = "start_unix_s < ? AND start_unix_s + iif(is_open, 3600, duration_s) > ?"
        found = self.clips.where(overlap, to_s - AFTER_S + 1, from_s + BEFORE_S - _MOMENT_S)
        if not found:
            return
        from ictalog.diary.clip_files import cut

        continuous = self.clips.where(f"purpose = 'continuous' AND {overlap}", to_s, from_s)
        sources = continuous if set(continuous) & set(found) else found[:1]
        from_s = max(from_s, sources[0].start.timestamp())
        # The entry is saved already, and matters more than its clip.
        with suppress(OSError, IctalogError):
            boot = self.db.rows("SELECT doubtful_boot FROM entries WHERE id = ?", entry.id)[0][0]
            clip = self.clips.begin(Purpose.EVENT, entry.id, from_s, boot)
            try:
                pieces = [(source.path, source.start.timestamp() - from_s) for source in sources]
                cut(pieces, clip.path, clip.start.astimezone(), to_s - from_s)
            finally:
                self.clips.finish(clip)

    def close(self) -> None:
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _period(start: datetime | None, end: datetime | None) -> tuple[float, float]:
    return start.timestamp() if start else -math.inf, end.timestamp() if end else math.inf
