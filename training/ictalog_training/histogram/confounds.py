"""Warns when something other than the EEG tells the classes apart."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date

import numpy as np

from ictalog_training.histogram.tasks import Task

# The share of one class that would have to change for the two to match.
_LARGEST_DIFFERENCE = 0.4
_MOSTLY_EARLIER = 0.9
_FEWEST_FOR_ORDER = 5
_Known = list[tuple[str, Hashable]]


def confounds(task: Task) -> Iterator[str]:
    def by_class(values: Sequence[Hashable]) -> tuple[_Known, _Known]:
        """Each person counts once for each value that they have."""
        kept = {each for each in zip(task.truth.tolist(), task.people, values, strict=True) if each[2]}
        negative, positive = ([(person, value) for truth, person, value in kept if truth == is_] for is_ in (0, 1))
        return negative, positive

    days = by_class([example.day for example in task.examples])
    for what, differs in (
        ("equipment", _differ(*by_class([example.equipment.channels for example in task.examples]))),
        ("rate", _differ(*by_class([example.equipment.rate_hz for example in task.examples]))),
        ("recording day", _differ(*_shared_days(*days)) or _one_after_the_other(*days)),
    ):
        if differs:
            yield (
                f"{task.positive} and {task.negative} differ in {what}, so the model may have learnt that instead, "
                "and its score may mean nothing. Record both kinds alike, and on the same days."
            )


def _differ(negative: _Known, positive: _Known) -> bool:
    if not (negative and positive):
        return False
    first, second = (Counter(value for _, value in each) for each in (negative, positive))
    overlap = sum(min(first[value] / len(negative), second[value] / len(positive)) for value in first)
    return 1 - overlap >= _LARGEST_DIFFERENCE


def _shared_days(negative: _Known, positive: _Known) -> tuple[_Known, _Known]:
    """A day on which only one person was recorded says nothing of anyone else, so all such days count as one."""
    people = Counter(day for _, day in {*negative, *positive})
    first, second = ([(who, day if people[day] > 1 else None) for who, day in each] for each in (negative, positive))
    return first, second


def _one_after_the_other(negative: _Known, positive: _Known) -> bool:
    first, second = ([day.toordinal() for _, day in each if isinstance(day, date)] for each in (negative, positive))
    if min(len(first), len(second)) < _FEWEST_FOR_ORDER:
        return False
    order = np.sign(np.subtract.outer(first, second))
    return bool(max(np.mean(order > 0), np.mean(order < 0)) >= _MOSTLY_EARLIER)
