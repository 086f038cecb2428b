"""The paper's baseline: five indices of each channel pair's cross-correlation."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ictalog.analysis.signal import Excerpt
from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog_training.histogram.tasks import Example

# Over all lags the indices would mostly tell the recording's length.
LONGEST_LAG = 5 * RATE_HZ


def pair_indices(eeg: Excerpt, limit_uv: float) -> Floats:
    """For each pair: peak value, its lag, centroid, equivalent width and mean square abscissa. NaN for a bad pair.

    They are taken of the correlation's magnitude, since the signed sum of a filtered signal's is next to zero.
    """
    uv = np.where(eeg.good & (np.abs(eeg.uv) <= limit_uv), eeg.uv, 0).astype(np.float64)
    size = 1 << (uv.shape[1] + LONGEST_LAG).bit_length()
    spectra = np.fft.rfft(uv, size)
    norms = np.linalg.norm(uv, axis=1)
    lags = np.arange(-LONGEST_LAG, LONGEST_LAG + 1)
    lags_s = lags / RATE_HZ
    rows = []
    for a, b in combinations(range(len(uv)), 2):
        if not norms[a] * norms[b]:
            rows.append([np.nan] * 5)
            continue
        r = np.abs(np.fft.irfft(spectra[a] * spectra[b].conj(), size)[lags]) / (norms[a] * norms[b])
        total = max(r.sum(), 1e-12)
        width_s = total / max(r.max(), 1e-12) / RATE_HZ
        rows.append([r.max(), lags_s[r.argmax()], lags_s @ r / total, width_s, lags_s**2 @ r / total])
    return np.array(rows).reshape(-1, 5)


def baseline_rows(examples: Sequence[Example], limit_uv: float) -> tuple[Floats, str]:
    """The features, and their layout. The paper's layout needs the same channels in every recording."""
    indices = [pair_indices(example.eeg, limit_uv) for example in examples]
    if len({example.channels for example in examples}) == 1 and len(indices[0]):
        return np.nan_to_num(np.array(indices).reshape(len(indices), -1)), "each pair"
    kept = [pairs[~np.isnan(pairs[:, 0])] for pairs in indices]
    pooled = [np.r_[pairs.mean(axis=0), pairs.std(axis=0)] if len(pairs) else np.zeros(10) for pairs in kept]
    return np.array(pooled), "mean and deviation over pairs"
