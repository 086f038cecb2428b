"""The reference data as the measurements use it."""

import csv
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

import ictalog

FOLDS = ("0", "1", "2", "3")


def rows(corpus: Path, source, folds=FOLDS, kind=None):
    """The index's rows for one source. Of the Emotiv set only the controls, since the others may have real spikes."""
    with (corpus / "index.csv").open() as file:
        chosen = [row for row in csv.DictReader(file) if row["source"] == source and row["fold"] in folds]
    if source == "emotiv":
        with (corpus / "emotiv/people.csv").open() as file:
            controls = {row["person"] for row in csv.DictReader(file) if row["group"] == "control"}
        chosen = [row for row in chosen if row["person"] in controls]
    return [row for row in chosen if kind in (None, row["kind"])]


def one_each(chosen):
    return list({row["person"]: row for row in reversed(chosen)}.values())[::-1]


def load(corpus: Path, row):
    recording = ictalog.read(corpus / row["file"])
    return recording.to_array(), recording.labels, recording.rate_hz


def load_resampled(corpus: Path, row, rate_hz, longest_s=3600):
    uv, labels, recorded_hz = load(corpus, row)
    uv = uv[:, : round(longest_s * recorded_hz)]
    centred = uv - np.nanmean(uv, axis=1, keepdims=True)
    return resample_poly(centred, rate_hz, round(recorded_hz), axis=1), labels
