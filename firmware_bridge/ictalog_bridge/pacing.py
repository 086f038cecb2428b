"""When to read a headset, and when to decode what was read.

Reads are frequent, so that no buffer fills and every break in the flow is seen. Decoding costs much the same for a
little as for a lot, so it waits for the end of each second.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.timeline import PAUSE_S, SampleClock
from ictalog_bridge.transports.base import READ_INTERVAL_S, Chunk

_LONGEST_READ_S = 0.2
_LONGEST_WAIT_S = 1.1
# USB adapters and radios pass packets on in batches about this far apart.
_BATCH_S = 0.02
# Against rounding: a second that is one sample short must not wait for the next one.
_MARGIN_SAMPLES = 1


class Reads(NamedTuple):
    """What some reads gave, with no pause between them, and when the first and the last were made."""

    chunks: list[Chunk]
    first_s: float
    last_s: float


def next_wait_s(clock: SampleClock, beat_index: float | None, end_index: int, now_s: float) -> float:
    """The listener's seconds end at `beat_index` and every second from there. It has samples up to `end_index`."""
    if beat_index is None:
        return READ_INTERVAL_S
    beat_index += _MARGIN_SAMPLES
    due_s = clock.monotonic_at(beat_index + (math.floor((end_index - beat_index) / clock.rate_hz) + 1) * clock.rate_hz)
    return READ_INTERVAL_S if due_s is None else min(max(due_s - now_s, 0) + _BATCH_S, _LONGEST_WAIT_S)


def read_for(wait_s: float, read: Callable[[float], list[Chunk]], monotonic: Callable[[], float]) -> Iterator[Reads]:
    """Read until `wait_s` has passed, or a read is empty or late. Such a read comes apart from the others."""
    first_s = last_s = monotonic()
    ends_s = last_s + wait_s
    gathered: list[Chunk] = []
    while True:
        try:
            chunks, now_s = read(min(ends_s - last_s, _LONGEST_READ_S)), monotonic()
        except HeadsetError:
            yield Reads(gathered, first_s, last_s)
            raise
        if not chunks or now_s - last_s > PAUSE_S:
            if gathered:
                yield Reads(gathered, first_s, last_s)
            yield Reads(chunks, now_s, now_s)
            return
        first_s = first_s if gathered else now_s
        last_s = now_s
        gathered += chunks
        if now_s >= ends_s or wait_s <= READ_INTERVAL_S:
            yield Reads(gathered, first_s, last_s)
            return
