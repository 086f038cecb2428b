"""Simulated absences, drawn from wide ranges as a headset would pick them up, and their look-alikes."""

import numpy as np
from scipy.signal import butter, resample_poly, sosfilt

from ictalog.conditioning.electrodes import POSITIONS, parse_label

_FINE_HZ = 512
# Left and right frontal sources lead. A weaker one lies further back.
_SOURCES = (((-0.3, 0.45), 1), ((0.3, 0.45), 1), ((0, -0.2), 0.5))
EARS = ("TP9", "TP10")


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _bump(time_s, width_s):
    return np.exp(-0.5 * np.square(time_s / width_s))


def _cycle_starts_s(rng, duration_s):
    """Quickest in the first second, then slowing."""
    middle_hz, quick_start, slowing = rng.uniform(2.7, 3.7), rng.uniform(0, 0.3), rng.uniform(0, 0.18)
    jitter, starts_s = rng.uniform(0.01, 0.06), [0.0]
    while (at_s := starts_s[-1]) < duration_s:
        pace_hz = middle_hz * (1 + quick_start * np.exp(-at_s / 0.7) + slowing * (0.5 - at_s / duration_s))
        starts_s.append(at_s + np.exp(rng.normal(0, jitter)) / pace_hz)
    return np.array(starts_s)


def _spikes_and_waves(rng, duration_s):
    """Each source's spikes, and its waves, both surface-negative."""
    starts_s = _cycle_starts_s(rng, duration_s)
    time_s = np.arange(round((duration_s + 0.5) * _FINE_HZ)) / _FINE_HZ
    width_s, size = log_uniform(rng, 0.007, 0.022), log_uniform(rng, 0.35, 2)
    most_spikes, fading = rng.choice([1, 1, 1, 2, 3]), rng.uniform(0, 0.6)
    trough, trough_s, dome = rng.uniform(0.1, 0.9), rng.uniform(0.015, 0.035), rng.uniform(0.7, 1.6)
    unsteady, lags_s = rng.uniform(0.05, 0.25), rng.normal(0, 0.008, len(_SOURCES))
    spikes, waves = np.zeros((2, len(_SOURCES), len(time_s)))
    for start_s, period_s in zip(starts_s, np.diff(starts_s), strict=False):
        count = rng.integers(max(1, most_spikes - 1), most_spikes + 1)
        apart_s = min(max(0.04, 4 * width_s), 0.35 * period_s / count) * rng.uniform(0.9, 1.1)
        height = np.exp(rng.normal(0, unsteady / 2))
        spike_height = size * (1 - fading * start_s / duration_s) * np.exp(rng.normal(0, unsteady))
        for source, lag_s in enumerate(lags_s):
            since_s = time_s - start_s - 0.03 - lag_s - rng.normal(0, 0.003)
            own = height * np.exp(rng.normal(0, unsteady / 2))
            for number in range(count):
                spikes[source] -= own * spike_height * _bump(since_s - number * apart_s, width_s)
            since_s -= (count - 1) * apart_s + 1.5 * width_s + trough_s
            through = (since_s - trough_s / 2) / (period_s - (count - 1) * apart_s - 3 * width_s - trough_s)
            arch = np.maximum(np.sin(np.pi * np.clip(through, 0, 1)), 0) ** dome
            waves[source] += own * (trough * _bump(since_s, trough_s) - arch)
    ends = np.clip(np.minimum(time_s / rng.uniform(0.01, 0.5), (starts_s[-1] - time_s) / rng.uniform(0.01, 1)), 0, 1)
    level = (waves + spikes).mean(axis=1, keepdims=True) * (time_s < starts_s[-1])
    return spikes * np.sqrt(ends), (waves - level) * np.sqrt(ends)


def _ragged_spikes_and_waves(rng, duration_s):
    """Made another way: it slows by a quarter, no two cycles are alike, and spikes are blunt, double or missing."""
    first_hz, last_hz, jitter = rng.uniform(3.5, 4.2), rng.uniform(2.4, 3), rng.uniform(0.03, 0.09)
    width_s, size, settling = log_uniform(rng, 0.009, 0.028), log_uniform(rng, 0.3, 1.5), rng.uniform(1, 3)
    doubling, fading, crest = rng.uniform(0, 0.5), rng.uniform(0, 0.8), rng.uniform(0.5, 0.7)
    time_s = np.arange(round((duration_s + 0.5) * _FINE_HZ)) / _FINE_HZ
    spikes, waves = np.zeros((2, len(_SOURCES), len(time_s)))
    start_s = 0
    while (through := start_s / duration_s) < 1:
        period_s = np.exp(rng.normal(0, jitter)) / (last_hz + (first_hz - last_hz) * (1 - through) ** settling)
        crest = np.clip(crest + rng.normal(0, 0.03), 0.45, 0.75)
        phase = np.clip((time_s - start_s) / period_s, 0, 1)
        wave = np.sin(np.pi * np.interp(phase, (0, 0.2, crest, 1), (0, 0.05, 0.5, 1))) * np.exp(rng.normal(0, 0.2))
        count = rng.choice(3, p=(0.1, 0.9 - doubling, doubling))
        places_s = start_s + rng.normal(0.03, 0.012) + rng.uniform(0.04, 0.08) * np.arange(count)
        for source in range(len(_SOURCES)):
            waves[source] -= wave * np.exp(rng.normal(0, 0.15))
            for place_s in places_s:
                since_s = (time_s - place_s - rng.normal(0, 0.005)) * np.exp(rng.normal(0, 0.15))
                spike = _bump(since_s, width_s) - 0.4 * _bump(since_s - 2.5 * width_s, 1.5 * width_s)
                spikes[source] -= size * (1 - fading * through) * np.exp(rng.normal(0, 0.3)) * spike
        start_s += period_s
    ends = np.clip(np.minimum(time_s, duration_s - time_s), 0, 1)
    return spikes * ends, (waves - waves.mean(axis=1, keepdims=True)) * ends


def absence(labels, rate_hz, duration_s, seed=0, size_uv=400, reference=EARS, ragged=False):
    """Microvolts shaped (channels, samples), half a second longer than the burst.

    `size_uv` is from peak to peak where it is largest. A channel gets less, as its reference picks it up too.
    """
    rng = np.random.default_rng(seed)
    parts = (_ragged_spikes_and_waves if ragged else _spikes_and_waves)(rng, duration_s)
    # The spike's field is narrower than the wave's.
    reaches = rng.uniform(0.55, 0.9) * np.array([rng.uniform(0.75, 1), 1])
    centres = [np.add(place, rng.normal(0, 0.1, 2)) for place, _ in _SOURCES]
    weights = [weight * rng.uniform(0.7, 1.3) for _, weight in _SOURCES]

    def at(*electrodes):
        away = np.linalg.norm(np.array([POSITIONS[name] for name in electrodes])[:, None] - centres, axis=-1)
        return sum(
            (weights * _bump(away, reach)).mean(axis=0) @ part for reach, part in zip(reaches, parts, strict=True)
        )

    sites = [parse_label(label) for label in labels]
    uv = np.array([at(site.electrode) - (at(site.against) if site.against else at(*reference)) for site in sites])
    uv *= rng.choice([-1, 1]) * size_uv / np.ptp(at("Fz"))
    uv = sosfilt(butter(1, log_uniform(rng, 0.1, 3), "high", fs=_FINE_HZ, output="sos"), uv)
    stored_hz = 128 if ragged else _FINE_HZ
    return resample_poly(resample_poly(uv, stored_hz, _FINE_HZ, axis=1), round(rate_hz), stored_hz, axis=1)


def with_absence(uv, labels, rate_hz, onset_s, duration_s, **options):
    return _added(uv, absence(labels, rate_hz, duration_s, **options), round(onset_s * rate_hz))


def _added(uv, part, start):
    total = np.array(uv, float)
    total[:, start : start + part.shape[1]] += part
    return total


def _train(rng, time_s, pace_hz, jitter, shape):
    starts_s = np.cumsum(np.exp(rng.normal(0, jitter, round(time_s[-1] * pace_hz) + 1))) / pace_hz
    return sum(np.exp(rng.normal(0, 1.5 * jitter)) * shape(time_s - start_s) for start_s in starts_s)


def _blinks(rng, time_s):
    """As fast as eyelids go: they close quickly and open slowly."""
    closing_s, opening_s = rng.uniform(0.03, 0.05), rng.uniform(0.05, 0.09)
    return _train(
        rng,
        time_s,
        rng.uniform(1.5, 3.8),
        rng.uniform(0.03, 0.2),
        lambda s: _bump(s, np.where(s < 0, closing_s, opening_s)),
    )


def _chewing(rng, time_s):
    bites = _train(rng, time_s, rng.uniform(1, 2.8), rng.uniform(0.02, 0.1), lambda s: _bump(s, 0.07))
    muscle = sosfilt(butter(2, (15, 150), "band", fs=_FINE_HZ, output="sos"), rng.normal(size=len(time_s)))
    return bites * (muscle + rng.uniform(0, 1.5))


def _steps(rng, time_s):
    """From a stroll to a child's run. Each step shakes the headset."""
    ringing_hz, dying_s = rng.uniform(2, 7), rng.uniform(0.08, 0.25)

    def jolt(since_s):
        since_s = np.maximum(since_s, 0)
        return np.sin(2 * np.pi * ringing_hz * since_s) * np.exp(-since_s / dying_s) * (1 - np.exp(-since_s / 0.03))

    return _train(rng, time_s, rng.uniform(1.4, 3.2), rng.uniform(0.015, 0.05), jolt)


def _slow_waves(rng, time_s):
    """Deep sleep, or the smooth runs of a drowsy or overbreathing child."""
    centre_hz, width = rng.uniform(1, 4.5), log_uniform(rng, 1.05, 1.8)
    band = butter(2, (centre_hz / width, centre_hz * width), "band", fs=_FINE_HZ, output="sos")
    wave = sosfilt(band, rng.normal(size=2 * len(time_s)))[len(time_s) :]
    return wave + rng.uniform(0, 0.15) * np.square(wave) / wave.std()


LOOK_ALIKES = {"blinks": _blinks, "chewing": _chewing, "steps": _steps, "slow waves": _slow_waves}


def with_look_alike(uv, rate_hz, kind, onset_s, duration_s, seed=0, size_uv=300):
    rng = np.random.default_rng(seed)
    wave = LOOK_ALIKES[kind](rng, np.arange(round(duration_s * _FINE_HZ)) / _FINE_HZ)
    gains = np.vstack([1, rng.uniform(-1, 1, (len(uv) - 1, 1)) ** 3]) * size_uv / np.ptp(wave)
    return _added(uv, gains * resample_poly(wave, round(rate_hz), _FINE_HZ), round(onset_s * rate_hz))
