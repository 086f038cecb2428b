"""The diary, as people and reports use it."""

import math
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from pathlib import Path
from typing import Self

from ictalog.clock import utc
from ictalog.diary import hourly_counts, watched
from ictalog.diary.clips import Clip, Clips, Purpose
from ictalog.diary.database.connection import Database
from ictalog.diary.entries import (
    FUTURE_MARGIN,
    LONGEST_ENTRY_S,
    SELECT,
    Entry,
    Kind,
    Verdict,
    checked_columns,
    entry_from,
    is_id,
    period_s,
)
from ictalog.diary.entry_clip import cut_clip_for
from ictalog.diary.mark_findings import detector_saw
from ictalog.diary.medicines import Medicines
from ictalog.errors import IctalogError
from ictalog.language import Phrase

# An ordinary clip is this far from every entry, or it is not offered as ordinary.
_ORDINARY_MARGIN_S = 600


class Diary:
    """Safe to share between threads, and to open beside a running monitor. Every failure is an IctalogError.

    With `create=False` nothing is made: a missing diary reads as empty, and one on a read-only disk still reads.
    A datetime without a time zone is local. A period includes its start and not its end.
    """

    def __init__(self, data_dir: Path, *, create: bool = True, db: Database | None = None) -> None:
        self.data_dir = data_dir
        self.db = db or Database.open(data_dir, create)
        self.clips = Clips(self.db, data_dir)
        self.medicines = Medicines(self.db)

    def entries(
        self, start: datetime | None = None, end: datetime | None = None, *, tests: bool = False
    ) -> list[Entry]:
        """Those that start in the period, oldest first."""
        condition = "e.start_unix_s >= ? AND e.start_unix_s < ? AND (? OR kind != 'test') ORDER BY e.start_unix_s, e.id"
        return self._entries_where(condition, *period_s(start, end), tests)

    def entry(self, entry_id: int) -> Entry | None:
        return next(iter(self._entries_where("e.id = ?", entry_id)), None) if is_id(entry_id) else None

    def unreviewed(self, most: int) -> list[Entry]:
        """Those that wait for a verdict, newest first."""
        return self._entries_where("verdict = 'unreviewed' AND kind != 'test' ORDER BY e.id DESC LIMIT ?", most)

    def entry_count(self) -> int:
        return int(self.db.rows("SELECT count(*) FROM entries WHERE kind != 'test'")[0][0])

    def count_outside(self, start: datetime, end: datetime) -> tuple[int, int]:
        """How many entries a period leaves out, and how many of those have a doubtful date."""
        sql = "SELECT count(*), count(doubtful_boot) FROM entries WHERE kind != 'test' AND NOT (start_unix_s >= ?"
        ((count, doubtful),) = self.db.rows(f"{sql} AND start_unix_s < ?)", *period_s(start, end))
        return count, doubtful

    def is_empty(self) -> bool:
        return not (self.extent() or self.medicines.all() or self.medicines.doses())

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
        with self.db.decoding():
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
        cut_clip_for(self.db, self.clips, self._existing(entry_id))
        return self._existing(entry_id)

    def add_detected(self, start: datetime, duration_s: float, device: str, verdict: str = Verdict.UNREVIEWED) -> Entry:
        """An alarm of the past, for a demonstration."""
        columns = checked_columns(start, duration_s, verdict, device=device)
        return self._existing(self.db.insert("entries", {"kind": Kind.DETECTED, **columns}))

    def add_span(self, activity: watched.Activity, start: datetime, duration_s: float) -> None:
        """Time of the past, for a demonstration. At most a day of it."""
        self.db.insert("spans", {"activity": activity, **checked_columns(start, duration_s, None)})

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
            if duration_s is not None and abs(duration_s - before.duration_s) >= 1 and not before.is_open:
                columns["length_typed"] = 1
            if verdict not in (None, "unreviewed"):
                columns["ringing"] = 0
            self.db.update("entries", entry_id, columns)
        if abs(moved_s) >= 1 and not before.clip:
            cut_clip_for(self.db, self.clips, self._existing(entry_id))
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

    def forget_the_monitor(self) -> None:
        """For a backup, which must not ring, stand by or take up the clock of the day on which it was made."""
        self.db.rows("UPDATE entries SET ringing = 0 WHERE ringing")
        self.db.rows("DELETE FROM memory")

    def clip(self, clip_id: int) -> Clip | None:
        return next(iter(self.clips.where("id = ?", clip_id)), None) if is_id(clip_id) else None

    def clips_of(self, entry_id: int) -> list[Clip]:
        """Usually one. A restart or a change of headset in mid-episode begins another."""
        return self.clips.where("entry_id = ?", entry_id)

    def kept(self, purpose: Purpose, start: datetime | None = None, end: datetime | None = None) -> list[Clip]:
        """The clips of one purpose that start in the period, oldest first."""
        return self.clips.where(
            "purpose = ? AND start_unix_s >= ? AND start_unix_s < ?", purpose, *period_s(start, end)
        )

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

    def spike_hours(self, start: datetime, end: datetime) -> list[hourly_counts.SpikeHour]:
        """The local hours in which any EEG was searched."""
        return hourly_counts.spike_hours(self.db, start, end)

    def burst_hours(self, start: datetime, end: datetime) -> list[hourly_counts.BurstHour]:
        """The local hours in which any EEG was searched."""
        hour = timedelta(hours=1)
        return hourly_counts.burst_hours(self.db, self.kept(Purpose.BURST, start - hour, end + hour), start, end)

    def detector_saw(self, entry: Entry) -> Phrase:
        return detector_saw(self.db, entry)

    def _entries_where(self, condition: str, *values: object) -> list[Entry]:
        with self.db.decoding():
            return [entry_from(row, self.clips.folder) for row in self.db.rows(f"{SELECT} WHERE {condition}", *values)]

    def _existing(self, entry_id: int) -> Entry:
        if entry := self.entry(entry_id):
            return entry
        raise IctalogError(f"The diary has no entry {entry_id}. 'ictalog log' lists them.")

    def transaction(self) -> AbstractContextManager[None]:
        """Saves many changes in one write, or none of them."""
        return self.db.transaction()

    def close(self) -> None:
        self.db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
