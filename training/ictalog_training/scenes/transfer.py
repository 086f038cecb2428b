"""Moves EEG from the electrodes that recorded it to any others."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import POSITIONS, Site

_ELECTRODES = list(POSITIONS)
_PLACES = np.array(list(POSITIONS.values()))
# Scalp potentials this far apart (the head's radius is 1) are taken to be mostly unrelated.
_CORRELATION_LENGTH = 0.9


def _weights(sites: Sequence[Site]) -> Floats:
    """Each channel as a sum of potentials. The last column is a shared reference in an unknown place."""
    weights = np.zeros((len(sites), len(_ELECTRODES) + 1))
    for row, site in enumerate(sites):
        weights[row, _ELECTRODES.index(site.electrode)] += 1
        weights[row, _ELECTRODES.index(site.against) if site.against else -1] -= 1
    return weights


@lru_cache(maxsize=256)
def transfer_matrix(recorded: tuple[Site, ...], wanted: tuple[Site, ...]) -> Floats:
    """The best linear estimate of `wanted` from `recorded` (kriging), exact where they determine it."""
    covariance = np.zeros((len(_ELECTRODES) + 1,) * 2)
    covariance[:-1, :-1] = np.exp(-np.linalg.norm(_PLACES[:, None] - _PLACES, axis=-1) / _CORRELATION_LENGTH)
    covariance[-1, -1] = 1
    source, target = _weights(recorded), _weights(wanted)
    return np.asarray(target @ covariance @ source.T @ np.linalg.pinv(source @ covariance @ source.T, 1e-9))


@lru_cache(maxsize=256)
def determines(recorded: tuple[Site, ...], wanted: tuple[Site, ...]) -> float:
    """The share of `wanted` that follows exactly from `recorded`, with nothing estimated."""
    error = transfer_matrix(recorded, wanted) @ _weights(recorded) - _weights(wanted)
    return float(np.mean(np.abs(error).max(axis=1) < 1e-6))
