"""How the score falls as channels are taken away, with the choice made inside each fold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.metrics import f1_score

from ictalog.arrays import Bools, Floats, Ints
from ictalog.detection.features.sets import FEATURE_SETS
from ictalog.errors import IctalogError
from ictalog_training.feedback import progress
from ictalog_training.fitting.classifiers import CLASSIFIERS
from ictalog_training.fitting.sampling import FILLED_S
from ictalog_training.papers.reduction import by_clusters, by_importance, importances
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import View, make_examples
from ictalog_training.scenes.pieces import Piece
from ictalog_training.scenes.transfer import determines
from ictalog_training.scenes.wearing import Wearing

COUNTS = (18, 15, 10, 8, 4, 2)
REDUCTIONS = ("clusters", "importance")
MODELS = ("knn", "forest")
_SCENES_A_PATIENT = 60
_WINDOW_STEP_S = 4
_MOST_ROWS = 4000
_SIGNAL_S = 10


@dataclass(frozen=True)
class Result:
    count: int
    reduction: str
    model: str
    f1: float
    """Of windows, seizure against the rest, in people left out of both the choice and the fit."""
    channels: tuple[str, ...]
    """The choice when it is made on everyone."""


@dataclass(frozen=True, eq=False)
class _Table:
    rows: Floats  # (windows, channels, features)
    labels: Bools
    folds: Ints


def recorded_in_full(pieces: Sequence[Piece], view: View) -> list[Piece]:
    """Only real multichannel EEG of patients: no channel is estimated from others."""
    patients = {piece.person for piece in pieces if piece.onset_s is not None}
    full = [p for p in pieces if p.person in patients and determines(p.sites, view.sites or ()) == 1]
    if len({piece.fold for piece in full if piece.onset_s is not None}) < 2:
        raise IctalogError(f"This needs seizures in two folds or more, recorded with {', '.join(view.channels or ())}.")
    return full


def clustered(pieces: Sequence[Piece], view: View, count: int, seed: int) -> list[int]:
    """Every stretch is scaled alike, or the loudest patient and the loudest channel would decide."""
    wearing = Wearing(view.sites or ())
    stretches = [wearing.take(piece, max(0, piece.duration_s / 2 - _SIGNAL_S), _SIGNAL_S) for piece in pieces]
    return by_clusters(np.hstack([uv / (uv.std(axis=1, keepdims=True) + 1e-3) for uv in stretches]), count, seed)


def study(pieces: Sequence[Piece], view: View, seed: int) -> Iterator[Result]:
    pieces = recorded_in_full(pieces, view)
    names = view.channels or ()
    table = _table(pieces, view, seed)
    counts = sorted({min(count, len(names)) for count in COUNTS}, reverse=True)
    choices: dict[tuple[int | None, int, str], list[int]] = {}
    folds = sorted(set(table.folds.tolist()))
    for left_out in progress([*folds, None], "Choosing channels"):
        known = table.folds != left_out
        importance = importances(table.rows[known], table.labels[known], seed)
        for count in counts:
            choices[left_out, count, "importance"] = by_importance(importance, count)
            choices[left_out, count, "clusters"] = clustered(
                [p for p in pieces if p.fold != left_out], view, count, seed
            )
    trials = [(count, reduction, model) for count in counts for reduction in REDUCTIONS for model in MODELS]
    for count, reduction, model in progress(trials, "Scoring"):
        said = np.zeros_like(table.labels)
        for fold in folds:
            said[table.folds == fold] = _predict(table, choices[fold, count, reduction], fold, model, view, seed)
        chosen = tuple(names[number] for number in choices[None, count, reduction])
        yield Result(count, reduction, model, round(float(f1_score(table.labels, said)), 3), chosen)


def _table(pieces: Sequence[Piece], view: View, seed: int) -> _Table:
    rows, labels, folds = [], [], []
    # A mirrored seizure would hide which side's channels matter.
    for example in make_examples(pieces, view, _SCENES_A_PATIENT, seed, mirror=False):
        if example.kind in (Kind.SEIZURE, Kind.SHAM):
            kept = np.flatnonzero((example.into_s > FILLED_S) & example.usable.all(axis=1))[::_WINDOW_STEP_S]
            rows.append(
                example.rows[kept].reshape(
                    len(kept), len(view.channels or ()), FEATURE_SETS[view.feature_set].per_channel
                )
            )
            labels.append(np.full(len(kept), example.has_seizure))
            folds.append(np.full(len(kept), example.fold))
    return _Table(np.concatenate(rows).astype(np.float32), np.concatenate(labels), np.concatenate(folds))


def _predict(table: _Table, chosen: list[int], fold: int, model: str, view: View, seed: int) -> Bools:
    """The paper's features are judged side by side; ours a channel at a time, and averaged."""
    rows = table.rows[:, chosen]
    if FEATURE_SETS[view.feature_set].side_by_side:
        rows = rows.reshape(len(rows), 1, -1)
    known, tested = rows[table.folds != fold], rows[table.folds == fold]
    labels = np.repeat(table.labels[table.folds != fold], rows.shape[1])
    some = np.random.default_rng(seed).permutation(len(labels))[:_MOST_ROWS]
    fitted = CLASSIFIERS[model].fit(known.reshape(len(labels), -1)[some], labels[some], seed)
    probability = fitted.predict_proba(tested.reshape(-1, rows.shape[-1]))[:, 1]
    return np.asarray(probability.reshape(len(tested), -1).mean(axis=1) >= 0.5)
