"""Scores the spike search, each person with weights fitted without their fold.

Run: PYTHONPATH=tests python -m analysis.measure_spikes ../shared/data
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from analysis import fit_spike_weights, people
from analysis.added_spikes import RATE_HZ, add_heartbeat, add_spikes, focal, one_channel
from ictalog import Recording
from ictalog.analysis.signal import conditioned
from ictalog.analysis.spikes import search_whole
from ictalog.analysis.spikes.search import SpikeSearch
from ictalog.conditioning.quality import Quality

TOLERANCE_S = 0.1
SOURCES = (
    ("eeg", "eegmat"),
    ("eeg", "emotiv"),
    ("eeg", "muse"),
    ("home", "adhd"),
    ("home", "napview"),
    ("home-measure-only", "tgam"),
    ("home-measure-only", "muse_personality"),
)
TRIALS = {
    "60 µV": (60, one_channel),
    "100 µV": (100, one_channel),
    "100 µV with a field": (100, focal),
    "200 µV": (200, one_channel),
}


def search(uv, labels, weights=None):
    """The candidates' times, and the seconds searched."""
    searching = SpikeSearch(labels, weights=weights)
    found = list(search_whole(searching, Recording.from_array(uv, labels, RATE_HZ)))
    return np.array([each.spike.time_s for each in found]), searching.searched_s


def good_seconds(uv, labels):
    recording = Recording.from_array(uv, labels, RATE_HZ)
    return np.vstack([seconds.quality == Quality.GOOD for seconds in conditioned(recording)])


def found(uv, labels, rng, amplitude_uv, field=one_channel, weights=None):
    """Whether each spike was found, of those added where the untouched channel is searched."""
    good, uv = good_seconds(uv, labels), uv.copy()
    added = add_spikes(uv, labels, rng, amplitude_uv, field)
    times_s, _ = search(uv, labels, weights)
    searched = [spike for spike in added if good[int(spike.time_s + 0.25), spike.row]]
    return [bool(np.any(np.abs(times_s - spike.time_s) <= TOLERANCE_S)) for spike in searched]


def score(corpus, source, weights_without, trials=TRIALS):
    rng, hits, false = np.random.default_rng(0), defaultdict(list), []
    for row in people.one_each(people.rows(corpus, source)):
        (uv, labels), weights = people.load_resampled(corpus, row, RATE_HZ), weights_without[row["fold"]]
        times_s, searched_s = search(uv, labels, weights)
        with_heartbeat = uv.copy()
        add_heartbeat(with_heartbeat, rng, 100)
        beats, _ = search(with_heartbeat, labels, weights)
        minutes = uv.shape[1] / RATE_HZ / 60
        false.append((len(times_s), len(beats), searched_s / 60, minutes, good_seconds(uv, labels).mean() * minutes))
        for name, (amplitude_uv, field) in trials.items():
            hits[name] += found(uv, labels, rng, amplitude_uv, field, weights)
    count, beats, searched, minutes, channel_minutes = np.sum(false, axis=0)
    rates = [each[0] / each[2] for each in false if each[2]]
    print(f"{source}: {len(false)} people, {minutes:.0f} minutes")
    print(f"  searched {searched / minutes:.0%}; of each channel {channel_minutes / minutes:.0%}")
    print(f"  false a minute {count / searched:.2f}; mean of people {np.mean(rates):.2f}; worst {max(rates):.1f}")
    print(f"  people with over 1 a minute: {sum(rate > 1 for rate in rates)}; with any: {np.count_nonzero(rates)}")
    print(f"  false a minute under a heartbeat of 100 µV: {beats / searched:.2f}")
    for name, each in hits.items():
        print(f"  found at {name}: {np.mean(each):.1%} of {len(each)}")


def main(data):
    examples = fit_spike_weights.all_examples(data)
    without = {fold: fit_spike_weights.fit([each for each in examples if each.fold != fold]) for fold in people.FOLDS}
    for folder, source in SOURCES:
        score(data / folder, source, without)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
