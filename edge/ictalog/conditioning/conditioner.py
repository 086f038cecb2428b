"""Raw samples at any rate, in blocks of any size, to whole seconds of filtered 100 Hz EEG with their quality."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats, Ints, stretches
from ictalog.conditioning import filters
from ictalog.conditioning.bridging import bridge_second, mark_zeros_as_lost
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.history import History
from ictalog.conditioning.judge import Judge
from ictalog.conditioning.quality import readable
from ictalog.errors import IctalogError

LOWEST_RATE_HZ = 100
HIGHEST_RATE_HZ = 16384
# Batches of about this many samples stay in the processor's cache, and bound the memory.
_BATCH_SAMPLES = 300_000
# These fit the detector's half minutes, so that it seldom has to cut a batch.
_BATCH_SPANS_S = (1, 2, 3, 5, 10, 15, 30, 60, 120)
_IMPOSSIBLE_UV = 1e9
# By then every filter and window has forgotten what came before, and a gap can last for days.
LONGEST_GAP_TOLD_S = 120


@dataclass(frozen=True, eq=False)
class Seconds:
    """Consecutive seconds from `first_s` on. The EEG lags the input by `filters.DELAY_S`."""

    first_s: int
    uv: Floats  # (seconds, channels, RATE_HZ); meaningful only where the quality is readable
    quality: Ints  # (seconds, channels) of Quality
    measures: Floats | None = None  # (seconds, channels, Measure)

    def cut_every(self, period_s: int) -> Iterator["Seconds"]:
        """The same seconds in parts, so that every multiple of `period_s` starts one."""
        for row in range(-(self.first_s % period_s), len(self.uv), period_s):
            part = slice(max(row, 0), row + period_s)
            measures = None if self.measures is None else self.measures[part]
            yield Seconds(self.first_s + part.start, self.uv[part], self.quality[part], measures)


class Conditioner:
    def __init__(self, channel_count: int, rate_hz: float, *, skip_long_gaps: bool = False) -> None:
        """With `skip_long_gaps`, only the start and the end of a long gap are yielded, and `first_s` jumps."""
        if not LOWEST_RATE_HZ <= rate_hz <= HIGHEST_RATE_HZ:
            raise IctalogError(
                f"A rate of {rate_hz:g} Hz cannot be analysed. Record raw EEG at "
                f"{LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz, or correct the rate with --rate."
            )
        self._rate_hz = rate_hz
        self._channel_count = channel_count
        self._skip_long_gaps = skip_long_gaps
        self._frame = filters.frame_length(rate_hz)
        fitting_s = _BATCH_SAMPLES / max(channel_count, 8) / rate_hz
        self._batch = math.ceil(rate_hz * max(span_s for span_s in _BATCH_SPANS_S if span_s <= max(fitting_s, 1)))
        # Holds one frame of finished samples, then those of the unfinished second.
        self._raw: list[Floats] = [np.zeros((channel_count, self._frame), np.float32)]
        self._received = 0
        self._next_s = 0
        self._last_uv = np.zeros((channel_count, 1), np.float32)
        self._judge = Judge(channel_count, rate_hz)
        self._steps = History(filters.HIGH_PASS_MEMORY_S)

    def push(self, uv: Floats, start_index: int | None = None) -> Iterator[Seconds]:
        """Take (channels, samples) and yield the seconds that they complete. Iterate to the end."""
        if uv.ndim != 2 or len(uv) != self._channel_count:
            raise IctalogError(
                f"Samples must be shaped (channels, samples) with {self._channel_count} channels, not {uv.shape}."
            )
        if start_index is not None and start_index < self._received:
            raise IctalogError(f"Sample {start_index} came twice: start_index must not go back.")
        if start_index is not None:
            yield from self._cross_gap(start_index)
        while uv.shape[1]:
            count = self._batch - self._received % self._batch
            yield from self._take(uv[:, :count])
            uv = uv[:, count:]

    def _cross_gap(self, end_index: int) -> Iterator[Seconds]:
        resume_s = int(end_index / self._rate_hz) - 2
        if self._skip_long_gaps and resume_s > self._next_s + 2 * LONGEST_GAP_TOLD_S:
            yield from self._cross_gap(math.ceil((self._next_s + LONGEST_GAP_TOLD_S) * self._rate_hz))
            self._next_s, self._received = resume_s, math.ceil(resume_s * self._rate_hz)
            self._raw = [np.zeros((self._channel_count, self._frame), np.float32)]
        while self._received < end_index:
            count = min(self._batch, end_index - self._received)
            yield from self._take(np.full((self._channel_count, count), np.nan, np.float32))

    def _take(self, uv: Floats) -> Iterator[Seconds]:
        with np.errstate(over="ignore"):
            self._raw.append(uv.astype(np.float32, order="C"))
        self._received += uv.shape[1]
        if self._received < (self._next_s + 1) * self._rate_hz:
            return
        seconds = np.arange(self._next_s, self._received / self._rate_hz + 2)
        edges = np.ceil(seconds * self._rate_hz).astype(int)
        edges = edges[edges <= self._received]
        phases = ((edges - seconds[: len(edges)] * self._rate_hz) * filters.PHASES).astype(int)[1:]
        edges += self._frame - edges[0]
        raw = np.concatenate(self._raw, axis=1)
        gap = self._bridge(raw, edges)
        if self._next_s == 0:
            raw[:, : self._frame] = raw[:, self._frame, None]
        self._raw = [raw[:, edges[-1] - self._frame :].copy()]
        if float(self._rate_hz).is_integer():
            frames = stretches(raw, self._frame, int(self._rate_hz), start=int(self._rate_hz))
        else:
            frames = stretches(raw, self._frame, 1)[edges[1:] - self._frame]
        first_s = self._next_s
        self._next_s += len(frames)
        yield Seconds(first_s, *self._filter(frames, phases, gap))

    def _bridge(self, raw: Floats, edges: Ints) -> Bools:
        gap = np.zeros((len(edges) - 1, self._channel_count), bool)
        mark_zeros_as_lost(raw, edges)
        if not (raw.min() > -_IMPOSSIBLE_UV and raw.max() < _IMPOSSIBLE_UV):
            lost = ~(np.abs(raw) < _IMPOSSIBLE_UV)
            raw[lost] = np.nan
            lossy = np.logical_or.reduceat(lost[:, : edges[-1]].any(axis=0), edges[:-1])
            for second in np.flatnonzero(lossy):
                gap[second] = bridge_second(raw[:, edges[second] : edges[second + 1]], self._rate_hz)
        return gap

    def _filter(self, frames: Floats, phases: Ints, gap: Bools) -> tuple[Floats, Ints, Floats]:
        # Taking each frame's offset out first keeps float32 precise under tens of millivolts.
        offset_uv = frames[..., -1:]
        frames = np.subtract(frames, offset_uv, order="C")
        if phases.any():
            pairs = zip(frames, phases.tolist(), strict=True)
            resampled = np.stack([filters.resample(frame, self._rate_hz, phase) for frame, phase in pairs])
        else:
            resampled = filters.resample(frames, self._rate_hz, 0)
        quality, measures = self._judge.push(frames[..., -int(self._rate_hz) :], resampled, gap)
        return self._high_pass(resampled + offset_uv, quality), quality, measures

    def _high_pass(self, uv: Floats, quality: Ints) -> Floats:
        series = np.concatenate([self._last_uv, uv.swapaxes(0, 1).reshape(self._channel_count, -1)], axis=1)
        self._last_uv = series[:, -1:]
        steps = (series[:, 1:] - series[:, :-1]).reshape(self._channel_count, -1, RATE_HZ)
        steps[~readable(quality).T] = 0
        return filters.high_pass(self._steps.push(steps))
