"""Each scored second with what is needed to tell artefact: the seconds beside it, and its spike candidates."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ictalog.analysis.peculiarity.views import ViewScorer
from ictalog.analysis.signal import each_second, time_of
from ictalog.analysis.spikes.search import LONGEST_WAIT_S, SpikeSearch
from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.quality import Quality, readable
from ictalog.recordings.recording import Recording


class Scored(NamedTuple):
    second: int
    scores: Floats
    """(views, channels, samples). Artefact is scored too."""
    judged: Bools
    """The channels that are good and have a threshold."""
    uv: Floats
    good: Bools


class InContext(NamedTuple):
    before: Scored
    now: Scored
    after: Scored
    spike_times_s: list[float]


def in_context(recording: Recording, labels: Sequence[str], scorer: ViewScorer) -> Iterator[InContext]:
    """Seconds are held back until the spike search has been through them."""
    search = SpikeSearch(labels)
    held = deque[Scored]()
    spike_times_s = deque[float]()

    def release() -> InContext:
        before = held.popleft()
        now = held[0]
        while spike_times_s and spike_times_s[0] < time_of(before.second * RATE_HZ):
            spike_times_s.popleft()
        return InContext(before, now, held[min(1, len(held) - 1)], list(spike_times_s))

    for second, (uv, quality) in enumerate(each_second(recording)):
        good = quality == Quality.GOOD
        scores, has_threshold = scorer.push(uv, good)
        held.append(Scored(second, scores * readable(quality)[:, None], has_threshold & good, uv, good))
        spike_times_s += (found.spike.time_s for found in search.push(uv, good))
        if len(held) > LONGEST_WAIT_S + 2:
            yield release()
    spike_times_s += (found.spike.time_s for found in search.finish())
    while len(held) > 1:
        yield release()
