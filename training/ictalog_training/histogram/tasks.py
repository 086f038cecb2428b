"""Labelled EEG, arranged as one two-class task for each stage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path

import numpy as np

from ictalog.analysis.histogram import choose_stretch
from ictalog.analysis.histogram.counting import Counts, Sampling, count
from ictalog.analysis.histogram.familiarity import Equipment
from ictalog.analysis.histogram.model import roots_of
from ictalog.analysis.signal import Excerpt, as_bipolar
from ictalog.arrays import Bools, Floats
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording
from ictalog_training.histogram.labels import Label
from ictalog_training.parallel import parallel_map

Reader = Callable[[Path], Recording]


@dataclass(frozen=True, eq=False)
class Example:
    label: Label
    channels: tuple[str, ...]
    eeg: Excerpt
    equipment: Equipment
    day: date | str | None


@dataclass(frozen=True, eq=False)
class Task:
    """`name` is the column that it learns: condition or outcome."""

    name: str
    negative: str
    positive: str
    feature: str
    samplings: tuple[Sampling, ...]
    examples: list[Example]
    counts: list[list[Counts]]
    """For each example, one for each sampling."""
    left_out: list[Example]

    @property
    def sampling(self) -> Sampling:
        return self.samplings[0]

    @property
    def truth(self) -> Bools:
        return np.array([getattr(example.label, self.name) == self.positive for example in self.examples])

    @property
    def people(self) -> list[str]:
        return [example.label.person for example in self.examples]

    @property
    def rows(self) -> Floats:
        return np.array([roots_of(counts, self.feature) for counts in self.counts])


def load_example(label: Label, *, read: Reader, duration_s: float, limit_uv: float, bipolar: bool) -> Example:
    recording = read(label.path)
    try:
        eeg = choose_stretch(recording, label.start_s, min(duration_s, label.longest_s), limit_uv)
    except IctalogError as error:
        raise IctalogError(f"{label.path}: {error}") from error
    eeg, channels = as_bipolar(eeg, recording.labels) if bipolar else (eeg, recording.labels)
    return Example(label, channels, eeg, Equipment.of(recording, bipolar), _day(label, recording))


def _day(label: Label, recording: Recording) -> date | str | None:
    if label.day is None:
        return recording.start.date() if recording.start else None
    try:
        return date.fromisoformat(label.day)
    except ValueError:  # Any other spelling still tells which recordings share a day.
        return label.day


def count_each(eeg: Excerpt, samplings: Sequence[Sampling]) -> list[Counts]:
    return [count(eeg, sampling) for sampling in samplings]


def choose_classes(labels: Sequence[Label], name: str, positive: str | None, flag: str) -> tuple[str, str]:
    """The negative and the positive class. All but the positive count as one."""
    values = sorted({getattr(label, name) for label in labels} - {None})
    if len(values) < 2:
        raise IctalogError(f"The recordings hold fewer than two kinds of {name}. Add recordings of another.")
    matching = [value for value in values if value.casefold() == (positive or "").casefold()]
    if not matching:
        raise IctalogError(f"Say which {name} to look for with {flag}, as one of: {', '.join(values)}.")
    values.remove(matching[0])
    return values[0] if len(values) == 1 else f"not {matching[0]}", matching[0]


def make_task(
    examples: Sequence[Example], name: str, classes: tuple[str, str], feature: str, samplings: tuple[Sampling, ...]
) -> Task:
    counts = parallel_map(partial(count_each, samplings=samplings), [example.eeg for example in examples], "Counting")
    told = [index for index, each in enumerate(counts) if roots_of(each, feature) is not None]
    left_out = [example for index, example in enumerate(examples) if index not in told]
    task = Task(name, *classes, feature, samplings, [examples[i] for i in told], [counts[i] for i in told], left_out)
    for is_positive, value in enumerate(classes):
        people = {person for person, truth in zip(task.people, task.truth, strict=True) if truth == is_positive}
        if len(people) < 2:
            raise IctalogError(
                f"The {name} '{value}' has usable EEG from {len(people)} of the people. Leaving one person out "
                "takes at least 2 of each kind, and a figure worth trusting takes many more. Add recordings."
            )
    return task
