"""Fits the weights that the spike search ships with.

Run: PYTHONPATH=tests python -m analysis.fit_spike_weights DATA
"""

import json
import sys
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from analysis import people
from analysis.added_spikes import RATE_HZ, add_wave, fitting_wave, focal, one_channel, widespread
from ictalog import Recording
from ictalog.analysis.signal import time_of
from ictalog.analysis.spikes import search_whole
from ictalog.analysis.spikes.search import SpikeSearch
from ictalog.analysis.spikes.weighing import WEIGHTS_FILE, Weights
from ictalog.conditioning.montage import hospital_montage

# How many seconds of each file are used.
SOURCES = {
    "eeg": {"eegmat": 90, "emotiv": 400, "muse": 300},
    "home": {"adhd": 30, "ganglion": 20, "ultracortex": 60, "unicorn": 60, "muse_project": 100, "napview": 1500},
}
# False matches are fewest and hardest on the Emotiv, so its EEG is also used louder or softer, and faster or slower.
VARIED = {"emotiv": ((1.35, 0.88), (0.85, 1.15), (1.15, 1.0))}


class Examples(NamedTuple):
    fold: str
    names: list
    rows: np.ndarray
    is_spike: np.ndarray


class Collector(SpikeSearch):
    """Keeps the evidence of every match, and counts none."""

    def __init__(self, labels):
        super().__init__(labels, weights=Weights([], []))
        self.names, self.kept = [], []

    def _log_odds(self, uv, good, matches, standing):
        evidence = self._evidence.gather(uv, good, matches, standing)
        self.names = list(evidence)
        for row, sample, values in zip(matches.row, matches.sample, np.array([*evidence.values()]).T, strict=True):
            if 200 <= sample < 1200:
                self.kept.append((time_of(self._first_s * 100 + sample), row, values))
        return np.zeros(len(standing))


def collect(uv, labels):
    collector = Collector(labels)
    list(search_whole(collector, Recording.from_array(uv, labels, RATE_HZ)))
    return collector


def with_spikes(uv, labels, rng):
    """Single spikes and runs of spike-wave. Returns the EEG, and each spike's time and size on every channel."""
    uv, added, time_s = uv.copy(), [], 2.0
    while time_s < uv.shape[1] / RATE_HZ - 5:
        field = rng.choice([one_channel, focal, widespread], p=[0.45, 0.47, 0.08])(labels, rng.integers(len(uv)), rng)
        sizes_uv = rng.choice([-1, 1]) * (75 + rng.exponential(60)) * field
        seed, interval_s = rng.integers(2**32), rng.uniform(0.25, 0.4)
        for _ in range(rng.integers(3, 8) if rng.random() < 0.04 else 1):
            add_wave(uv, time_s, sizes_uv, lambda t, seed=seed: fitting_wave(t, np.random.default_rng(seed)))
            added.append((time_s, np.abs(sizes_uv)))
            time_s += interval_s
        time_s += rng.uniform(1.5, 3)
    return uv, added


def examples(uv, labels, fold, rng):
    """Every match in the untouched EEG is false. Of those in the other, only the added spikes are used."""
    spiked, added = with_spikes(uv, labels, rng)
    plain, found = collect(uv, labels), collect(spiked, labels)
    times_s, true = np.array([time_s for time_s, _ in added]), []
    for time_s, row, values in found.kept:
        near_s, sizes_uv = added[np.abs(times_s - time_s).argmin()]
        if abs(near_s - time_s) <= 0.02 and sizes_uv[row] >= 0.8 * sizes_uv.max():
            true.append(values)
    rows = np.array([values for *_, values in plain.kept] + true)
    return Examples(fold, found.names, rows, np.arange(len(rows)) >= len(plain.kept))


def all_examples(data):
    rng, gathered = np.random.default_rng(0), []
    for folder, sources in SOURCES.items():
        for row in (row for source in sources for row in people.rows(data / folder, source)):
            uv, labels = people.load_resampled(data / folder, row, RATE_HZ, sources[row["source"]])
            gathered.append(examples(uv, labels, row["fold"], rng))
            for gain, speed in VARIED.get(row["source"], ()):
                varied = gain * resample_poly(uv, 100, round(100 * speed), axis=1)
                gathered.append(examples(varied, labels, row["fold"], rng))
            if row["source"] == "eegmat":  # Hospitals also save their EEG as bipolar chains.
                montage = hospital_montage(labels)
                gathered.append(examples(montage.apply(uv[None])[0], montage.names, row["fold"], rng))
    return [each for each in gathered if len(each.rows)]


def fit(gathered):
    rows, is_spike = np.vstack([each.rows for each in gathered]), np.hstack([each.is_spike for each in gathered])
    mean, spread = rows.mean(axis=0), rows.std(axis=0)
    network = MLPClassifier((64, 32), alpha=0.1, batch_size=500, learning_rate_init=0.002, max_iter=35, random_state=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit(((rows - mean) / spread).astype(np.float32), is_spike)
    (matrix, bias), *later = zip(network.coefs_, network.intercepts_, strict=True)
    scaled = matrix / spread[:, None]
    layers = [(scaled, bias - mean @ scaled), *later]
    return Weights(gathered[0].names, [tuple(np.round(part.astype(float), 4) for part in layer) for layer in layers])


def save(weights):
    layers = [[part.tolist() for part in layer] for layer in weights.layers]
    WEIGHTS_FILE.write_text(json.dumps({"names": weights.names, "layers": layers}, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    save(fit(all_examples(Path(sys.argv[1]))))
