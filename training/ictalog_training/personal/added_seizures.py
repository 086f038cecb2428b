"""Simulated seizures laid on the wearer's own seizure-free EEG."""

from collections.abc import Iterator, Sequence

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import POSITIONS, Site, parse_labels
from ictalog.recordings.recording import Recording
from ictalog.simulation import seizure
from ictalog_training.personal.clips import ADDED_SEIZURE, ORDINARY, Clip
from ictalog_training.scenes.discharges import discharge
from ictalog_training.scenes.signals import RATE_HZ

_LEAD_S, _SEIZURE_S = 25, 30
# The end of the time before a false alarm may hold its beginning.
_CLEAR_OF_ALARM_S = 3
_TYPICAL_EVERY = 6


def added_seizures(calm: Sequence[Clip], count: int, rng: np.random.Generator) -> Iterator[Clip]:
    """Made one at a time, to spare a small computer's memory. There are none if no clip has enough quiet EEG."""
    roomy = [clip for clip in calm if _quiet_s(clip) >= _LEAD_S]
    for number in range(count if roomy else 0):
        clip = roomy[number % len(roomy)]
        labels, rate_hz = clip.recording.labels, clip.recording.rate_hz
        uv = _quiet_uv(clip, rng)
        if number % _TYPICAL_EVERY:
            added = _varied(labels, rate_hz, rng)
        else:
            added = rng.uniform(0.4, 1.2) * seizure(labels, rate_hz, _SEIZURE_S, int(rng.integers(2**31)))
        uv[:, -added.shape[1] :] += added
        yield Clip(clip.name, ADDED_SEIZURE, Recording.from_array(uv, labels, rate_hz), _LEAD_S, _SEIZURE_S)


def _quiet_s(clip: Clip) -> float:
    return clip.recording.span_s if clip.kind == ORDINARY else clip.onset_s - _CLEAR_OF_ALARM_S


def _quiet_uv(clip: Clip, rng: np.random.Generator) -> Floats:
    """A stretch that is too short goes on backwards, which leaves no jump."""
    rate_hz = clip.recording.rate_hz
    quiet = clip.recording.to_array()[:, : int(_quiet_s(clip) * rate_hz)]
    length = round((_LEAD_S + _SEIZURE_S) * rate_hz)
    start = int(rng.integers(max(1, quiet.shape[1] - length)))
    return np.pad(quiet[:, start : start + length], ((0, 0), (0, max(0, length - quiet.shape[1]))), "reflect")


def _varied(labels: Sequence[str], rate_hz: float, rng: np.random.Generator) -> Floats:
    sites = [site or Site(str(rng.choice(list(POSITIONS)))) for site in parse_labels(labels)]
    uv = rng.uniform(6, 18) * discharge(rng, sites, _SEIZURE_S * RATE_HZ)
    return np.fft.irfft(np.fft.rfft(uv), round(_SEIZURE_S * rate_hz)) * rate_hz / RATE_HZ
