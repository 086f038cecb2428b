"""The tables of docs/research/bursts.md: PYTHONPATH=tests python tests/detection/bursts/measure_bursts.py"""

import csv
from collections import defaultdict

import numpy as np

import ictalog
from ictalog.conditioning.conditioner import Conditioner
from ictalog.conditioning.electrodes import parse_label
from ictalog.detection.bursts.finder import BurstFinder
from support.absences import EARS, LOOK_ALIKES, log_uniform, with_absence, with_look_alike
from support.shared import SHARED

# Each headset's reference, and the microvolts at which it clips.
HEADSETS = {"muse": (("Fpz",), 1000), "neurosky": (EARS, 450), "openbci": (EARS, np.inf), "emotiv": (EARS, np.inf)}
CASES_A_HEADSET, CASE_S, ONSET_S = 250, 32, 11
# The rules were set with lower seeds.
SEED = 20_000


def bursts_in(uv, labels, rate_hz):
    finder = BurstFinder(labels)
    for seconds in Conditioner(len(labels), rate_hz).push(uv):
        finder.push(seconds)
    return finder.bursts


def recordings():
    for folder in ("home", "home-measure-only", "eeg"):
        with (SHARED / "data" / folder / "index.csv").open() as index:
            for row in csv.DictReader(index):
                yield row | {"folder": folder, "path": SHARED / "data" / folder / row["file"]}


def false_bursts(rows):
    totals = defaultdict(lambda: np.zeros(3))
    for row in rows:
        recording = ictalog.read(row["path"])
        count = len(bursts_in(recording.to_array(), recording.labels, recording.rate_hz))
        group = f"home, {row['device']}" if "device" in row else f"{row['source']}, {row['kind']}"
        totals[group] += recording.span_s / 3600, count, count > 0
    for group, (hours, count, files) in sorted(totals.items()):
        print(f"{group:24} {hours:5.1f} h  {count:3.0f} bursts in {files:.0f} files")


def backgrounds(rows, headset, rng):
    own = [row for row in rows if row.get("device", row["source"]) == headset and row.get("activity") != "no contact"]
    own = [ictalog.read(row["path"]) for row in own if int(row["seconds"]) > CASE_S]
    own = [recording for recording in own if all(map(parse_label, recording.labels))]
    for number in range(CASES_A_HEADSET):
        recording = own[number % len(own)]
        rate_hz = round(recording.rate_hz)
        start = int(rng.uniform(0, recording.span_s - CASE_S) * rate_hz)
        yield recording.to_array()[:, start : start + CASE_S * rate_hz], recording.labels, rate_hz


def is_found(bursts, duration_s):
    return any(-burst.duration_s < burst.onset_s - ONSET_S < duration_s for burst in bursts)


def added_bursts(rows):
    rng, mistaken = np.random.default_rng(SEED), defaultdict(list)
    for headset, (reference, limit_uv) in HEADSETS.items():
        sizes_uv, found = [], defaultdict(list)
        for seed, (uv, labels, rate_hz) in enumerate(backgrounds(rows, headset, rng), SEED):
            limits_uv = min(-limit_uv, np.nanmin(uv)), max(limit_uv, np.nanmax(uv))
            duration_s, size_uv = log_uniform(rng, 3.5, 15), log_uniform(rng, 100, 1000)
            sizes_uv.append(size_uv)
            for kind, length_s in (("steady", duration_s), ("ragged", 6)):
                options = {"seed": seed, "size_uv": size_uv, "reference": reference, "ragged": kind == "ragged"}
                mixed = with_absence(uv, labels, rate_hz, ONSET_S, length_s, **options)
                found[kind].append(is_found(bursts_in(mixed.clip(*limits_uv), labels, rate_hz), length_s))
            kind = list(LOOK_ALIKES)[seed % len(LOOK_ALIKES)]
            mixed = with_look_alike(uv, rate_hz, kind, ONSET_S, duration_s + 4, seed, log_uniform(rng, 70, 700))
            mistaken[kind].append(bool(bursts_in(mixed.clip(*limits_uv), labels, rate_hz)))
        bands = np.digitize(sizes_uv, (200, 400))
        for kind, own in found.items():
            by_size = "  ".join(f"{np.mean(own, where=bands == band):.0%}" for band in range(3))
            print(f"{headset:10} {kind} found {np.mean(own):.1%}; under 200, to 400, over 400 uV: {by_size}")
    for kind, own in mistaken.items():
        print(f"{kind:10} taken for a burst: {np.mean(own):.0%} of {len(own)}")


if __name__ == "__main__":
    every = list(recordings())
    false_bursts(every)
    added_bursts(every)
