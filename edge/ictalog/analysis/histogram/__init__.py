"""The correlation histogram (Nishiyama and others). The manual's histogram page has the method."""

import os
from dataclasses import dataclass, replace

import numpy as np

from ictalog.analysis.histogram.counting import Sampling, count
from ictalog.analysis.histogram.familiarity import Equipment
from ictalog.analysis.histogram.model import HistogramModel, load_histogram_model
from ictalog.analysis.signal import Excerpt, as_bipolar, best_start_s, channel_names, conditioned, stretch
from ictalog.conditioning.quality import Quality
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording

__all__ = ["Histogram", "correlation_histogram"]

STRETCH_S, LONGEST_STRETCH_S = 120.0, 1200.0
_PAPER = Sampling()
_UNKNOWN_EQUIPMENT = (
    "This model does not say what equipment it was trained on, and on any other its label means nothing. "
    "Train it again to have that checked."
)


@dataclass(frozen=True, kw_only=True)
class Histogram:
    """Shares of snippet pairs in equal bins of r from -1 to 1. None means that it could not be told."""

    within: tuple[float, ...] | None
    between: tuple[float, ...] | None
    combined: tuple[float, ...] | None
    channels: tuple[str, ...]
    start_s: float
    duration_s: float
    snippet_s: float
    model: str | None = None
    label: str | None = None
    score: float | None = None
    """From 0 to 1; above 0.5 gives the positive label. It is not a probability."""
    outcome: str | None = None
    """A two-stage model's second label, given only after a positive first."""
    outcome_score: float | None = None
    notes: tuple[str, ...]


def correlation_histogram(
    recording: Recording,
    *,
    start_s: float | None = None,
    duration_s: float = STRETCH_S,
    snippet_s: float = _PAPER.snippet_s,
    bins: int = _PAPER.bins,
    draws: int = _PAPER.draws,
    limit_uv: float = _PAPER.limit_uv,
    seed: int = _PAPER.seed,
    bipolar: bool = False,
    model: str | os.PathLike[str] | HistogramModel | None = None,
) -> Histogram:
    """The histograms of one stretch: from `start_s`, or the cleanest. A model samples it as it was trained to."""
    sampling = Sampling(snippet_s=snippet_s, bins=bins, draws=draws, limit_uv=limit_uv, seed=seed)
    loaded = None if model is None else load_histogram_model(model)
    recorded = choose_stretch(recording, start_s, duration_s, limit_uv)
    eeg, names = as_bipolar(recorded, recording.labels) if bipolar else (recorded, channel_names(recording))
    counts = count(eeg, sampling)
    shares = {name: tuple(share.tolist()) for name, share in counts.shares().items()}
    notes = list(recording.notes)
    if not shares:
        notes.append(f"Could not tell: no channel has a few seconds of good signal under {limit_uv:g} µV.")
    elif skipped := [label for row, label in enumerate(names) if row not in counts.within]:
        notes.append(f"Left out for bad signal: {', '.join(skipped)}.")
    if shares and "between" not in shares:
        notes.append("Could not tell how channels agree: that takes two with good signal at the same time.")
    result = Histogram(
        within=shares.get("within"),
        between=shares.get("between"),
        combined=shares.get("combined"),
        channels=tuple(names[row] for row in counts.within),
        start_s=eeg.start_s,
        duration_s=eeg.duration_s,
        snippet_s=snippet_s,
        notes=tuple(notes),
    )
    if loaded is None:
        return result
    return _classified(result, recorded, recording, loaded)


def choose_stretch(recording: Recording, start_s: float | None, duration_s: float, limit_uv: float) -> Excerpt:
    if not 0 < duration_s <= LONGEST_STRETCH_S:
        raise IctalogError(f"A histogram covers up to {LONGEST_STRETCH_S:g} s, not {duration_s:g}. Choose a stretch.")
    if start_s is None and recording.span_s > duration_s:
        clean = [
            ((seconds.quality == Quality.GOOD) & (np.abs(seconds.uv).max(axis=-1) <= limit_uv)).mean(axis=1)
            for seconds in conditioned(recording)
        ]
        start_s = best_start_s(np.concatenate([np.zeros(0), *clean]), duration_s)
    return stretch(recording, start_s or 0.0, duration_s)


def _classified(result: Histogram, recorded: Excerpt, recording: Recording, model: HistogramModel) -> Histogram:
    result = replace(result, model=model.name)
    if model.equipment and not any(Equipment.of(recording, model.bipolar).is_like(each) for each in model.equipment):
        known = "; or ".join(map(str, model.equipment))
        return _noted(result, f"Could not tell: {model.name} was trained on other equipment. It knows {known}.")
    eeg = as_bipolar(recorded, recording.labels)[0] if model.bipolar else recorded
    first, *later = model.stages
    label, score, doubt = first.classify(eeg)
    if label is None:
        return _noted(result, f"Could not tell: for {model.name}, {doubt}.")
    result = replace(result, label=label, score=score)
    if later and label == first.positive:
        outcome, outcome_score, doubt = later[0].classify(eeg)
        result = replace(result, outcome=outcome, outcome_score=outcome_score)
        result = _noted(result, doubt and f"Could not tell the outcome: for {model.name}, {doubt}.")
    return _noted(_noted(result, "" if model.equipment else _UNKNOWN_EQUIPMENT), model.caution)


def _noted(result: Histogram, note: str) -> Histogram:
    return replace(result, notes=(*result.notes, note)) if note else result
