"""What cheap hardware does to a signal at its own rate. Each changes microvolts shaped (channels, samples) in place."""

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.filters import MAINS_HZ
from ictalog_training.scenes.signals import band_noise, log_uniform


def _wander(rng: Generator, count: int, rate_hz: int, every_s: float) -> Floats:
    points = rng.standard_normal(int(count / rate_hz / every_s) + 2)
    return np.asarray(np.interp(np.arange(count) / rate_hz / every_s, np.arange(len(points)), points))


def _mains_phase(rng: Generator, count: int, rate_hz: int) -> Floats:
    frequency_hz = rng.choice(MAINS_HZ) + rng.normal(0, 0.1) + 0.03 * _wander(rng, count, rate_hz, 10)
    return np.asarray(np.cumsum(frequency_hz) / rate_hz % 1 * 2 * np.pi, np.float32)


def add_hum(rng: Generator, uv: Floats, rate_hz: int, moved_from: int | None) -> None:
    """From sample `moved_from` on, the electrodes shift, and the hum swells and wavers with them."""
    count = uv.shape[1]
    size_uv = log_uniform(rng, 8, 600) * np.exp(rng.uniform(0.03, 0.2) * _wander(rng, count, rate_hz, 3))
    if moved_from is not None:
        wavering = rng.uniform(0.1, 0.6) * _wander(rng, count - moved_from, rate_hz, log_uniform(rng, 0.3, 3))
        size_uv[:moved_from] /= log_uniform(rng, 1.5, 12)
        size_uv[moved_from:] *= np.exp(wavering)
    uv += rng.uniform(0.1, 1, (len(uv), 1)) * size_uv * np.sin(_mains_phase(rng, count, rate_hz))


def loosen(rng: Generator, uv: Floats, rate_hz: int, start: int) -> None:
    """An electrode or two pick up hum so strong that it is distorted, and sampling folds its harmonics."""
    phase = _mains_phase(rng, uv.shape[1] - start, rate_hz)
    for row in rng.choice(len(uv), rng.choice([1, 1, 2])):
        drive = log_uniform(rng, 1, 15) * np.exp(0.2 * _wander(rng, len(phase), rate_hz, 3))
        wave = np.tanh(drive * (np.sin(phase) + rng.uniform(0, 0.8) * np.sin(2 * phase + rng.uniform(0, 6.3)) + 0.3))
        uv[row, start:] += log_uniform(rng, 40, 900) * wave


def dry_out(rng: Generator, uv: Floats, rate_hz: int) -> None:
    """Some electrodes touch poorly all along, so they hiss and hum. The others still see the brain."""
    count = uv.shape[1]
    hum = np.sin(_mains_phase(rng, count, rate_hz))
    for row in rng.choice(len(uv), rng.integers(1, len(uv) // 2 + 2), replace=False):
        hiss = band_noise(rng, (1, count), rng.uniform(10, 60), rng.uniform(15, 60), rate_hz)[0]
        swell = np.exp(rng.uniform(0, 0.5) * _wander(rng, count, rate_hz, log_uniform(rng, 1, 10)))
        uv[row] += log_uniform(rng, 8, 200 if len(uv) > 1 else 30) * swell * (hiss + rng.uniform(0, 2) * hum)


def wrap_around(uv: Floats, rail_uv: float) -> None:
    """Some converters overflow, so that what passes one limit comes back at the other."""
    uv[:] = (uv + rail_uv) % (2 * rail_uv) - rail_uv


def lose_packets(rng: Generator, uv: Floats, rate_hz: int) -> None:
    """Now a few short ones all along, now one dropout of a second or so."""
    count = uv.shape[1]
    if rng.random() < 0.3:
        packet = rate_hz // 20
        uv[:, np.repeat(rng.random(count // packet + 1) < 0.02, packet)[:count]] = np.nan
    else:
        start = rng.integers(count)
        uv[:, start : start + int(rng.uniform(0.3, 2) * rate_hz)] = np.nan
