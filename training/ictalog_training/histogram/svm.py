"""A scaled linear SVM, and its score on people that it never saw."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from ictalog.arrays import Bools, Floats
from ictalog_training.fitting.export import export_classifier

# A soft margin, fixed in advance: tuning it on so few people would flatter the score.
_C = 0.1
_RESAMPLES = 2000


@dataclass(frozen=True)
class Score:
    """Each person counts once in each class, however many recordings they gave."""

    balanced_accuracy: float
    interval_95: tuple[float, float]
    sensitivity: float
    specificity: float
    correct: int
    examples: int
    people: int


def _weights(truth: Bools, people: Sequence[str]) -> Floats:
    keys = list(zip(truth.tolist(), people, strict=True))
    examples = Counter(keys)
    persons = Counter(is_positive for is_positive, _ in examples)
    return np.array([len(keys) / (2 * persons[key[0]] * examples[key]) for key in keys])


def fit(rows: Floats, truth: Bools, people: Sequence[str]) -> Any:
    """Bin values are small, so that without the scaler the SVM is at chance."""
    svm = make_pipeline(StandardScaler(), SVC(kernel="linear", C=_C))
    return svm.fit(rows, truth, svc__sample_weight=_weights(truth, people))


def held_out(rows: Floats, truth: Bools, people: Sequence[str]) -> Iterator[tuple[Bools, Any]]:
    """Each person's rows, and an SVM fitted without them."""
    for person in sorted(set(people)):
        own = np.array(people) == person
        yield own, fit(rows[~own], truth[~own], [other for other in people if other != person])


def leave_one_out(rows: Floats, truth: Bools, people: Sequence[str], tested: Floats | None = None) -> Score:
    """Train on `rows` and test on `tested`, if they differ. A row of NaN cannot be told, and counts as wrong."""
    tested = rows if tested is None else tested
    right = np.zeros(len(rows), bool)
    for own, svm in held_out(rows, truth, people):
        right[own] = svm.predict(np.nan_to_num(tested[own])) == truth[own]
    right &= ~np.isnan(tested).any(axis=1)
    _, person = np.unique(people, return_inverse=True)
    count = int(person.max()) + 1
    tried, hits = np.zeros((2, count, 2))
    np.add.at(tried, (person, truth.astype(int)), 1)
    np.add.at(hits, (person, truth.astype(int)), right)
    shares = hits / np.maximum(tried, 1)
    present = tried > 0
    specificity, sensitivity = (shares.sum(axis=0) / present.sum(axis=0)).tolist()
    drawn = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    drawn = drawn[present[drawn].sum(axis=1).min(axis=1) > 0]
    low, high = np.quantile((shares[drawn].sum(axis=1) / present[drawn].sum(axis=1)).mean(axis=1), [0.025, 0.975])
    return Score(
        balanced_accuracy=round((sensitivity + specificity) / 2, 3),
        interval_95=(round(float(low), 3), round(float(high), 3)),
        sensitivity=round(sensitivity, 3),
        specificity=round(specificity, 3),
        correct=int(right.sum()),
        examples=len(rows),
        people=count,
    )


def export(svm: Any, rows: Floats) -> bytes:
    """A logistic layer with the SVM's own weights decides exactly as it does, and scores from 0 to 1."""
    layer = LogisticRegression()
    layer.classes_ = np.arange(2)
    layer.coef_ = np.array(svm[-1].coef_)
    layer.intercept_ = svm[-1].intercept_
    layer.n_features_in_ = rows.shape[1]
    return export_classifier(make_pipeline(svm[0], layer), rows)
