"""Writes EEG as it arrives, to a file that is whole after every second."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.errors import IctalogError
from ictalog.recordings.edf import layout
from ictalog.recordings.edf.annotating import ANNOTATION_BYTES, Annotator
from ictalog.recordings.edf.composing import Encoding, Patient, compose_header
from ictalog_bridge.stream import Block, Polarity

_EDF = Encoding("EDF", sample_bytes=2, steps_per_uv=4, limit_uv=8191, offset_limit_uv=2000)
_BDF = Encoding("BDF", sample_bytes=3, steps_per_uv=16, limit_uv=524_250, offset_limit_uv=400_000)
_SYNC_EVERY_S = 2


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".edf", ".bdf"):
        raise IctalogError(f"{path} is not a name for an EEG file. End it in .edf or .bdf.")


@dataclass
class _Baseline:
    """Takes away as little offset as keeps the signal in range, and never makes a step."""

    limit_uv: float
    level_uv: Floats
    seen: Bools

    def subtract(self, uv: Floats, lost: Bools) -> Floats:
        present = np.asarray(~lost.all(axis=1))
        middle_uv = self.level_uv.copy()
        if present.any():
            middle_uv[present] = (np.nanmedian if lost.any() else np.median)(uv[present], axis=1)
        away_uv = middle_uv - self.level_uv
        first = present & ~self.seen & (np.abs(away_uv) > self.limit_uv)
        self.level_uv[first] = np.round(middle_uv[first])
        away_uv[first] = 0
        self.seen = present
        drift_uv = away_uv - np.clip(away_uv, -self.limit_uv, self.limit_uv)
        baseline_uv = self.level_uv[:, None] + drift_uv[:, None] * np.linspace(0, 1, uv.shape[1])
        self.level_uv += drift_uv
        return np.asarray(uv - baseline_uv)


class EdfWriter:
    """EDF+, or BDF+ if the name ends in .bdf. Only its owner can read the file. It names only a `patient`.

    The first block's first sample is time zero, taken at `start` on the wall clock. A disk's failure is an OSError;
    what was written before it stays readable. Calls wait for the disk, so keep them off the alarm's thread.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        labels: Sequence[str],
        rate_hz: float,
        start: datetime | None,
        *,
        polarity: Polarity = Polarity.AS_RECEIVED,
        replace: bool = False,
        patient: Patient | None = None,
        keep_zone: bool = False,
    ) -> None:
        self.path = Path(path)
        self._encoding = _BDF if self.path.suffix.lower() == ".bdf" else _EDF
        self._rate_hz = rate_hz
        self._pending = np.full((len(labels), max(round(rate_hz), 1)), np.nan)
        record_samples = self._pending.shape[1]
        record_s = round(record_samples / rate_hz, 6)
        self._header = compose_header(
            self._encoding, labels, record_samples, record_s, start, polarity, patient, keep_zone
        )
        self._record_bytes = self._pending.size * self._encoding.sample_bytes + ANNOTATION_BYTES
        self._annotator = Annotator(record_s, record_samples, start.microsecond / 1e6 if start else 0.0)
        self._baseline = _Baseline(self._encoding.offset_limit_uv, np.zeros(len(labels)), np.zeros(len(labels), bool))
        self._last = np.zeros((len(labels), 1), np.int32)
        self._first_index: int | None = None
        self._filled = self._records = self._synced = self._clipped = 0
        self._offset_removed = False
        self._file = open(  # noqa: SIM115
            path, "w+b" if replace else "x+b", buffering=0, opener=lambda name, flags: os.open(name, flags, 0o600)
        )
        try:
            self._put(0, self._header)
        except OSError:
            self._file.close()
            raise

    @property
    def duration_s(self) -> float:
        """The time written so far, gaps included."""
        return self._position / self._rate_hz

    @property
    def notes(self) -> tuple[str, ...]:
        """The format, and what has been done to the samples so far, for the user."""
        encoding = self._encoding
        offset = "with the electrodes' offsets removed" if self._offset_removed else "with any offsets kept"
        notes = [f"Saved as {encoding.name}+ in steps of {1 / encoding.steps_per_uv:g} µV, {offset}."]
        if self._clipped:
            remedy = " A file name that ends in .bdf has a wider range." if encoding is _EDF else ""
            notes.append(f"{self._clipped:,} samples beyond ±{encoding.limit_uv:,} µV were clipped.{remedy}")
        return tuple(notes)

    def write(self, block: Block) -> None:
        """Add samples. NaN, and any jump in `start_index`, are saved as gaps; samples already written are skipped."""
        if self._first_index is None:
            self._first_index = block.start_index
        ahead = block.start_index - self._first_index - self._position
        self._skip(ahead)
        uv = block.uv[:, max(-ahead, 0) :]
        while count := min(uv.shape[1], self._pending.shape[1] - self._filled):
            self._pending[:, self._filled : self._filled + count] = uv[:, :count]
            uv = uv[:, count:]
            self._skip(count)
        if self._records - self._synced >= _SYNC_EVERY_S:
            os.fsync(self._file.fileno())
            self._synced = self._records

    def annotate(self, onset_s: float, text: str, duration_s: float | None = None) -> None:
        """Note something `onset_s` after time zero, at any moment before closing. It is saved with the next second."""
        self._annotator.add(onset_s, text, duration_s)

    def close(self) -> None:
        if self._file.closed:
            return
        with self._file:
            if self._filled or not self._records:
                self._annotator.add(self.duration_s, layout.END, first=True)
                self._write_record()
            for record in reversed(range(self._records)):
                if not self._annotator.waiting:
                    break
                self._file.seek(self._annotations_at(record))
                self._put(self._annotations_at(record), self._annotator.top_up(self._file.read(ANNOTATION_BYTES)))
            while self._annotator.waiting:
                self._write_record()
            os.fsync(self._file.fileno())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _position(self) -> int:
        return self._records * int(self._pending.shape[1]) + self._filled

    def _annotations_at(self, record: int) -> int:
        return len(self._header) + (record + 1) * self._record_bytes - ANNOTATION_BYTES

    def _skip(self, count: int) -> None:
        while count > 0:
            step = min(count, self._pending.shape[1] - self._filled)
            self._filled = self._filled + step
            count = count - step
            if self._filled == self._pending.shape[1]:
                self._write_record()

    def _write_record(self) -> None:
        lost = ~np.isfinite(self._pending)
        self._pending[lost] = np.nan
        annotations, marked, lengthened = self._annotator.compose(self._records, lost.any(axis=0))
        digital = self._digitise(lost, marked).astype("<i4", order="C").view(np.uint8).reshape(-1, 4)
        record = digital[:, : self._encoding.sample_bytes].tobytes() + annotations
        # In this order the file is true to its header, and no filling is unmarked, wherever the process dies.
        if lengthened:
            self._put(self._annotations_at(lengthened.record) + lengthened.offset, lengthened.text)
        record_at = len(self._header) + self._records * self._record_bytes
        try:
            self._put(record_at, record)
        except OSError:
            with self._file:
                self._file.truncate(record_at)
            raise
        self._put(layout.RECORD_COUNT_AT, f"{self._records + 1:<8}".encode())
        self._records = self._records + 1
        self._filled = 0
        self._pending.fill(np.nan)

    def _digitise(self, lost: Bools, marked: Bools) -> Ints:
        steps = np.nan_to_num(self._baseline.subtract(self._pending, lost)) * self._encoding.steps_per_uv
        self._offset_removed |= bool(self._baseline.level_uv.any())
        limit = self._encoding.limit_uv * self._encoding.steps_per_uv
        self._clipped += int(np.count_nonzero(np.abs(steps) > limit))
        steps = np.clip(steps, -limit, limit)
        digital = np.where(marked, 2 * np.rint(steps / 2), np.rint(steps)).astype(np.int32)
        if lost.any():
            latest = np.maximum.accumulate(np.where(lost, 0, np.arange(1, lost.shape[1] + 1)), axis=1)
            held = np.take_along_axis(np.hstack([self._last, digital]), latest, axis=1)
            digital = np.where(lost, np.minimum(held | 1, limit - 1), digital)
        self._last = digital[:, -1:]
        return digital

    def _put(self, offset: int, data: bytes) -> None:
        self._file.seek(offset)
        while data:
            data = data[self._file.write(data) :]
