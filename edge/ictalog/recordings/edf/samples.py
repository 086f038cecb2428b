"""Reads any stretch of an EDF or BDF file's samples, with memory that does not grow with the file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.recordings.edf.header import Header, Signal

PIECE_BYTES = 1 << 21


@dataclass(frozen=True, eq=False)
class Samples:
    """Samples are counted as they are stored, without the gaps between records."""

    header: Header
    signals: Sequence[Signal]
    filled: Ints
    """(spans, 2): where our writer marked gaps."""

    @property
    def piece_length(self) -> int:
        """As many samples as make about PIECE_BYTES in the file, in whole records where those are small."""
        if records := PIECE_BYTES // self.header.record_bytes:
            return records * self.signals[0].samples
        return PIECE_BYTES // (len(self.signals) * self.header.sample_bytes)

    def read(self, file: BinaryIO, first: int, count: int, scale: Floats, dtype: type[np.floating[Any]]) -> Floats:
        digital = self._digital(file, first, count)
        uv = digital.astype(dtype)
        uv *= (scale * [signal.gain for signal in self.signals]).astype(dtype)[:, None]
        uv += (scale * [signal.offset for signal in self.signals]).astype(dtype)[:, None]
        if len(self.filled):
            uv[self._marked(first, count) & (digital & 1 == 1)] = np.nan
        return uv

    def _digital(self, file: BinaryIO, first: int, count: int) -> Ints:
        header = self.header
        length = self.signals[0].samples
        width = self.header.sample_bytes
        record, skip = divmod(first, length)
        if header.record_bytes <= PIECE_BYTES:
            records = -(-(skip + count) // length)
            stored = _bytes_at(file, header.data_at + record * header.record_bytes, records * header.record_bytes)
            stored = stored.reshape(records, -1)
            rows = np.stack([stored[:, s.first_byte : s.first_byte + length * width] for s in self.signals])
            return _integers(rows.reshape(len(rows), -1), width)[:, skip : skip + count]
        parts = []
        while count:
            step = min(count, length - skip)
            at = header.data_at + record * header.record_bytes + skip * width
            parts.append(np.stack([_bytes_at(file, at + s.first_byte, step * width) for s in self.signals]))
            record = record + 1
            skip = 0
            count = count - step
        return _integers(np.hstack(parts), width)

    def _marked(self, first: int, count: int) -> Bools:
        marked = np.zeros(count, bool)
        spans = self.filled[(self.filled[:, 1] > first) & (self.filled[:, 0] < first + count)] - first
        for start, stop in spans.tolist():
            marked[max(start, 0) : stop] = True
        return marked


def _bytes_at(file: BinaryIO, offset: int, count: int) -> Ints:
    """A cut-off last record is filled up with zeros, which are never handed on."""
    file.seek(offset)
    return np.frombuffer(file.read(count).ljust(count, b"\0"), np.uint8)


def _integers(rows: Ints, width: int) -> Ints:
    if width == 2:
        return rows.view("<i2")
    # Each sample is read as four bytes that begin one early, and the shift drops the stray one.
    padded = np.concatenate([np.zeros(1, np.uint8), rows.ravel()])
    overlapping: Ints = np.ndarray((rows.size // 3,), "<i4", padded, strides=(3,))
    return np.asarray(overlapping >> 8).reshape(len(rows), -1)
