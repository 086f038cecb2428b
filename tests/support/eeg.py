"""Recordings for tests: simulated ones, and real ones moved to any electrodes."""

import edfio
import numpy as np
from scipy.signal import resample_poly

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
