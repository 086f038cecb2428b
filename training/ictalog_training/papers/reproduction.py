"""The experiment of Kitagawa and others, with its folds shuffled and with them split by recording."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ictalog.arrays import Floats
from ictalog.detection.features.paper import WINDOW_S
from ictalog_training.feedback import progress
from ictalog_training.papers.bonn import COLUMNS, Bonn
from ictalog_training.papers.reduction import by_clusters, by_importance, importances

SPLITS = ("shuffled", "recording")
_MODELS = ("knn", "forest", "logistic")
_COUNTS = (30, 20, 15, 10)
_FOLDS = 5
_TREES = 30


@dataclass(frozen=True)
class Row:
    columns: int
    model: str
    reduction: str
    windowed: bool
    split: str
    f1: float


def reproduce(bonn: Bonn, seed: int) -> Iterator[Row]:
    windows = sliding_window_view(bonn.values, WINDOW_S, axis=1)
    windowed = np.stack([windows.mean(axis=-1), windows.max(axis=-1), windows.min(axis=-1)], axis=-1)
    for split in SPLITS:
        yield from _trials(bonn, bonn.values[..., None], split, seed)
        yield from _trials(bonn, windowed, split, seed)


def _trials(bonn: Bonn, features: Floats, split: str, seed: int) -> Iterator[Row]:
    """`features` is shaped (recordings, rows, columns, features). Columns are chosen inside each fold."""
    windowed = features.shape[-1] > 1
    rows = features.reshape(-1, *features.shape[2:])
    signals = bonn.values[:, -features.shape[1] :].reshape(-1, COLUMNS)
    recordings = np.repeat(np.arange(len(features)), features.shape[1])
    labels = bonn.is_seizure[recordings]
    if split == "shuffled":
        folds = StratifiedKFold(_FOLDS, shuffle=True, random_state=seed).split(rows, labels)
    else:
        folds = StratifiedGroupKFold(_FOLDS, shuffle=True, random_state=seed).split(rows, labels, recordings)
    scores: dict[tuple[int, str, str], list[float]] = {}
    for known, tested in progress(folds, f"Split: {split}, {'with' if windowed else 'no'} windows", _FOLDS):
        choices = {(COLUMNS, "none"): list(range(COLUMNS))}
        if windowed:
            importance = importances(rows[known], labels[known], seed)
            choices |= {(count, "clusters"): by_clusters(signals[known].T, count, seed) for count in _COUNTS}
            choices |= {(count, "importance"): by_importance(importance, count) for count in _COUNTS}
        for (count, reduction), chosen in choices.items():
            table = rows[:, chosen].reshape(len(rows), -1)
            for model in _MODELS:
                with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
                    said = _classifier(model, seed).fit(table[known], labels[known]).predict(table[tested])
                scores.setdefault((count, model, reduction), []).append(f1_score(labels[tested], said))
    for trial, f1s in scores.items():
        yield Row(*trial, windowed, split, round(float(np.mean(f1s)), 3))


def _classifier(model: str, seed: int) -> Any:
    """The paper states no settings. These are scikit-learn's, but with fewer trees."""
    if model == "knn":
        return KNeighborsClassifier(algorithm="brute")
    if model == "forest":
        return RandomForestClassifier(_TREES, n_jobs=-1, random_state=seed)
    return make_pipeline(StandardScaler(), LogisticRegression())
