"""SzCORE event scores of a model over a corpus, by person."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from timescoring.annotations import Annotation
from timescoring.scoring import EventScoring

from ictalog.arrays import Floats
from ictalog.detection.detector import Detector
from ictalog.detection.events import Event, EventTracker
from ictalog.detection.model import SENSITIVITIES, load_model
from ictalog.recordings.reader import read
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.parallel import parallel_map

SWEPT = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995)
_RESAMPLES = 2000
_DAY_S = 86400
_cached_model = lru_cache(maxsize=8)(load_model)

Level = str | float
"""A sensitivity's name, or a threshold."""


@dataclass(frozen=True)
class Tally:
    seizures: int = 0
    caught: int = 0
    false_alarms: int = 0
    recorded_s: float = 0
    usable_s: float = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))

    @property
    def figures(self) -> dict[str, float | None]:
        """None where there is nothing to divide by."""
        return {
            "sensitivity": _ratio(self.caught, self.seizures),
            "precision": _ratio(self.caught, self.caught + self.false_alarms),
            "f1": _ratio(2 * self.caught, self.caught + self.false_alarms + self.seizures),
            "false_alarms_a_day": _ratio(self.false_alarms * _DAY_S, self.recorded_s),
            "usable_fraction": _ratio(self.usable_s, self.recorded_s),
        }


@dataclass(frozen=True)
class Estimate:
    """The mean over people, with its 95% interval from resampling them."""

    mean: float
    low: float | None
    high: float | None


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def tally_corpus(jobs: Sequence[tuple[Labelled, Path]], sensitivity: str) -> dict[Level, dict[str, Tally]]:
    """Score each recording with its model folder, and give each person's tally at every level."""
    tallies: dict[Level, dict[str, Tally]] = defaultdict(lambda: defaultdict(Tally))
    results = parallel_map(_tally_recording, [(*job, sensitivity) for job in jobs], "Detecting")
    for (item, _), result in zip(jobs, results, strict=True):
        for level, tally in result.items():
            tallies[level][item.person] += tally
    return tallies


def _tally_recording(job: tuple[Labelled, Path, str]) -> dict[Level, Tally]:
    """The detector runs at one sensitivity. Its scores are then held against the other levels."""
    item, folder, sensitivity = job
    recording = read(item.path)
    model = _cached_model(folder)
    detector = Detector(recording.labels, recording.rate_hz, model=model, sensitivity=sensitivity)
    scores = [
        (reading.t_s, reading.score if reading.usable else None)
        for block in recording.blocks()
        for reading in detector.push(block.uv, block.start_index)
    ]
    tallies: dict[Level, Tally] = {}
    levels: tuple[Level, ...] = (*SENSITIVITIES, *SWEPT)
    for level in levels:
        tracker = EventTracker(model.threshold(level) if isinstance(level, str) else level)
        for t_s, score in scores:
            tracker.step(t_s, score)
        tallies[level] = tally_events(item, tracker.events) + Tally(usable_s=detector.usable_s)
    return tallies


def tally_events(item: Labelled, events: Sequence[Event]) -> Tally:
    length_s = max(1, int(item.duration_s))
    marked = sorted((seizure.onset_s, seizure.onset_s + seizure.duration_s) for seizure in item.seizures)
    found = [(event.onset_s, event.onset_s + event.duration_s) for event in events]
    scoring = EventScoring(Annotation(marked, 1, length_s), Annotation(found, 1, length_s))
    return Tally(scoring.refTrue, scoring.tp, scoring.fp, item.duration_s)


def summarise(people: Mapping[str, Tally], seed: int = 0) -> dict[str, Estimate | None]:
    figures = [tally.figures for tally in people.values()]
    return {
        name: _estimate(np.array([own[name] for own in figures if own[name] is not None]), seed)
        for name in Tally().figures
    }


def _estimate(values: Floats, seed: int) -> Estimate | None:
    if len(values) < 2:
        return Estimate(float(values[0]), None, None) if len(values) else None
    means = np.random.default_rng(seed).choice(values, (_RESAMPLES, len(values))).mean(axis=1)
    low, high = np.quantile(means, (0.025, 0.975)).tolist()
    return Estimate(float(values.mean()), low, high)
