"""Spreads work over all cores."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from joblib import Parallel, delayed

from ictalog_training.feedback import progress

JOBS = -1
Item = TypeVar("Item")
Result = TypeVar("Result")


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item], description: str) -> list[Result]:
    results = Parallel(n_jobs=JOBS, return_as="generator")(delayed(work)(item) for item in items)
    return list(progress(results, description, len(items)))
