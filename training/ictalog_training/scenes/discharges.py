"""Simulated seizure rhythms. Two dozen patients show few of the forms that a seizure can take."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import POSITIONS, Site
from ictalog_training.scenes.signals import RATE_HZ, band_noise, field, log_uniform


def discharge(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """A rhythm that changes pace, grows and spreads, in multiples of the background's size."""
    time_s = np.arange(count) / RATE_HZ
    spiky = rng.random() < 0.6
    first_hz = log_uniform(rng, 2.5, 5) if spiky else log_uniform(rng, 2, 9)
    slowing = log_uniform(rng, 1.2, 2.2) ** (1 if rng.random() < 0.85 else -0.6)
    # Generalised spike-wave can be nearly as steady as a machine, and very large.
    steady = spiky and rng.random() < 0.5
    wavering = rng.uniform(0, 0.3) if steady else 1
    slowing **= wavering
    pace_hz = first_hz * slowing ** (np.exp(-time_s / rng.uniform(6, 25)) - 1)
    pace_hz = pace_hz * np.exp(
        wavering * rng.uniform(0.04, 0.16) * band_noise(rng, (1, count), 0, rng.uniform(0.3, 1.5))
    )
    phase = 2 * np.pi * np.cumsum(pace_hz) / RATE_HZ + rng.normal(0, 0.8, (3, 1))
    wave = np.sin(phase) + rng.uniform(0, 0.6) * np.sin(2 * phase + rng.uniform(0, 6.3))
    if spiky:
        sharpness = 1 / np.square(2 * np.pi * first_hz * rng.uniform(0.007, 0.03))
        wave += (
            rng.choice([-1, 1]) * rng.uniform(0.8, 3) * np.exp(sharpness * (np.cos(phase + rng.uniform(0, 6.3)) - 1))
        )
    wave = wave * np.exp(wavering * rng.uniform(0.1, 0.45) * band_noise(rng, wave.shape, 0, rng.uniform(0.3, 1.5)))
    wave += wavering * rng.uniform(0.1, 0.8) * band_noise(rng, wave.shape, first_hz / 2, first_hz)
    growth = np.minimum(1, (time_s + 1) / (rng.uniform(1, 10) * np.array([[1], [1.5], [2.5]])))
    focus = POSITIONS[sites[int(rng.integers(len(sites)))].electrode]
    gains = [
        field(rng, sites, tuple(focus + rng.normal(0, 0.2 * step, 2)), rng.uniform(0.3, 1)) / step for step in (1, 2, 3)
    ]
    rhythm = np.hstack(gains) @ (growth * wave)
    if steady:
        return np.asarray(
            log_uniform(rng, 5, 50) * (rhythm + rng.uniform(-1, 1, (len(sites), 1)) * wave[:1] * growth[:1]) / 2
        )
    if rng.random() < 0.4:
        # The muscles often join in.
        tension = np.clip((time_s - rng.uniform(0, 15)) / 4, 0, 1) * np.exp(0.3 * band_noise(rng, (1, count), 0, 0.5))
        rhythm += rng.uniform(0, 0.8, (len(sites), 1)) * tension * band_noise(rng, rhythm.shape, 45, 18)
    return np.asarray(log_uniform(rng, 3, 20) * rhythm)
