"""The muscle and movement of a simulated convulsion: stiffening, and then jerks that slow down."""

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog_training.scenes.signals import band_noise, log_uniform


def convulsion(rng: Generator, shape: tuple[int, int], rate_hz: int) -> Floats:
    """Microvolts to add to a seizure, from its onset."""
    time_s = np.arange(shape[1]) / rate_hz - rng.uniform(0, 6)
    jerking_s = np.maximum(time_s - rng.uniform(4, 18), 0)
    last_hz = rng.uniform(0.7, 1.5)
    pace_hz = last_hz + (rng.uniform(2.5, 6) - last_hz) * np.exp(-jerking_s / rng.uniform(6, 25))
    pace_hz *= np.exp(rng.uniform(0, 0.12) * band_noise(rng, (1, shape[1]), 0, 1, rate_hz)[0])
    since_jerk_s = np.cumsum(pace_hz) / rate_hz % 1 / pace_hz
    jerk = np.exp(-np.square(since_jerk_s / rng.uniform(0.06, 0.2)))
    jerking = np.minimum(jerking_s / rng.uniform(0.5, 5), 1)
    effort = np.clip(time_s / rng.uniform(0.5, 4), 0, 1) * (1 - jerking + jerking * jerk * rng.uniform(1, 2))
    muscle = effort * band_noise(rng, shape, rng.uniform(35, 70), rng.uniform(15, 35), rate_hz)
    jolts = jerking * np.sin(2 * np.pi * rng.uniform(1.5, 5) * since_jerk_s) * np.exp(-since_jerk_s / 0.2)
    sway = (time_s > 0) * band_noise(rng, shape, 0.5, rng.uniform(0.5, 2), rate_hz)
    muscle_gains = log_uniform(rng, 60, 500) * rng.uniform(0.5, 1.3, (shape[0], 1))
    jolt_gains = log_uniform(rng, 80, 1200) * rng.uniform(rng.choice([-1, 0.4]), 1, (shape[0], 1))
    return np.asarray(muscle_gains * muscle + jolt_gains * jolts + log_uniform(rng, 10, 250) * sway)
