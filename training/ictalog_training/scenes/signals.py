"""What simulated signals are made of. It needs only numpy, so that tuning on a Pi can use it."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import POSITIONS, Site

RATE_HZ = 128


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def field(rng: Generator, sites: Sequence[Site], centre: tuple[float, float], reach: float) -> Floats:
    """How strongly each channel picks up a source at `centre`, as a column whose largest value is 1."""
    ends = sorted({name for site in sites for name in site if name})
    distance = np.linalg.norm(np.array([POSITIONS[name] for name in ends]) - centre, axis=1)
    weights = dict(zip(ends, np.exp(-distance / reach) * rng.uniform(0.6, 1.4, len(ends)), strict=True))
    reference = rng.choice([0, rng.uniform(0, max(weights.values()))])
    column = np.array([[weights[site.electrode] - weights.get(site.against or "", reference)] for site in sites])
    return np.asarray(column / (np.abs(column).max() + 1e-9))


def band_noise(
    rng: Generator, shape: tuple[int, int], centre_hz: float, width_hz: float, rate_hz: int = RATE_HZ
) -> Floats:
    padded = -(-shape[1] // 1024) * 1024
    response = np.exp(-0.5 * np.square((np.fft.rfftfreq(padded, 1 / rate_hz) - centre_hz) / width_hz))
    spectrum = rng.standard_normal((shape[0], 2 * len(response)), np.float32).view(np.complex64)
    noise = np.fft.irfft(spectrum * response.astype(np.float32))[:, : shape[1]]
    return np.asarray(noise / np.sqrt(np.square(noise).mean()))
