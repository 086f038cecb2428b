"""The first pass over a text file's rows, which keeps little of them."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from ictalog.arrays import Floats, Ints
from ictalog.recordings.contents import EXCERPT_SAMPLES
from ictalog.recordings.limits import check_gaps
from ictalog.recordings.text.counter import PacketCounter
from ictalog.recordings.text.layout import Layout
from ictalog.recordings.text.rates import Rate
from ictalog.recordings.text.rows import Rows
from ictalog.recordings.text.timing import Gaps, TimeSummary

# A file with no more values than this is parsed only once.
_KEPT_VALUES = 2_000_000
_MOST_EXCERPTS = 32


class Survey:
    def __init__(self, layout: Layout, pieces: Iterable[Rows]) -> None:
        stamp = layout.clock.first_stamp if layout.clock else None
        self.times = TimeSummary(stamp.wraps_after_s if stamp and not stamp.day_is_sure else None)
        self.row_count = 0
        self.has_values = False
        self.kept_values: list[Floats] = []
        self._excerpts: list[Floats] = []
        self._excerpt_spacing = EXCERPT_SAMPLES
        self._counter: PacketCounter | None = None
        self._losses: list[Ints] = [np.zeros((2, 0), np.int64)]
        self._lost = self._loss_count = 0
        for rows in _in_whole_excerpts(pieces):
            self._take(rows)
        self.times.finish()

    @property
    def excerpts(self) -> Floats:
        return np.stack([part.T for part in self._excerpts if len(part) == len(self._excerpts[0])])

    def gaps(self, rate: Rate, pauses_s: Mapping[int, float]) -> Gaps:
        """What the counter shows and what the clock adds to it, in order."""
        by_clock = self.times.gaps(rate.pace, rate.hz, rate.drift) if rate.pace else Gaps(*self._losses[0])
        paused = [(row, math.ceil(pause_s * rate.hz)) for row, pause_s in pauses_s.items() if row < self.row_count]
        by_counter = np.hstack(self._losses)
        # The counter starts afresh after a pause.
        by_counter = by_counter[:, ~np.isin(by_counter[0], list(pauses_s))]
        parts = [by_counter, np.stack([by_clock.rows, by_clock.lost]), np.array(paused, np.int64).reshape(-1, 2).T]
        all_rows, all_lost = np.hstack(parts)
        rows, places = np.unique(all_rows, return_inverse=True)
        check_gaps(len(rows))
        return Gaps(rows, np.bincount(places, all_lost, len(rows)).astype(np.int64), by_clock.clock_was_set)

    def _take(self, rows: Rows) -> None:
        if not self.row_count:
            self._counter = PacketCounter.learn(rows.counters)
        numbers = np.arange(self.row_count, self.row_count + len(rows.values))
        lost = self._counter.lost_before(rows.counters) if self._counter else np.zeros_like(numbers)
        self.times.add(numbers, numbers + self._lost + np.cumsum(lost), rows.times)
        if lost.any():
            self._losses.append(np.stack([numbers, lost])[:, lost > 0])
            self._lost = self._lost + int(lost.sum())
            self._loss_count = self._loss_count + self._losses[-1].shape[1]
            check_gaps(self._loss_count)
        while (first := len(self._excerpts) * self._excerpt_spacing - self.row_count) < len(numbers):
            self._excerpts.append(rows.values[first : first + EXCERPT_SAMPLES].copy())
            if len(self._excerpts) == _MOST_EXCERPTS:
                self._excerpts = self._excerpts[::2]
                self._excerpt_spacing = self._excerpt_spacing * 2
        self.has_values = self.has_values or not np.isnan(rows.values).all()
        self.row_count += len(numbers)
        self.kept_values.append(rows.values.copy())
        if self.row_count * rows.values.shape[1] > _KEPT_VALUES:
            self.kept_values.clear()


def _in_whole_excerpts(pieces: Iterable[Rows]) -> Iterable[Rows]:
    """The same rows, cut so that no excerpt spans two pieces and the result does not depend on the spelling."""
    held = None
    for piece in pieces:
        held = Rows(*map(np.concatenate, zip(held, piece, strict=True))) if held else piece
        # The last rows wait for the next piece, so that a short file comes whole.
        if (ready := (len(held.values) // EXCERPT_SAMPLES - 1) * EXCERPT_SAMPLES) >= 8 * EXCERPT_SAMPLES:
            yield Rows(*(column[:ready] for column in held))
            held = Rows(*(column[ready:] for column in held))
    if held:
        yield held
