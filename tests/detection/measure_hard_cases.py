"""Seizures with no lead-in, after movement, and as convulsions, for docs/research/accuracy.md.

Run: PYTHONPATH=tests python tests/detection/measure_hard_cases.py CORPUS CASES HOME_CASES FOLD_MODELS
"""

import csv
import sys
from collections import Counter
from functools import cache
from itertools import groupby
from pathlib import Path

import numpy as np

import ictalog
from ictalog.detection.model import load_model
from support.eeg import convulsion, swaying

LEAD_S, GRACE_S = 60, 15
MOVING_S, STILL_S = 180, 20
CONVULSION_S, VIOLENT_FAULT_S = 30, 20
RAILS_UV = {"muse": 1000, "openbci": 16000, "neurosky": 450}
model = cache(lambda fold: load_model(Path(sys.argv[4], f"default-without-fold-{fold}")))


def recordings(listing, column, wanted):
    with listing.open() as file:
        rows = [row for row in csv.DictReader(file) if row[column] == wanted]
    for row in rows:
        recording = ictalog.read(listing.parent / row["file"])
        yield row, recording.to_array().astype(float), recording.labels, int(recording.rate_hz)


def alarms_s(row, uv, labels, rate_hz, onset_s):
    detector = ictalog.Detector(labels, rate_hz, model=model(row["fold"]))
    detector.feed(uv[:, : (onset_s + int(row["seizure_seconds"]) + GRACE_S) * rate_hz])
    return [event.alarm_s - onset_s for event in detector.events]


def from_the_start(corpus):
    caught = [bool(alarms_s(*case, 0)) for case in recordings(corpus / "index.csv", "kind", "seizure")]
    print(f"Starting with the file: {sum(caught)} of {len(caught)} caught")


def after_movement(cases):
    counts = Counter()
    for seed, (row, uv, labels, rate_hz) in enumerate(recordings(cases / "cases.csv", "group", "cyton")):
        lead, seizure = np.hsplit(uv, [LEAD_S * rate_hz])
        lead = np.pad(lead, ((0, 0), ((MOVING_S + STILL_S) * rate_hz, 0)), mode="reflect")
        lead[:, LEAD_S * rate_hz :][:, : MOVING_S * rate_hz] += swaying((8, MOVING_S * rate_hz), rate_hz, 300, seed)
        moved = alarms_s(row, np.hstack([lead, seizure]), labels, rate_hz, LEAD_S + MOVING_S + STILL_S)
        was_caught = max(alarms_s(row, uv, labels, rate_hz, LEAD_S), default=-1) >= 0
        counts.update(caught=was_caught, lost=was_caught and max(moved, default=-1) < 0)
        counts.update(alarmed_by_the_movement=min(moved, default=0) < 0)
    print("After movement:", dict(counts))


def convulsions(home_cases, group):
    counts = Counter()
    for seed, (row, uv, labels, rate_hz) in enumerate(recordings(home_cases / "cases.csv", "group", group)):
        uv = uv[:, : (LEAD_S + CONVULSION_S) * rate_hz]
        if uv.shape[1] < (LEAD_S + CONVULSION_S) * rate_hz:
            continue
        uv[:, LEAD_S * rate_hz :] += convulsion(len(uv), rate_hz, CONVULSION_S, seed)
        detector = ictalog.Detector(labels, rate_hz, model=model(row["fold"]))
        readings = detector.push(uv.clip(-RAILS_UV[group], RAILS_UV[group]))
        violent_s = [len(list(run)) for violent, run in groupby(r.violent for r in readings[LEAD_S:]) if violent]
        unscored_s = sum(not reading.usable for reading in readings[LEAD_S:])
        is_fault = max([unscored_s, *violent_s]) >= VIOLENT_FAULT_S
        counts["alarm" if detector.events else "fault" if is_fault else "silent"] += 1
    print(f"Convulsions on {group}:", dict(counts))


if __name__ == "__main__":
    from_the_start(Path(sys.argv[1]))
    after_movement(Path(sys.argv[2]))
    for name in RAILS_UV:
        convulsions(Path(sys.argv[3]), name)
