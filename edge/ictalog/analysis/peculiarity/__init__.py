"""Moments unlike the rest, by peculiarity oriented mining (Motomura and others). The manual has the method."""

import math
from dataclasses import dataclass, field

import numpy as np

from ictalog.analysis.peculiarity.context import in_context
from ictalog.analysis.peculiarity.moments import Moment, MomentTracker
from ictalog.analysis.peculiarity.views import DEVIATIONS, EXPONENT, FEWEST_FOR_SPACE, WARM_UP_S, WINDOW_S, ViewScorer
from ictalog.analysis.signal import channel_names, coverage_notes
from ictalog.arrays import Floats
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording

__all__ = ["Moment", "Peculiarity", "find_peculiar"]

MOST_PER_MINUTE = 50.0
_MOST_COLUMNS = 300


@dataclass(frozen=True, eq=False, kw_only=True)
class Peculiarity:
    """Moments worth a look, clean ones first and then artefact. Having none means nothing if `usable_s` is 0."""

    intervals: tuple[Moment, ...]
    duration_s: float
    usable_s: float
    notes: tuple[str, ...]
    labels: tuple[str, ...]
    heat: Floats = field(repr=False)
    """The highest score of each channel in each `heat_step_s`; NaN where it could not be judged."""
    heat_step_s: int


def find_peculiar(
    recording: Recording,
    *,
    exponent: float = EXPONENT,
    deviations: float = DEVIATIONS,
    window_s: int = WINDOW_S,
    most_per_minute: float = MOST_PER_MINUTE,
) -> Peculiarity:
    """Score each sample's potential and slope against its channel's past and against the other channels."""
    if not 0 < most_per_minute <= 6000:
        raise IctalogError(f"A list of {most_per_minute:g} moments a minute makes no sense. Try {MOST_PER_MINUTE:g}.")
    labels = channel_names(recording)
    duration_s = recording.span_s
    scorer = ViewScorer(len(labels), exponent, deviations, window_s)
    tracker = MomentTracker(labels, math.ceil(most_per_minute * duration_s / 60))
    step_s = max(1, math.ceil(duration_s / _MOST_COLUMNS))
    heat = np.full((len(labels), max(1, math.ceil(duration_s / step_s))), np.nan)
    usable_s = 0
    channel_usable_s = np.zeros(len(labels), int)
    for context in in_context(recording, labels, scorer):
        tracker.push(context)
        second, scores, judged, *_ = context.now
        if judged.any():
            usable_s += 1
            channel_usable_s += judged
            column = heat[:, min(second // step_s, heat.shape[1] - 1)]
            np.fmax(column, scores.max(axis=(0, 2)), out=column, where=judged)
    intervals = tracker.ranked()
    notes = [*recording.notes, *coverage_notes(labels, channel_usable_s.tolist(), duration_s - WARM_UP_S)]
    if 0 < np.count_nonzero(channel_usable_s) < FEWEST_FOR_SPACE:
        notes.append(f"With fewer than {FEWEST_FOR_SPACE} usable channels, each is compared only with its own past.")
    if tracker.count > len(intervals):
        notes.append(f"Of {tracker.count} peculiar moments, the first {len(intervals)} are listed.")
    return Peculiarity(
        intervals=intervals,
        duration_s=duration_s,
        usable_s=float(usable_s),
        notes=tuple(notes),
        labels=labels,
        heat=heat,
        heat_step_s=step_s,
    )
