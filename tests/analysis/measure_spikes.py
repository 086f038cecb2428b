"""Scores the spike search, each person with weights fitted without their fold.

Run: PYTHONPATH=tests python -m analysis.measure_spikes DATA
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from analysis import fit_spike_weights, people
from analysis.added_spikes import RATE_HZ, add_heartbeat, add_spikes, focal, one_channel
from ictalog import Recording
from ictalog.analysis.spikes import search_whole
from ictalog.analysis.spikes.search import SpikeSearch
from ictalog.reports.recording.healthy import RARE_IN_CHILDREN_PER_MINUTE, WITH_MORE_SPIKES_THAN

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
}


def search(uv, labels, weights=None):
    """The candidates' times, and the finished search."""
    searching = SpikeSearch(labels, weights=weights)
    found = list(search_whole(searching, Recording.from_array(uv, labels, RATE_HZ)))
    return np.array([each.spike.time_s for each in found]), searching


def found(uv, labels, rng, amplitude_uv, field=one_channel, weights=None):
    """How many added spikes were found, how many the time searched would hold, and how many were added."""
    uv = uv.copy()
    added = add_spikes(uv, labels, rng, amplitude_uv, field)
    times_s, searching = search(uv, labels, weights)
    hits = sum(np.any(np.abs(times_s - spike.time_s) <= TOLERANCE_S) for spike in added)
    searched_shares = searching.channel_searched_s / (uv.shape[1] / RATE_HZ)
    return np.array([hits, sum(searched_shares[spike.row] for spike in added), len(added)])


def score(corpus, source, weights_without, trials=TRIALS):
    """Prints the scores, and returns each person's false candidates a minute."""
    rng, hits, false = np.random.default_rng(0), defaultdict(int), []
    rows = people.rows(corpus, source)
    for row in rows if source == "tgam" else people.one_each(rows):  # Its nights are filed as one person's.
        (uv, labels), weights = people.load_resampled(corpus, row, RATE_HZ), weights_without[row["fold"]]
        times_s, searching = search(uv, labels, weights)
        with_heartbeat = uv.copy()
        add_heartbeat(with_heartbeat, rng, 100)
        beats, _ = search(with_heartbeat, labels, weights)
        false.append((len(times_s), len(beats), searching.searched_s / 60, uv.shape[1] / RATE_HZ / 60))
        for name, (amplitude_uv, field) in trials.items():
            hits[name] += found(uv, labels, rng, amplitude_uv, field, weights)
    count, beats, searched, minutes = np.sum(false, axis=0)
    rates = [each[0] / max(each[2], 1e-9) for each in false]
    print(f"{source}: {len(false)} recordings, {minutes:.0f} minutes, {searched / minutes:.0%} searched")
    print(f"  false a minute {count / searched:.2f}; mean of people {np.mean(rates):.2f}; worst {max(rates):.1f}")
    print(f"  false a minute under a heartbeat of 100 µV: {beats / searched:.2f}")
    for name, (hit, searched, added) in hits.items():
        print(f"  found at {name}: {hit / searched:.1%} for the time searched; {hit / added:.1%} of all {added:.0f}")
    return rates


def print_healthy(rates):
    counts = {limit: int(sum(rate > limit for rate in rates)) for limit in WITH_MORE_SPIKES_THAN}
    print(f"Of {len(rates)} healthy adults, with more candidates a minute than each rate: {counts}")


def main(data):
    examples = fit_spike_weights.all_examples(data)
    without = {fold: fit_spike_weights.fit([each for each in examples if each.fold != fold]) for fold in people.FOLDS}
    rates = {source: score(data / folder, source, without) for folder, source in SOURCES}
    print_healthy(rates["eegmat"] + rates["emotiv"] + rates["muse"])
    over = sum(rate > RARE_IN_CHILDREN_PER_MINUTE for rate in rates["adhd"])
    print(f"Of {len(rates['adhd'])} children, {over} had more than {RARE_IN_CHILDREN_PER_MINUTE:g} a minute.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
