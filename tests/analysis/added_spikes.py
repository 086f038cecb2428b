"""Spikes, heartbeats and their fields, to add to real EEG. No EEG with labelled spikes is at hand."""

from typing import NamedTuple

import numpy as np

from ictalog.conditioning.electrodes import POSITIONS, parse_labels

RATE_HZ = 256


def _bump(t, centre, spread):
    return np.exp(-0.5 * ((t - centre) / spread) ** 2)


# For measuring. Time is in widths of the main phase. None of these is the built-in template.
SHAPES = {
    "triangles": lambda t, _: np.interp(t, [-1, -0.7, -0.4, 0, 0.6, 1, 1.8], [0, -0.15, 0, 1, 0, -0.5, 0]),
    "Ricker": lambda t, _: (1 - (2 * t) ** 2) * np.exp(-0.5 * (2 * t) ** 2),
    "one phase": lambda t, _: _bump(t, 0, 0.3),
    "two phases": lambda t, _: _bump(t, 0, 0.25) - 0.7 * _bump(t, 0.65, 0.3),
    "spike and wave": lambda t, w: _bump(t, 0, 0.25) - 0.3 * _bump(t, 0.7, 0.3) + 0.6 * _bump(t * w, w + 0.13, 0.06),
}


class Added(NamedTuple):
    time_s: float
    row: int


def measuring_wave(t, rng):
    width_s = rng.uniform(0.02, 0.07)
    return SHAPES[rng.choice(list(SHAPES))](t / width_s, width_s)


def fitting_wave(t, rng):
    """For fitting: a main phase with flanks of any steepness, perhaps smaller phases, and perhaps a slow wave."""
    rise_s = np.exp(rng.uniform(np.log(0.004), np.log(0.022)))
    fall_s = rise_s * rng.uniform(0.85, 1.5)
    wave = np.exp(-0.5 * np.abs(t / np.where(t < 0, rise_s, fall_s)) ** rng.uniform(1.5, 2.2))
    wave -= max(rng.uniform(-0.25, 0.45), 0) * _bump(t, -rng.uniform(2, 3) * rise_s, rise_s)
    wave -= max(rng.uniform(-0.2, 0.8), 0) * _bump(t, rng.uniform(2.2, 3.2) * fall_s, rng.uniform(0.9, 1.8) * fall_s)
    wave /= wave.max()
    if rng.random() < 0.6:
        size = rng.uniform(0.2, 0.9) * rng.choice([1, 1, -1])
        wave += size * _bump(t, 3 * fall_s + rng.uniform(0.09, 0.19), rng.uniform(0.035, 0.075))
    return wave


def one_channel(labels, row, _):
    return np.arange(len(labels)) == row


def focal(labels, row, rng, reaches=(0.25, 0.55)):
    """A field that fades with distance from `row`, as each channel sees it. The largest is 1."""
    sites, reach = parse_labels(labels), rng.uniform(*reaches)
    if sites[row] is None:
        return one_channel(labels, row, rng)

    def potential(name):
        return _bump(np.linalg.norm(np.subtract(POSITIONS[name], POSITIONS[sites[row].electrode])), 0, reach)

    field = np.array([(site and potential(site[0]) - (potential(site[1]) if site[1] else 0)) or 0 for site in sites])
    return field / np.abs(field).max()


def widespread(labels, row, rng):
    return focal(labels, row, rng, (0.7, 1.2))


def add_spikes(uv, labels, rng, amplitude_uv, field=one_channel, every_s=4.0):
    """Add each spike at a random channel, in place."""
    added = []
    for time_s in np.arange(3, uv.shape[1] / RATE_HZ - 4, every_s):
        spike = Added(time_s + rng.uniform(0, 1), rng.integers(len(uv)))
        sizes_uv = rng.choice([-1, 1]) * amplitude_uv * field(labels, spike.row, rng)
        add_wave(uv, spike.time_s, sizes_uv, lambda t: measuring_wave(t, rng))
        added.append(spike)
    return added


def add_wave(uv, time_s, sizes_uv, wave):
    samples = np.arange(int((time_s - 0.3) * RATE_HZ), int((time_s + 0.6) * RATE_HZ))
    uv[:, samples] += np.outer(sizes_uv, wave(samples / RATE_HZ - time_s))


def add_heartbeat(uv, rng, amplitude_uv):
    """A QRS complex and its T wave on every channel, at a pace and a size that vary with the breath."""

    def beat(t):
        return _bump(t, 0, 0.011) - 0.3 * _bump(t, 0.03, 0.01) + 0.2 * _bump(t, 0.25, 0.04)

    field, interval_s, time_s = rng.uniform(-1, 1, len(uv)), rng.uniform(0.5, 1.1), 0.4
    while time_s < uv.shape[1] / RATE_HZ - 0.7:
        breath = np.sin(2 * np.pi * time_s / 4)
        add_wave(uv, time_s, amplitude_uv * (1 + 0.1 * breath) * field / np.abs(field).max(), beat)
        time_s += interval_s * (1 + 0.06 * breath + rng.normal(0, 0.02))
