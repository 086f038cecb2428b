"""When to read a headset: seldom, since every read costs the same, but at once when a whole second is due."""

import math

from ictalog_bridge.timeline import SampleClock
from ictalog_bridge.transports.base import READ_INTERVAL_S

LONGEST_WAIT_S = 0.2
# USB adapters and radios pass packets on in batches about this far apart.
_BATCH_S = 0.02
# Against rounding: a second that is one sample short must not wait for the next slow read.
_MARGIN_SAMPLES = 1


def next_wait_s(clock: SampleClock, beat_index: float | None, end_index: int, now_s: float) -> float:
    """The listener's seconds end at `beat_index` and every second from there. It has samples up to `end_index`."""
    if beat_index is None:
        return READ_INTERVAL_S
    beat_index += _MARGIN_SAMPLES
    due_s = clock.monotonic_at(beat_index + (math.floor((end_index - beat_index) / clock.rate_hz) + 1) * clock.rate_hz)
    return READ_INTERVAL_S if due_s is None else min(max(due_s - now_s, 0) + _BATCH_S, LONGEST_WAIT_S)
