"""Simulated EEG, for the demo, the self-check and the tests. None of it comes from a person."""

from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import POSITIONS, parse_label

# Each rhythm's centre and half-width in Hz, and its RMS in microvolts.
_RHYTHMS = ((1.0, 1.2, 9.0), (5.5, 2.0, 4.0), (10.0, 0.7, 5.0), (19.0, 6.0, 3.0))
_FOCUS = (-0.6, 0.1)


def _positions(labels: Sequence[str]) -> Floats:
    sites = [parse_label(label) for label in labels]
    return np.array([POSITIONS[site.electrode] if site else (0.0, 0.0) for site in sites])


def _band_noise(
    rng: np.random.Generator, shape: tuple[int, int], rate_hz: float, centre_hz: float, width_hz: float
) -> Floats:
    frequency_hz = np.fft.rfftfreq(shape[1], 1 / rate_hz)
    response = 1 / np.hypot(1, (frequency_hz - centre_hz) / width_hz)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(shape)) * response, shape[1])
    return np.asarray(noise / noise.std(axis=1, keepdims=True))


def background(labels: Sequence[str], rate_hz: float, duration_s: float, seed: int = 0) -> Floats:
    """Resting EEG in microvolts, shaped (channels, samples)."""
    rng = np.random.default_rng(seed)
    shape = (len(labels), round(duration_s * rate_hz))
    uv = np.zeros(shape)
    for centre_hz, width_hz, rms_uv in _RHYTHMS:
        uv += rms_uv * _band_noise(rng, shape, rate_hz, centre_hz, width_hz)
    return uv


def seizure(labels: Sequence[str], rate_hz: float, duration_s: float, seed: int = 0) -> Floats:
    """A sharp rhythm that starts on the left, grows, spreads and slows from 7 to 3 Hz."""
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    wander = _band_noise(rng, (1, len(time_s)), rate_hz, 0, 0.3)[0]
    frequency_hz = 3 + 4 * np.exp(-time_s / 15) + 0.3 * wander
    distance = np.linalg.norm(_positions(labels) - _FOCUS, axis=1)[:, None]
    phase = 2 * np.pi * np.cumsum(frequency_hz) / rate_hz - 2.5 * distance
    wave = np.sin(phase) + 0.45 * np.sin(2 * phase + 0.8) + 0.25 * np.sin(3 * phase + 1.6)
    wave = wave * (1 + 0.2 * _band_noise(rng, wave.shape, rate_hz, 0, 0.5))
    wave += 0.3 * _band_noise(rng, wave.shape, rate_hz, 6, 6)
    envelope = np.clip(np.minimum(time_s / 4, (duration_s - time_s) / 2), 0, 1)
    reach = np.exp(-distance / (0.6 + np.minimum(time_s, 20) / 20))
    return np.asarray(220 * envelope * reach * wave)


def recording_with_seizure(
    labels: Sequence[str], rate_hz: float, duration_s: float, onset_s: float, seizure_s: float, seed: int = 0
) -> Floats:
    uv = background(labels, rate_hz, duration_s, seed)
    start = round(onset_s * rate_hz)
    added = seizure(labels, rate_hz, seizure_s, seed)[:, : uv.shape[1] - start]
    uv[:, start : start + added.shape[1]] += added
    return uv
