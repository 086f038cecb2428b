"""The EDF+ files that the diary keeps, and their removal when space runs out."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from ictalog.clock import utc
from ictalog.diary.database.connection import Database
from ictalog.diary.folder import CLIPS, make_private
from ictalog.diary.hourly_counts import clearest_by_hour

BEFORE_S = 60
AFTER_S = 30
MOST_ORDINARY = 40
BURST_MARGIN_S = 5
_BURST_COLUMNS = ("burst_onset_s", "burst_duration_s", "burst_frequency_hz", "burst_clarity")

# The newest few go last of all while unreviewed, or a full diary would lose each before anyone saw it.
_PRUNING_ORDER = """
SELECT c.id, size_bytes FROM clips c LEFT JOIN entries e ON e.id = c.entry_id WHERE NOT c.is_open
ORDER BY CASE
    WHEN purpose = 'continuous' OR kind = 'test' THEN 0
    WHEN purpose = 'signal_lost' THEN 1
    WHEN purpose IN ('ordinary', 'burst') OR verdict = 'false_alarm' THEN 2
    WHEN verdict = 'seizure' THEN 4
    WHEN verdict = 'unreviewed' AND e.id > (SELECT max(id) - 5 FROM entries) THEN 5
    ELSE 3
END, c.start_unix_s
"""


class Purpose(StrEnum):
    EVENT = "event"
    SIGNAL_LOST = "signal_lost"
    """What led up to a sudden loss of good signal. The loss is BEFORE_S into it, if that much was recorded."""
    ORDINARY = "ordinary"
    """Well-watched EEG far from any event, for tuning a model to its wearer."""
    CONTINUOUS = "continuous"
    BURST = "burst"
    """An hour's clearest spike-wave burst."""


@dataclass(frozen=True, slots=True)
class KeptBurst:
    onset_s: float
    """From the start of its clip."""
    duration_s: float
    frequency_hz: float
    clarity: float


@dataclass(frozen=True, slots=True)
class Clip:
    id: int
    purpose: Purpose
    entry_id: int | None
    path: Path
    start: datetime
    duration_s: float
    clock_doubtful: bool
    burst: KeptBurst | None = None


class Clips:
    def __init__(self, db: Database, data_dir: Path) -> None:
        self.folder = data_dir.absolute() / CLIPS
        self._db = db

    def where(self, condition: str, *values: object) -> list[Clip]:
        rows = self._db.rows(
            f"SELECT id, purpose, entry_id, file, start_unix_s, duration_s, doubtful_boot, {', '.join(_BURST_COLUMNS)} "
            f"FROM clips WHERE {condition} ORDER BY start_unix_s",
            *values,
        )
        with self._db.decoding():
            return [
                Clip(
                    number,
                    Purpose(purpose),
                    entry_id,
                    self.folder / file,
                    utc(start_s),
                    duration_s,
                    boot is not None,
                    None if None in burst else KeptBurst(*burst),
                )
                for number, purpose, entry_id, file, start_s, duration_s, boot, *burst in rows
            ]

    def begin(
        self,
        purpose: Purpose,
        entry_id: int | None,
        start_unix_s: float,
        doubtful_boot: str | None,
        burst: KeptBurst | None = None,
    ) -> Clip:
        """List a clip before its file is made, so that no crash leaves a file that nothing will prune."""
        make_private(self.folder)
        # No date in the name, as the clock may be wrong.
        file = f"{purpose}-{f'{entry_id}-' if entry_id else ''}{secrets.token_hex(4)}.edf"
        columns = {"entry_id": entry_id, "purpose": purpose, "file": file, "start_unix_s": start_unix_s}
        if burst:
            columns |= dict(zip(_BURST_COLUMNS, astuple(burst), strict=True))
        return self.where("id = ?", self._db.insert("clips", columns | {"doubtful_boot": doubtful_boot}))[0]

    def finish(self, clip: Clip) -> None:
        """Note what the file came to hold, or forget it if that is nothing."""
        from ictalog.diary.clip_files import recorded_s

        if duration_s := recorded_s(clip.path):
            columns = {"duration_s": duration_s, "size_bytes": clip.path.stat().st_size, "is_open": 0}
            self._db.update("clips", clip.id, columns)
        else:
            self.remove([clip])

    def restamp(self, clips: Sequence[Clip]) -> None:
        """Put the start that the diary now has into each file's header."""
        from ictalog.diary.clip_files import write_start

        for clip in clips:
            with suppress(OSError):
                write_start(clip.path, clip.start.astimezone())

    def remove(self, clips: Sequence[Clip]) -> None:
        # Files go first, because on a full disk the diary cannot be written until they have.
        for clip in clips:
            clip.path.unlink(missing_ok=True)
        with self._db.transaction():
            for clip in clips:
                self._db.rows("DELETE FROM clips WHERE id = ?", clip.id)

    def size_bytes(self) -> int:
        closed = self._db.rows("SELECT total(size_bytes) FROM clips WHERE NOT is_open")[0][0]
        return int(closed) + sum(clip.path.stat().st_size for clip in self.where("is_open") if clip.path.exists())

    def prune(self, cap_bytes: float) -> list[Clip]:
        """Remove clips until the rest fit: the least telling first, and of those the oldest. Entries stay."""
        if surplus := self.where("purpose = 'ordinary' AND NOT is_open")[:-MOST_ORDINARY] + self._outdone_bursts():
            self.remove(surplus)
        excess = self.size_bytes() - cap_bytes
        doomed = []
        for number, size_bytes in self._db.rows(_PRUNING_ORDER) if excess > 0 else []:
            if excess <= 0:
                break
            doomed += self.where("id = ?", number)
            excess -= size_bytes
        if doomed:
            self.remove(doomed)
            with self._db.transaction():
                for clip in doomed:
                    self._db.update("entries", clip.entry_id or 0, {"clip_pruned": 1})
        return surplus + doomed

    def _outdone_bursts(self) -> list[Clip]:
        """Those that share an hour with a clearer one. Only the latest can, so years of them are not read."""
        latest = "SELECT id FROM clips WHERE purpose = 'burst' AND NOT is_open ORDER BY id DESC LIMIT 50"
        clips = self.where(f"id IN ({latest})")
        clearest = clearest_by_hour(clips).values()
        return [clip for clip in clips if clip.burst and clip not in clearest]
