"""Recordings for tests: simulated ones, and real ones moved to any electrodes."""

import edfio
import numpy as np
from scipy.signal import butter, resample_poly, sosfilt

import ictalog
from ictalog.conditioning.electrodes import parse_label
from ictalog_training.scenes.transfer import transfer_matrix
from support.shared import shared

CYTON = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
MUSE = ("TP9", "AF7", "AF8", "TP10")
ONSET_S = 30


def write_edf(path, uv, labels, rate_hz):
    signals = [
        edfio.EdfSignal(row, rate_hz, label=label, physical_dimension="uV")
        for row, label in zip(uv, labels, strict=True)
    ]
    edfio.Edf(signals).write(path)
    return path


def real(relative, labels, rate_hz):
    recording = ictalog.read(shared(f"data/eeg/{relative}"))
    uv = recording.to_array()
    matrix = transfer_matrix(tuple(map(parse_label, recording.labels)), tuple(map(parse_label, labels)))
    return resample_poly(matrix @ (uv - uv.mean(axis=1, keepdims=True)), rate_hz, 128, axis=1)


def real_rest(labels, rate_hz, duration_s=100):
    return real("eegmat/mat01/mat01.edf", labels, rate_hz)[:, : duration_s * rate_hz]


def real_seizure(labels, rate_hz, duration_s=100):
    """Resting EEG with a clear 40 s hospital seizure added at ONSET_S."""
    uv = real_rest(labels, rate_hz, duration_s)
    start = ONSET_S * rate_hz
    seizure = real("chbmit/chb01/chb01_03_1_seizure.edf", labels, rate_hz)[:, : uv.shape[1] - start]
    uv[:, start : start + seizure.shape[1]] += seizure
    return uv


def with_offsets(uv, largest_uv=60_000):
    return uv + np.random.default_rng(0).uniform(-largest_uv, largest_uv, (len(uv), 1))


def loose_electrode(rate_hz, duration_s, mains_hz=50, size_uv=700):
    """Hum that drifts and overloads the input, so that it is full of harmonics."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    phase = 2 * np.pi * np.cumsum(mains_hz + 0.05 + 0.15 * np.sin(time_s / 7)) / rate_hz
    return size_uv * sum(np.sin(number * phase + number) / number for number in range(1, 8))


def swaying(shape, rate_hz, size_uv, seed=0):
    """Slow movement of every electrode, as an RMS."""
    band = butter(2, (0.3, 2.5), "band", fs=rate_hz, output="sos")
    uv = sosfilt(band, np.random.default_rng(seed).standard_normal(shape))
    return size_uv * uv / uv.std()


def convulsion(channel_count, rate_hz, duration_s, seed=0):
    """Stiffening, and then jerks that slow down. Its sizes and times vary with the seed, apart from training's."""
    rng, time_s = np.random.default_rng(seed), np.arange(duration_s * rate_hz) / rate_hz
    stiff_s, muscle_uv, jerk_uv = rng.uniform(6, 20), rng.uniform(80, 600), rng.uniform(200, 1500)
    effort, jerks = np.minimum(time_s / 2, 1) * (time_s < stiff_s), np.zeros_like(time_s)
    at_s, apart_s = stiff_s, rng.uniform(0.2, 0.33)
    while at_s < duration_s:
        effort += 1.5 * np.exp(-np.square((time_s - at_s) / 0.06))
        jerks += rng.uniform(0.7, 1.3) * (time_s - at_s) / 0.04 * np.exp(-np.square((time_s - at_s) / 0.09))
        at_s, apart_s = at_s + apart_s, apart_s * 1.025
    band = butter(2, (20, min(110, 0.45 * rate_hz)), "band", fs=rate_hz, output="sos")
    muscle = sosfilt(band, rng.standard_normal((channel_count, len(time_s))))
    gains = rng.uniform(0.5, 1.2, (2, channel_count, 1))
    moved = swaying(muscle.shape, rate_hz, jerk_uv / 8, seed)
    return gains[0] * muscle_uv * effort * muscle / muscle.std() + gains[1] * jerk_uv * jerks + moved
