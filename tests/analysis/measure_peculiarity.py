"""Scores peculiarity on resting EEG with added spikes, and on hospital seizures.

Run: PYTHONPATH=tests python -m analysis.measure_peculiarity DATA/eeg
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from analysis import people
from analysis.added_spikes import RATE_HZ, add_spikes
from ictalog import Recording
from ictalog.analysis.peculiarity import find_peculiar


def overlapping(found, start_s, end_s):
    return [
        moment
        for moment in found.intervals
        if start_s <= moment.onset_s + moment.duration_s and moment.onset_s <= end_s
    ]


def on_rest(corpus, source, folds, **options):
    rng, tally = np.random.default_rng(0), defaultdict(list)
    for row in people.one_each(people.rows(corpus, source, folds)):
        uv, labels = people.load_resampled(corpus, row, RATE_HZ)
        plain = find_peculiar(Recording.from_array(uv, labels, RATE_HZ), **options)
        for pattern in ("spike-like", "seizure-like", "other", "artefact"):
            tally[f"{pattern} a minute"].append(
                sum(m.pattern == pattern for m in plain.intervals) * 60 / plain.usable_s
            )
        added = add_spikes(uv, labels, rng, 100, every_s=15)[1:]
        spiked = find_peculiar(Recording.from_array(uv, labels, RATE_HZ), **options)
        first_five = [any(abs(m.peak_s - spike.time_s) < 0.2 for spike in added) for m in spiked.intervals[:5]]
        tally["the first five are added spikes"] += first_five
        for time_s, *_ in added:
            for name, found in (("100 µV spikes", spiked), ("the same times without", plain)):
                moments = overlapping(found, time_s - 0.05, time_s + 0.05)
                tally[f"{name} artefact"].append(any(moment.pattern == "artefact" for moment in moments))
                tally[f"{name} listed"].append(bool(moments))
                tally[f"{name} spike-like"].append(any(moment.pattern == "spike-like" for moment in moments))
    print(f"{source}: {len(tally['other a minute'])} people, {len(tally['100 µV spikes listed'])} spikes")
    for name, values in tally.items():
        print(f"  {name}: {np.mean(values):.2f}")


def on_seizures(corpus, folds, **options):
    """The corpus lacks the seconds before an onset, so each seizure is faded in over 2 s after that person's rest."""
    tally = defaultdict(list)
    for source, kind in (("siena", "before"), ("chbmit", "after")):
        rests = {row["person"]: row for row in people.rows(corpus, source, folds, kind) if int(row["seconds"]) >= 35}
        for row in people.rows(corpus, source, folds, "seizure"):
            if row["person"] not in rests:
                continue
            (rest, labels, rate_hz), (seizure, *_) = people.load(corpus, rests[row["person"]]), people.load(corpus, row)
            fade = np.linspace(0, 1, 2 * int(rate_hz))
            blend = rest[:, -len(fade) :] * (1 - fade) + seizure[:, : len(fade)] * fade
            uv = np.hstack([rest[:, : -len(fade)], blend, seizure[:, len(fade) : 30 * int(rate_hz)]])
            found = find_peculiar(Recording.from_array(uv, labels, rate_hz), **options)
            onset_s = rest.shape[1] / rate_hz - 2
            for name, moments in (
                ("seizure", overlapping(found, onset_s, np.inf)),
                ("rest", overlapping(found, 0, onset_s - 1)),
            ):
                tally[f"{name} holds a seizure-like moment"].append(any(m.pattern == "seizure-like" for m in moments))
                tally[f"{name} holds the top moment"].append(any(m in found.intervals[:1] for m in moments))
    print(f"{len(tally['rest holds the top moment'])} seizures (their first 30 s), each after 35 to 60 s of rest")
    for name, values in tally.items():
        print(f"  {name}: {np.mean(values):.2f}")


if __name__ == "__main__":
    for name in ("eegmat", "emotiv", "muse"):
        on_rest(Path(sys.argv[1]), name, ("2", "3"))
    on_seizures(Path(sys.argv[1]), ("2", "3"))
