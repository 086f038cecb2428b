"""The table of docs/research/personal-tuning.md: python measure_false_alarm_tuning.py FOLD_MODELS CASES...

Each of CASES comes from make_cases.py or make_home_cases.py, and FOLD_MODELS from `ictalog-train rebuild --folds`.
"""

import csv
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

import ictalog
from ictalog.detection.model import load_model
from ictalog_training.personal.clips import ADDED_SEIZURE, FALSE_ALARM, SEIZURE, Clip, compare
from ictalog_training.personal.personalising import tune

# At normal, too few people have false alarms to measure on.
SENSITIVITY = "high"
HEADSETS = ("emotiv", "muse", "cyton", "neurosky", "openbci")
LEAST_FALSE_ALARMS, MOST_SEIZURES, MARGIN_S = 2, 20, 60


def false_alarms(path, model):
    recording = ictalog.read(path)
    for event in ictalog.detect(recording, model=model, sensitivity=SENSITIVITY).events:
        start_s, stop_s = max(0, event.onset_s - MARGIN_S), event.onset_s + event.duration_s + MARGIN_S / 3
        uv = recording.to_array()[:, int(start_s * recording.rate_hz) : int(stop_s * recording.rate_hz)]
        part = ictalog.Recording.from_array(uv, recording.labels, recording.rate_hz)
        yield Clip(path.name, FALSE_ALARM, part, event.onset_s - start_s, event.duration_s)


def measure(folder, model_without):
    with (folder / "cases.csv").open() as file:
        rows = list(csv.DictReader(file))
    at_home = not any(row["group"].startswith("sham-") for row in rows)
    wearers, totals = defaultdict(list), Counter()
    for row in rows:
        kind, _, headset = row["group"].partition("-")
        if kind == ("quiet" if at_home else "sham") and headset in HEADSETS:
            wearers[headset, row["person"], row["fold"]] += false_alarms(
                folder / row["file"], model_without(row["fold"])
            )
    for (headset, person, fold), clips in wearers.items():
        if len(clips) < LEAST_FALSE_ALARMS:
            continue
        base, learnt, later = model_without(fold), clips[: len(clips) // 2], clips[len(clips) // 2 :]
        totals["wearers"] += 1
        try:
            tuning = tune(base, learnt, None, SENSITIVITY)
        except ictalog.IctalogError as error:
            totals[str(error)] += 1
            continue
        if tuning.refusal:
            totals["refused"] += 1
            continue
        # A patient's own seizures are the hardest to tell from their false alarms.
        own = [r for r in rows if (r["group"], r["fold"]) == (headset, fold) and (at_home or r["person"] == person)]
        seizures = [
            Clip(r["file"], SEIZURE, ictalog.read(folder / r["file"]), int(r["onset_s"]), int(r["seizure_seconds"]))
            for r in own[:: 1 + len(own) // MOST_SEIZURES]
        ]
        outcomes = [compare(clip, base, tuning.model, SENSITIVITY) for clip in later + seizures]
        for outcome in outcomes + [outcome for outcome in tuning.unseen if outcome.kind == ADDED_SEIZURE]:
            totals[f"{outcome.kind} before"] += outcome.before_s is not None
            totals[f"{outcome.kind} after"] += outcome.after_s is not None
    print(folder, dict(totals), flush=True)


if __name__ == "__main__":
    models, *folders = map(Path, sys.argv[1:])
    for cases in folders:
        measure(cases, cache(lambda fold: load_model(models / f"default-without-fold-{fold}")))
