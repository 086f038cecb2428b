"""A recording as the analyses read it: filtered, at 100 Hz, with its bad seconds marked, and never all in memory."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.conditioner import Conditioner, Seconds
from ictalog.conditioning.electrodes import POSITIONS, parse_label, parse_labels
from ictalog.conditioning.filters import DELAY_S, RATE_HZ
from ictalog.conditioning.montage import hospital_montage
from ictalog.conditioning.quality import Quality, readable
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording

_DELAY = round(DELAY_S * RATE_HZ)
_MOSTLY_USABLE = 0.8


@dataclass(frozen=True, eq=False)
class Excerpt:
    """A stretch of filtered 100 Hz EEG on the recording's own clock. Its arrays are (channels, samples)."""

    start_s: float
    uv: Floats
    good: Bools
    """Where the signal is the brain's."""
    readable: Bools
    """Where it is a real trace, artefact included."""

    @property
    def duration_s(self) -> float:
        return float(self.uv.shape[1] / RATE_HZ)

    def with_gaps(self) -> Floats:
        """For drawing. A reader needs to see artefact too."""
        return np.where(self.readable, self.uv, np.nan)


def conditioned(recording: Recording) -> Iterator[Seconds]:
    conditioner = Conditioner(len(recording.labels), recording.rate_hz)
    for block in recording.blocks():
        yield from conditioner.push(block.uv, block.start_index)


def each_second(recording: Recording) -> Iterator[tuple[Floats, Ints]]:
    """Each second's (channels, samples), and each channel's `Quality` in it."""
    for seconds in conditioned(recording):
        yield from zip(seconds.uv, seconds.quality, strict=True)


def time_of(sample: float) -> float:
    """When a filtered sample, counted from the first, was recorded."""
    return round((sample - _DELAY) / RATE_HZ, 2)


def excerpts(recording: Recording, spans_s: Sequence[tuple[float, float]]) -> list[Excerpt]:
    """Cut out each (start, duration) in one pass. What lies outside the recording is not good."""
    cuts = []
    for start_s, duration_s in spans_s:
        shape = len(recording.labels), max(0, round(duration_s * RATE_HZ))
        cuts.append(Excerpt(round(start_s, 2), np.zeros(shape, np.float32), *np.zeros((2, *shape), bool)))
    firsts = [round(cut.start_s * RATE_HZ) + _DELAY for cut in cuts]
    last = max((first + cut.uv.shape[1] for first, cut in zip(firsts, cuts, strict=True)), default=0)
    for seconds in conditioned(recording):
        begin = seconds.first_s * RATE_HZ
        end = (seconds.first_s + len(seconds.uv)) * RATE_HZ
        for first, cut in zip(firsts, cuts, strict=True):
            samples = np.arange(max(first, begin), min(first + cut.uv.shape[1], end))
            second, within = np.divmod(samples - begin, RATE_HZ)
            cut.uv[:, samples - first] = seconds.uv[second, :, within].T
            cut.good[:, samples - first] = seconds.quality[second].T == Quality.GOOD
            cut.readable[:, samples - first] = readable(seconds.quality[second].T)
        if end >= last:
            break
    return cuts


def stretch(recording: Recording, start_s: float, duration_s: float) -> Excerpt:
    """One excerpt that a user asked for, cut short where the recording ends."""
    if not (math.isfinite(start_s) and (0 <= start_s < recording.span_s or start_s == 0)):
        raise IctalogError(
            f"The recording has no second {start_s:g}: it is {recording.span_s:g} s long. Give an earlier time."
        )
    return excerpts(recording, [(start_s, min(duration_s, recording.span_s - start_s))])[0]


def channel_names(recording: Recording) -> tuple[str, ...]:
    """The file's labels, with ' #2' after one that it has used before, so that results can be keyed by name."""
    seen = Counter[str]()
    names = []
    for label in recording.labels:
        seen[label] += 1
        names.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return tuple(names)


def as_bipolar(eeg: Excerpt, labels: Sequence[str]) -> tuple[Excerpt, tuple[str, ...]]:
    """Bipolar derivations and their names. Correlations depend on which share an electrode, so caps get one set."""
    montage = hospital_montage(labels)
    masks = (montage.usable(mask.T).T for mask in (eeg.good, eeg.readable))
    return Excerpt(eeg.start_s, montage.apply(eeg.uv[None])[0], *masks), montage.names


def channel_row(labels: Sequence[str], name: str) -> int:
    """Find a channel by its label in the file, or by any spelling of its electrodes."""
    if name in labels:
        return labels.index(name)
    site = parse_label(name)
    for row, (label, place) in enumerate(zip(labels, parse_labels(labels), strict=True)):
        if label.casefold() == name.casefold() or (site and site == place):
            return row
    raise IctalogError(f"The recording has no channel '{name}'. Choose one of: {', '.join(labels)}.")


def near_eyes(labels: Sequence[str]) -> Bools:
    """The forehead, or a Muse's ear sensors, whose reference is there. An unknown place might be either."""
    return np.array(
        [
            site is None or any(name and (POSITIONS[name][1] > 0.45 or name in ("TP9", "TP10")) for name in site)
            for site in parse_labels(labels)
        ]
    )


def best_start_s(merit: Floats, duration_s: float) -> float:
    """The start of the earliest run of seconds with the highest total merit."""
    length = min(math.ceil(duration_s), len(merit))
    totals = np.concatenate([[0], np.cumsum(merit, dtype=np.float64)])
    return float(np.argmax(np.round(totals[length:] - totals[: len(totals) - length], 6)))


def coverage_notes(labels: Sequence[str], usable_s: Sequence[float], duration_s: float) -> list[str]:
    """What a reader must know of the parts that were left out."""
    if not any(usable_s):
        return ["Could not tell: the recording is too short, or its signal too poor. Check the electrodes."]
    notes = []
    if skipped := [label for label, seconds in zip(labels, usable_s, strict=True) if not seconds]:
        notes.append(f"Left out for bad signal: {', '.join(skipped)}.")
    if max(usable_s) < _MOSTLY_USABLE * duration_s:
        notes.append(f"Only {max(usable_s) / duration_s:.0%} of the recording could be analysed.")
    return notes
