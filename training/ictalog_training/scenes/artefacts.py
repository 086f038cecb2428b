"""Simulated things that are not seizures. Each gives microvolts shaped (channels, samples)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import Site
from ictalog_training.scenes.signals import RATE_HZ, band_noise, field, log_uniform

Artefact = Callable[[Generator, Sequence[Site], int], Floats]
_EYES = (0.0, 1.0)
_BACK = (0.0, -0.8)
_VERTEX = (0.0, 0.1)
_JAWS = ((-1.0, 0.1), (1.0, 0.1))


def pulse_train(rng: Generator, count: int, rate_hz: float, jitter: float, shape: Floats) -> Floats:
    """Copies of `shape`, `rate_hz` a second. Jitter 0 is clockwork."""
    steps = np.exp(jitter * rng.standard_normal(int(2 * count / RATE_HZ * rate_hz) + 2)) * RATE_HZ / rate_hz
    train = np.zeros(count + len(shape))
    for start in (np.cumsum(steps) - steps[0] * rng.random()).astype(int):
        if start < count:
            train[start : start + len(shape)] += shape * np.exp(0.6 * jitter * rng.standard_normal())
    return train[:count]


def any_gains(rng: Generator, sites: Sequence[Site]) -> Floats:
    gains = rng.uniform(rng.choice([-1, 0.3]), 1, (len(sites), 1))
    return np.asarray(gains * (rng.random(gains.shape) < rng.choice([0.3, 1, 1])))


def in_fits(rng: Generator, count: int) -> Floats:
    """A gain that comes and goes over seconds, as what people do seldom lasts."""
    level = band_noise(rng, (1, count), 0, log_uniform(rng, 0.05, 0.5)) + rng.uniform(-0.5, 0.8)
    return np.asarray(np.clip(log_uniform(rng, 1, 6) * level, 0.05, 1))


def interference(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """A motor or a power supply: one frequency, perhaps with harmonics."""
    phase = 2 * np.pi * log_uniform(rng, *((2, 7) if rng.random() < 0.5 else (1, 30))) * np.arange(count) / RATE_HZ
    if rng.random() < 0.5:
        phase = phase + rng.uniform(0, 2 * np.pi, (len(sites), 1))
    wave = np.sin(phase)
    fall = rng.uniform(0.7, 2)
    for harmonic in [[], [], [], [], [2, 3], [3, 5, 7], [2, 3, 4, 5, 6]][rng.integers(7)]:
        wave += np.sin(harmonic * phase) / harmonic**fall
    return np.asarray(log_uniform(rng, 10, 500) * any_gains(rng, sites) * wave)


def alpha(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """Closed eyes: waxing and waning around one frequency."""
    centre_hz = rng.uniform(7.8, 12.5)
    if rng.random() < 0.6:
        wave = band_noise(rng, (2, count), centre_hz, log_uniform(rng, 0.1, 0.8)) / 1.4
    else:
        swell = 1 + rng.uniform(0, 0.4) * band_noise(rng, (2, count), 0, 0.3)
        wave = swell * np.sin(2 * np.pi * centre_hz * np.arange(count) / RATE_HZ + [[0], [rng.uniform(0, 3)]])
    gains = [field(rng, sites, (side, _BACK[1]), rng.uniform(0.4, 1.5)) for side in (-0.3, 0.3)]
    return np.asarray(log_uniform(rng, 15, 130) * np.hstack(gains) @ wave)


def blinks(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    shape = np.hanning(int(rng.uniform(0.2, 0.5) * RATE_HZ)) ** rng.uniform(1, 2)
    train = pulse_train(rng, count, log_uniform(rng, 0.3, 3), rng.uniform(0, 0.4), shape)
    return log_uniform(rng, 80, 500) * field(rng, sites, _EYES, rng.uniform(0.2, 0.6)) * train


def pops(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """A loose electrode: sudden steps that die away."""
    shape = np.exp(-np.arange(2 * RATE_HZ) / RATE_HZ / log_uniform(rng, 0.03, 0.6))
    train = pulse_train(rng, count, log_uniform(rng, 0.15, 2), rng.uniform(0, 0.8), shape)
    loose = sites[int(rng.integers(len(sites)))].electrode
    gains = np.array([[(site.electrode == loose) - (site.against == loose)] for site in sites])
    return np.asarray(log_uniform(rng, 100, 2000) * gains * train)


def chewing(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    bites = pulse_train(rng, count, rng.uniform(0.9, 1.9), 0.12, np.hanning(int(rng.uniform(0.25, 0.5) * RATE_HZ)))
    gains = sum(np.abs(field(rng, sites, jaw, 0.5)) for jaw in _JAWS)
    muscle = band_noise(rng, (len(sites), count), 45, 18) + rng.uniform(-1, 1, (len(sites), 1))
    return np.asarray(log_uniform(rng, 20, 150) * gains * bites * muscle)


def walking(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    time_s = np.arange(RATE_HZ // 2) / RATE_HZ
    jolt = np.sin(2 * np.pi * rng.uniform(1.5, 5) * time_s) * np.exp(-time_s * rng.uniform(4, 10))
    steps = pulse_train(rng, count, rng.uniform(1.4, 2.2), 0.04, jolt)
    sway = band_noise(rng, (len(sites), count), 0.5, 0.8) * rng.uniform(0.05, 0.4)
    return np.asarray(log_uniform(rng, 30, 300) * any_gains(rng, sites) * (steps + sway))


def poor_contact(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    shape = (len(sites), count)
    noise = band_noise(rng, shape, 0, log_uniform(rng, 1, 60)) * np.exp(
        rng.random() * band_noise(rng, (1, count), 0, 0.3)
    )
    return np.asarray(log_uniform(rng, 15, 200) * any_gains(rng, sites) * noise)


def floating(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """Electrodes in the air: hum that overloads the amplifier and folds back as huge noise."""
    shape = (len(sites), count)
    noise = band_noise(rng, shape, rng.uniform(0, 40), log_uniform(rng, 3, 40))
    swell = np.exp(rng.random() * band_noise(rng, (1, count), 0, log_uniform(rng, 0.1, 2)))
    return np.asarray(np.clip(log_uniform(rng, 200, 1200) * any_gains(rng, sites) * noise * swell, -1000, 1000))


def sleep(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """Irregular slow waves, and spindles at the top of the head."""
    slow = log_uniform(rng, 15, 80) * band_noise(rng, (len(sites), count), 0.8, rng.uniform(0.7, 2))
    time_s = np.arange(int(rng.uniform(0.8, 2) * RATE_HZ)) / RATE_HZ
    spindle = np.sin(2 * np.pi * rng.uniform(11.5, 15) * time_s) * np.hanning(len(time_s))
    spindles = pulse_train(rng, count, rng.uniform(0.08, 0.25), 0.4, spindle)
    return np.asarray(slow + log_uniform(rng, 20, 80) * field(rng, sites, _VERTEX, 0.8) * spindles)


def high_passed(uv: Floats, corner_hz: float, rate_hz: float = RATE_HZ) -> Floats:
    """Through one capacitor, as in a cheap amplifier."""
    kept = np.exp(-2 * np.pi * corner_hz / rate_hz)
    return np.asarray(lfilter([kept, -kept], [1, -kept], uv - uv[..., :1]))


def movement(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """The headset shifts on the skin: large irregular swings, in fits or without a break."""
    centre_hz = rng.uniform(0, 3)
    shared = rng.random()
    swings = band_noise(rng, (len(sites) + 1, count), centre_hz, log_uniform(rng, 0.5 + centre_hz / 2, 4))
    swings *= np.exp(rng.uniform(0, 1) * band_noise(rng, (1, count), 0, log_uniform(rng, 0.1, 1)) - 0.3)
    uv = (
        log_uniform(rng, 60 if len(sites) == 1 else 120, 600)
        * any_gains(rng, sites)
        * (shared * swings[:1] + (1 - shared) * swings[1:])
    )
    return np.asarray(uv)


def overload(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """Movement that throws the amplifier's first stage from side to side. Each throw then dies away."""
    thrown = np.tanh(movement(rng, sites, count) / log_uniform(rng, 20, 300))
    return np.asarray(log_uniform(rng, 300, 1200) * high_passed(thrown, log_uniform(rng, 0.7, 4)))


def ringing(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """A knock, after which the whole headset swings for some seconds."""
    time_s = np.arange(10 * RATE_HZ) / RATE_HZ
    swing = np.sin(2 * np.pi * rng.uniform(2, 6) * time_s) * np.exp(-time_s / log_uniform(rng, 1, 6))
    knock = rng.uniform(2, 12) * np.sin(2 * np.pi * time_s / rng.uniform(0.3, 1.2)) * (time_s < rng.uniform(0.3, 1))
    train = pulse_train(rng, count, log_uniform(rng, 0.04, 0.2), 0.5, swing + knock)
    return np.asarray(log_uniform(rng, 80, 400) * rng.uniform(0.3, 1, (len(sites), 1)) * train)


def crackles(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """Brief fast bursts at odd times: static, or a twitch."""
    time_s = np.arange(-RATE_HZ // 4, RATE_HZ // 4) / RATE_HZ
    shape = np.cos(2 * np.pi * rng.uniform(25, 50) * time_s) * np.exp(-np.abs(time_s) / log_uniform(rng, 0.008, 0.06))
    train = pulse_train(rng, count, log_uniform(rng, 0.3, 2), rng.uniform(0.4, 1), shape)
    return np.asarray(log_uniform(rng, 50, 400) * any_gains(rng, sites) * train)


def tension(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """A frown or a set jaw."""
    effort = np.exp(rng.uniform(0.1, 0.8) * band_noise(rng, (1, count), 0, log_uniform(rng, 0.1, 1)))
    muscle = band_noise(rng, (len(sites), count), rng.uniform(20, 50), rng.uniform(10, 20))
    return np.asarray(log_uniform(rng, 8, 60) * any_gains(rng, sites) * effort * muscle)


def one_electrode(rng: Generator, sites: Sequence[Site], count: int) -> Floats:
    """One electrode rubs on the skin. A seizure would reach its neighbours too."""
    centre_hz = rng.uniform(0, 7)
    rubbing = band_noise(rng, (2, count), centre_hz, log_uniform(rng, 0.6, 6))
    rubbing += rng.uniform(0, 0.6) * band_noise(rng, (2, count), rng.uniform(0, 25), rng.uniform(1, 20))
    rubbing *= np.exp(rng.uniform(0, 0.6) * band_noise(rng, (2, count), 0, 0.3))
    shifted = [sites[row].electrode for row in rng.integers(len(sites), size=2)]
    gains = np.array([[(site.electrode == name) - (site.against == name) for name in shifted] for site in sites])
    return np.asarray(log_uniform(rng, 40, 700) * gains * [1, rng.random() < 0.4] @ rubbing)


MOVEMENTS: tuple[Artefact, ...] = (
    movement,
    movement,
    one_electrode,
    one_electrode,
    one_electrode,
    overload,
    ringing,
    walking,
)
ARTEFACTS: tuple[Artefact, ...] = (
    interference,
    interference,
    interference,
    alpha,
    alpha,
    blinks,
    blinks,
    pops,
    chewing,
    crackles,
    tension,
    *MOVEMENTS,
    poor_contact,
    floating,
    sleep,
)
