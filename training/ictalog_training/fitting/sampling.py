"""Draws the labelled windows that a classifier learns from."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Bools, Floats, Ints
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import Example

_ROWS_A_SCENE = 80
_SHARES = {Kind.SEIZURE: 1.3, Kind.SHAM: 2, Kind.CONVULSION: 0.5}
# With so few derivations nothing tells a seizure that clips from movement, so there an artefact never counts as one.
# Movement misleads there far more often than a sham does.
_FEW_DERIVATIONS = 3
_SHARES_WITH_FEW = {Kind.SEIZURE: 1.3, Kind.SIMULATED: 1.5, Kind.SHAM: 0.5, Kind.ARTEFACT: 2.5, Kind.CONVULSION: 0}
_ROWS_A_QUIET_SECOND = 0.6
# Until then a window holds mostly what came before the seizure.
FILLED_S = 3
_EARLY_S = 22


def draw(
    examples: Sequence[Example], most_rows: int, rng: Generator, shown: Sequence[Floats] | None = None
) -> tuple[Floats, Bools]:
    """Rows and labels. `shown` is a first model's probability for each window of each example.

    A seizure's label says when, not where. With `shown`, a seizure is drawn from the derivations and seconds
    that show it, and seizure-free EEG more from those that mislead.
    """
    counts = np.array([_row_count(example) for example in examples])
    counts = np.ceil(counts * min(1, most_rows / counts.sum())).astype(int)
    rows, labels = [], []
    for number, example in enumerate(examples):
        weights = _weights(example, None if shown is None else shown[number]).ravel()
        second, derivation = np.divmod(spread_over(weights, counts[number], rng), example.rows.shape[1])
        rows.append(example.rows[second, derivation])
        labels.append((example.into_s[second] > 0) & example.has_seizure)
    kept = rng.permutation(sum(map(len, labels)))[:most_rows]
    return np.concatenate(rows)[kept].astype(np.float32), np.concatenate(labels)[kept]


def spread_over(weights: Floats, count: int, rng: Generator) -> Ints:
    """`count` indices, each as often as its weight asks; none if there is no weight."""
    totals = np.cumsum(weights, dtype=float)
    if not totals[-1] > 0:
        return np.zeros(0, int)
    return np.asarray(np.searchsorted(totals, (np.arange(count) + rng.uniform(0.001, 0.999)) / count * totals[-1]))


def _row_count(example: Example) -> float:
    if example.kind == Kind.UNTOUCHED:
        return len(example.rows) * _ROWS_A_QUIET_SECOND
    return _ROWS_A_SCENE * (_SHARES_WITH_FEW if _has_few(example) else _SHARES).get(example.kind, 1)


def _has_few(example: Example) -> bool:
    return bool(example.usable.shape[1] <= _FEW_DERIVATIONS) and example.spoilt is not None


def _weights(example: Example, shown: Floats | None) -> Floats:
    into_s = example.into_s[:, None]
    weights = np.select([into_s <= 0, into_s <= _EARLY_S], [0.25, 1], 0.5) * example.usable
    if example.has_seizure:
        weights[((into_s > 0) & (into_s < FILLED_S))[:, 0]] = 0
        if example.spoilt is not None and _has_few(example):
            weights[example.spoilt & (into_s > 0)] = 0
        if example.huge is not None and example.kind == Kind.SEIZURE:
            # Or it would learn that the larger a signal is, the surer the seizure.
            weights[example.huge & (into_s > 0)] = 0
    # A sham that misleads is much like another patient's seizure, so it gets no extra weight.
    if shown is None or example.kind == Kind.SHAM:
        return np.asarray(weights)
    if not example.has_seizure:
        return np.asarray(weights * (0.1 + shown))
    padded = np.pad(shown * example.usable, ((2, 2), (0, 0)), mode="edge")
    steady = np.mean([padded[lag : lag + len(shown)] for lag in range(5)], axis=0)
    best = steady.max(axis=1, keepdims=True) + 1e-6
    return np.asarray(weights * np.where(into_s > 0, np.square(steady / best) * np.minimum(1, 2 * best), 0.5))
