"""Gives every sample its true place in time, across lost packets, reconnects and a headset's own clock."""

import math
import threading
from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np

from ictalog_bridge.stream import Block

# After a pause this long, a counter may have wrapped unseen. It is just over the longest wait between reads.
PAUSE_S = 0.25
# Reads with no pause between them that still fall this far short of samples brought something else.
_MOST_MISSING_S = 0.45
# Samples later than this were not merely delayed, unless a backlog is still catching up.
_LATE_S = 0.25
_CATCH_UP_S = 0.3
# A counter that claims a gap this much longer than the clock allows has restarted.
_IMPOSSIBLE_GAP_S = 30
_STRETCH_S = 5
_STRETCHES_KEPT = 720


class SampleClock:
    """When each sample was taken, on the host's clock.

    A packet can arrive late but never early, so the least delayed packet of each few seconds tells the time.
    """

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz
        self._stretches: list[int] = []
        self._origins_s: list[float] = []
        self._lock = threading.Lock()

    def observe(self, end_index: int, now_s: float) -> None:
        stretch = self._stretch(end_index)
        origin_s = now_s - end_index / self.rate_hz
        with self._lock:
            if self._stretches and self._stretches[-1] == stretch:
                self._origins_s[-1] = min(self._origins_s[-1], origin_s)
            else:
                self._stretches = [*self._stretches[-_STRETCHES_KEPT:], stretch]
                self._origins_s = [*self._origins_s[-_STRETCHES_KEPT:], origin_s]

    def monotonic_at(self, index: float) -> float | None:
        stretch = self._stretch(index)
        with self._lock:
            first = min(bisect_left(self._stretches, stretch - 1), len(self._stretches) - 1)
            nearby = self._origins_s[first : max(bisect_right(self._stretches, stretch + 2), first + 1)]
        return min(nearby) + index / self.rate_hz if nearby else None

    def _stretch(self, index: float) -> int:
        return int(index / self.rate_hz // _STRETCH_S)


class Timeline:
    """Moves each session's blocks on to one index that never goes back. It is told the time, and reads no clock."""

    def __init__(self) -> None:
        self.clock = SampleClock(1)
        self.end_index = 0
        self._heard_s: float | None = None
        self._shift: int | None = None
        self._held: list[Block] = []
        self._lag_s = self._caught_up_s = 0.0

    def begin_session(self, rate_hz: float) -> None:
        self._shift = None
        self._held = []
        if rate_hz != self.clock.rate_hz:
            self.clock = SampleClock(rate_hz)
            if self._heard_s is not None:
                self.clock.observe(self.end_index, self._heard_s)

    def place(
        self, blocks: list[Block], now_s: float, cycle_samples: int | None = None, first_read_s: float | None = None
    ) -> list[Block]:
        """Take what one read gave, even if nothing, or several reads since `first_read_s`.

        Blocks that follow a pause may be held for a moment.
        """
        if blocks:
            if self._shift is None:
                self._shift = self._first_shift(blocks, now_s)
            elif not self._held and self._follows_a_pause(blocks, first_read_s or now_s, now_s):
                self._held = blocks[:1]
                self._lag_s = math.inf
                blocks = blocks[1:]
            self._heard_s = now_s
        if self._held:
            return self._settle(blocks, now_s, cycle_samples)
        return self._release(blocks, now_s)

    def _follows_a_pause(self, blocks: list[Block], first_read_s: float, now_s: float) -> bool:
        if self._heard_s is None:
            return False
        brought_s = sum(block.uv.shape[1] for block in blocks) / self.clock.rate_hz
        return first_read_s - self._heard_s > PAUSE_S or now_s - self._heard_s - brought_s > _MOST_MISSING_S

    def _lag_at(self, index: int, now_s: float) -> float:
        """How long ago the sample at `index` was due."""
        ended_s = self.clock.monotonic_at(self.end_index)
        return 0 if ended_s is None else now_s - ended_s - (index - self.end_index) / self.clock.rate_hz

    def _first_shift(self, blocks: list[Block], now_s: float) -> int:
        shift = self.end_index - blocks[0].start_index
        if not self.end_index:
            return shift
        # Always a gap, however short: joining two sessions would make a step that looks like a spike.
        return shift + max(round(self._lag_at(blocks[-1].end_index + shift, now_s) * self.clock.rate_hz), 1)

    def _settle(self, blocks: list[Block], now_s: float, cycle_samples: int | None) -> list[Block]:
        self._held += blocks
        held = self._held
        shift = self._shift or 0
        lag_s = self._lag_at(held[-1].end_index + shift, now_s)
        if lag_s < self._lag_s - 0.05:
            self._caught_up_s = now_s
        self._lag_s = min(self._lag_s, lag_s)
        missing = self._missing_samples(cycle_samples)
        if missing and now_s - self._caught_up_s < _CATCH_UP_S:
            return []
        self._held = []
        # After a full buffer, old samples come first and the loss is where the counter jumps.
        gaps = [held[0].start_index + shift - self.end_index]
        gaps += [later.start_index - earlier.end_index for earlier, later in pairwise(held)]
        cut = gaps.index(max(gaps))
        return self._release(
            held[:cut] + [Block(one.start_index + missing, one.uv) for one in held[cut:]], now_s, missing
        )

    def _missing_samples(self, cycle_samples: int | None) -> int:
        rate_hz = self.clock.rate_hz
        lag = self._lag_s * rate_hz
        late = _LATE_S * rate_hz
        if cycle_samples:
            whole_cycles = round(lag / cycle_samples) * cycle_samples
            if abs(lag - whole_cycles) <= late or lag < min(cycle_samples / 2, rate_hz):
                return max(whole_cycles, 0)
        return round(lag) if lag > late else 0

    def _release(self, blocks: list[Block], now_s: float, inserted: int = 0) -> list[Block]:
        runs: list[tuple[int, list[Block]]] = []
        shift = self._shift or 0
        rate_hz = self.clock.rate_hz
        for block in blocks:
            gap = block.start_index + shift - self.end_index
            if gap < 0 or gap > _IMPOSSIBLE_GAP_S * rate_hz:
                lag_s = self._lag_at(block.end_index + shift, now_s)
                if gap < 0 or lag_s < -_IMPOSSIBLE_GAP_S:
                    shift += max(round(lag_s * rate_hz), 1 - gap)
            if runs and block.start_index + shift == self.end_index:
                runs[-1][1].append(block)
            else:
                runs.append((block.start_index + shift, [block]))
            self.end_index = block.end_index + shift
        if blocks:
            self._shift = shift + inserted
            self.clock.observe(self.end_index, now_s)
        return [Block(start, np.hstack([one.uv for one in run]) if run[1:] else run[0].uv) for start, run in runs]
