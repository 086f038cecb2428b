"""How far a match stands out from the EEG around it, once the channel's own rhythms are whitened away."""

import numpy as np

from ictalog.analysis.spikes.matching import Matcher, Matches
from ictalog.arrays import Bools, Floats

# The background is the EEG on both sides of a match, leaving out the match itself.
FLANKS = np.r_[-75:-10, 11:76]
_BACKGROUND_QUANTILE = 0.8
# Keeps the whitening from leaning on frequencies that an amplifier has filtered out.
_NOISE_FLOOR_UV = 2.0


def whitened_responses(uv: Floats, good: Bools, matcher: Matcher, matches: Matches) -> Floats:
    """For each match, how strongly its template answers at every sample of its channel. It is 1 at the match."""
    length = len(matcher.offsets)
    (rows, place) = np.unique(matches.row, return_inverse=True)
    padded = np.zeros((len(rows), uv.shape[1] + length - 1), np.float32)
    padded[:, -matcher.offsets[0] :][:, : uv.shape[1]] = uv[rows]
    covariance = np.array([np.correlate(channel, channel[: 1 - length]) for channel in padded.astype(float)])
    covariance /= np.count_nonzero(good[rows], axis=1)[:, None]
    covariance[:, 0] += _NOISE_FLOOR_UV**2
    lags = np.abs(matcher.offsets[:, None] - matcher.offsets)
    filters = np.linalg.solve(covariance[:, lags], matcher.waves.T[None]).astype(np.float32)
    pairs = list(zip(place.tolist(), matches.template.tolist(), strict=True))
    distinct = {(row, template): np.correlate(padded[row], filters[row, :, template]) for row, template in set(pairs)}
    responses = np.array([distinct[pair] for pair in pairs])
    at_match = responses[np.arange(len(place)), matches.sample] * np.sign(matches.gamma)
    return np.asarray(responses * (np.sign(matches.gamma) / np.maximum(at_match, 1e-9))[:, None])


def standout(responses: Floats, good: Bools, matches: Matches) -> Floats:
    around = matches.sample[:, None] + FLANKS
    sizes = np.abs(np.take_along_axis(responses, around, axis=1))
    return 1 / quantile(sizes, good[matches.row[:, None], around], _BACKGROUND_QUANTILE)


def quantile(sizes: Floats, good: Bools, share: float) -> Floats:
    """Of each row's good values. Several times quicker than nanquantile."""
    ordered = np.sort(np.where(good, sizes, np.inf), axis=1)
    return np.asarray(np.maximum(ordered[np.arange(len(ordered)), (share * good.sum(axis=1)).astype(int)], 1e-3))
