"""Fits the network that turns pooled evidence into one score a second."""

from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Floats
from ictalog_training.fitting.classifiers import fit_network
from ictalog_training.fitting.export import export_classifier
from ictalog_training.fitting.sampling import FILLED_S, spread_over
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import Example

_ROWS_A_SCENE = 16
_SHARES = {Kind.SHAM: 1.6, Kind.UNTOUCHED: 6, Kind.CONVULSION: 0.3, Kind.SIMULATED: 0.3}
_LEAD_S = 8
# Only a seizure's first seconds count, so that it learns to decide early.
_EARLY_S = 24
# An alarm depends on a scene's highest score alone, so each round draws more from the seconds that score highest.
_ODDS_POWERS = (0, 2, 2)
# Fitted to hard seconds, the network is never sure. Steeper odds let an event end when its score falls.
_STEEPNESS = 3
_CHECKED_ROWS = 2000


def fit_second_stage(examples: Sequence[Example], pooled: Sequence[Floats], seed: int) -> bytes:
    rng = np.random.default_rng(seed)
    rows = np.concatenate(pooled)
    labels = np.concatenate([(example.into_s > 0) & example.has_seizure for example in examples])
    edges = np.cumsum([0, *map(len, pooled)])
    counted = np.concatenate([_counted_seconds(example) for example in examples])
    shares = np.array([_SHARES.get(example.kind, 1) for example in examples])
    odds = np.ones(len(rows))
    for power in _ODDS_POWERS:
        weights = counted * odds**power
        weights *= np.repeat(shares / (np.add.reduceat(weights, edges[:-1]) + 1e-30), np.diff(edges))
        chosen = rng.permutation(spread_over(weights, _ROWS_A_SCENE * len(examples), rng))
        network = fit_network(rows[chosen], labels[chosen], seed, (16,), alpha=0.02, steps=900)
        calm, seizure = network.predict_proba(rows).astype(float).T
        odds = (seizure + 1e-4) / (calm + 1e-4)
    network[-1].coefs_[-1] *= _STEEPNESS
    network[-1].intercepts_[-1] *= _STEEPNESS
    return export_classifier(network, rows[:: 1 + len(rows) // _CHECKED_ROWS])


def _counted_seconds(example: Example) -> Floats:
    into_s = example.into_s
    counted = (into_s > FILLED_S) & (into_s <= _EARLY_S) if example.has_seizure else into_s > -_LEAD_S
    return np.asarray(counted & example.usable.any(axis=1), float)
