"""Fills each record's annotation channel: its time, its gaps, then as many notes as fit."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ictalog.arrays import Bools
from ictalog.recordings.edf import layout

ANNOTATION_BYTES = 300
_GAPS_PER_RECORD = 3
_LONGEST_TEXT_BYTES = 200


class Patch(NamedTuple):
    """Bytes to put in an earlier record's annotations."""

    record: int
    offset: int
    text: bytes


class _OpenGap(NamedTuple):
    record: int
    offset: int
    first_sample: int


class Annotator:
    def __init__(self, record_s: float, record_samples: int, first_record_s: float) -> None:
        self._record_s = record_s
        self._record_samples = record_samples
        self._first_record_s = first_record_s
        self._open_gap: _OpenGap | None = None
        self.waiting: deque[bytes] = deque()

    def add(self, onset_s: float, text: str, duration_s: float | None = None, *, first: bool = False) -> None:
        plain = "".join(character if character.isprintable() else " " for character in text)
        short = plain.encode()[:_LONGEST_TEXT_BYTES].decode(errors="ignore")
        duration = "" if duration_s is None else f"\x15{max(duration_s, 0):.6f}"
        entry = f"{self._onset(onset_s)}{duration}\x14{short}\x14\0".encode()
        self.waiting.insert(0 if first else len(self.waiting), entry)

    def compose(self, record: int, lost: Bools) -> tuple[bytes, Bools, Patch | None]:
        """A record's annotations, the samples that they mark as a gap, and a longer length for an earlier gap."""
        text = f"{self._onset(record * self._record_s)}\x14\x14\0".encode()
        marked = np.zeros_like(lost)
        patch = None
        before = record * self._record_samples
        gap = self._open_gap
        for start, stop in _spans(lost):
            marked[start:stop] = True
            if gap and start == 0:
                patch = Patch(gap.record, gap.offset, self._length(before + stop - gap.first_sample))
                continue
            text += f"{self._onset(self._seconds(before + start))}\x15".encode()
            gap = _OpenGap(record, len(text), before + start)
            text += self._length(stop - start) + f"\x14{layout.GAP}\x14\0".encode()
        self._open_gap = gap if lost[-1] else None
        return self.top_up(text), marked, patch

    def top_up(self, annotations: bytes) -> bytes:
        text = annotations.rstrip(b"\0") + b"\0"
        while self.waiting and len(text) + len(self.waiting[0]) < ANNOTATION_BYTES:
            text += self.waiting.popleft()
        return text.ljust(ANNOTATION_BYTES, b"\0")

    def _seconds(self, samples: int) -> float:
        return samples * self._record_s / self._record_samples

    def _onset(self, onset_s: float) -> str:
        return f"{onset_s + self._first_record_s:+.6f}".rstrip("0").rstrip(".")

    def _length(self, samples: int) -> bytes:
        """Always as wide, so that it can be rewritten while the gap goes on."""
        return f"{self._seconds(samples):014.6f}".encode()


def _spans(lost: Bools) -> list[tuple[int, int]]:
    """Runs of lost samples, the closest joined until they fit in a record."""
    edges = np.flatnonzero(np.diff(lost, prepend=False, append=False))
    starts = edges[::2]
    stops = edges[1::2]
    if len(starts) > _GAPS_PER_RECORD:
        widest = np.sort(np.argsort(starts[1:] - stops[:-1])[1 - _GAPS_PER_RECORD :])
        starts = starts[[0, *(widest + 1)]]
        stops = stops[[*widest, -1]]
    return list(zip(starts.tolist(), stops.tolist(), strict=True))
