"""The kinds of classifier that can judge one window."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import block_diag
from sklearn.cluster import MiniBatchKMeans
from sklearn.decomposition import PCA
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectFromModel
from sklearn.linear_model import Lasso, LogisticRegression
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ictalog.arrays import Bools, Floats
from ictalog_training.fitting.hidden_layer import HiddenLayer

_BATCH = 512
_MEMBERS = 3
_STAGES = 15
_FIRST_RATE = 2e-3
_LEAST_STEPS, _MOST_EPOCHS = 240, 24
_KNN_FEATURES, _KNN_ROWS = 16, 3000
_LEARNT_AXES, _PROTOTYPES, _VOTERS = 4, 400, 5


@dataclass(frozen=True)
class Classifier:
    title: str
    scenes_a_patient: int
    most_rows: int
    """Keeps the model under 5 MB, and quick."""
    fit: Callable[[Floats, Bools, int], Any]
    refined: bool = False
    """A rough first model picks the windows of a seizure that it learns from."""


def fit_network(
    rows: Floats, labels: Bools, seed: int, hidden: tuple[int, ...] = (64, 32), alpha: float = 0.3, steps: int = 2400
) -> Any:
    """A fixed number of steps at a falling rate. Stopping on a score would reward learning the patients."""
    scaler = StandardScaler().fit(rows[:: 1 + len(rows) // 50_000])
    scaler.scale_ = np.maximum(scaler.scale_, 0.05)
    network = MLPClassifier(
        hidden, alpha=alpha, batch_size=_BATCH, max_iter=1, warm_start=True, random_state=seed, shuffle=False
    )
    rng = np.random.default_rng(seed)
    steps = min(steps, max(_LEAST_STEPS, _MOST_EPOCHS * len(rows) // _BATCH))
    # scikit-learn offers no schedule for Adam, so each stage is a fit that goes on from the last one's weights.
    for stage in range(_STAGES):
        some = rng.integers(len(rows), size=_BATCH * (steps // _STAGES))
        some[:2] = labels.argmin(), labels.argmax()  # Every fit must see both classes.
        network.set_params(learning_rate_init=_FIRST_RATE * (1 - stage / _STAGES))
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit(scaler.transform(rows[some]), labels[some])
    return make_pipeline(scaler, network)


def fit_committee(rows: Floats, labels: Bools, seed: int) -> Any:
    """Small networks side by side, as one that gives their mean log odds. Each alone errs on some odd artefact."""
    fitted = [fit_network(rows, labels, _MEMBERS * seed + member, (32, 16), 0.05, 3900) for member in range(_MEMBERS)]
    first, middle, last = zip(*(pipeline[-1].coefs_ for pipeline in fitted), strict=True)
    *hidden_biases, last_biases = zip(*(pipeline[-1].intercepts_ for pipeline in fitted), strict=True)
    joined = fitted[0][-1]
    joined.coefs_ = [np.hstack(first), block_diag(*middle), np.vstack(last) / _MEMBERS]
    joined.intercepts_ = [*map(np.hstack, hidden_biases), np.mean(last_biases, axis=0)]
    return fitted[0]


def _knn(rows: Floats, labels: Bools, seed: int) -> Any:
    """Distances mean little among many features, so a lasso picks a few that do not repeat each other."""
    scaler = StandardScaler().fit(rows)
    lasso = Lasso(alpha=0.01, precompute=True, max_iter=5000)
    best = SelectFromModel(lasso, max_features=min(_KNN_FEATURES, rows.shape[1]), threshold=-np.inf)
    kept = best.fit_transform(scaler.transform(rows).astype(np.float64), labels)[:_KNN_ROWS].astype(np.float32)
    return make_pipeline(scaler, best, KNeighborsClassifier(min(40, len(rows))).fit(kept, labels[:_KNN_ROWS]))


def _forest(rows: Floats, labels: Bools, seed: int) -> Any:
    return RandomForestClassifier(40, min_samples_leaf=10, n_jobs=-1, random_state=seed).fit(rows, labels)


def _learnt_features(rows: Floats, labels: Bools, seed: int) -> Any:
    """In a network's last hidden layer, windows lie by how much they are like a seizure, and not by whose they are."""
    scaler, network = fit_network(rows, labels, seed, steps=1500)
    return make_pipeline(scaler, HiddenLayer(list(zip(network.coefs_, network.intercepts_, strict=True))[:-1]))


def _learnt_knn(rows: Floats, labels: Bools, seed: int) -> Any:
    """Each stored neighbour stands for many windows, and votes with their share of seizures.

    A vote of single windows is often unanimous, so it cannot tell likely from sure.
    """
    features = _learnt_features(rows, labels, seed)
    axes = PCA(_LEARNT_AXES, svd_solver="covariance_eigh")
    points = axes.fit_transform(features.transform(rows))
    groups = MiniBatchKMeans(min(_PROTOTYPES, 1 + len(rows) // 50), n_init=1, random_state=seed).fit(points)
    count = groups.n_clusters
    shares = (np.bincount(groups.labels_, labels, count) + 0.5) / (np.bincount(groups.labels_, minlength=count) + 1)
    votes = np.column_stack([1 - shares, shares]).astype(np.float32)
    return make_pipeline(*features, axes, KNeighborsRegressor(min(_VOTERS, count)).fit(groups.cluster_centers_, votes))


def _learnt_forest(rows: Floats, labels: Bools, seed: int) -> Any:
    features = _learnt_features(rows, labels, seed)
    some = slice(20_000)
    forest = RandomForestClassifier(40, min_samples_leaf=30, random_state=seed)
    return make_pipeline(*features, forest.fit(features.transform(rows[some]), labels[some]))


def _logistic(rows: Floats, labels: Bools, seed: int) -> Any:
    return make_pipeline(StandardScaler(), LogisticRegression(C=0.01, max_iter=500)).fit(rows, labels)


def _boosted(rows: Floats, labels: Bools, seed: int) -> Any:
    trees = HistGradientBoostingClassifier(
        learning_rate=0.15,
        min_samples_leaf=100,
        max_features=0.25,
        max_bins=63,
        early_stopping=False,
        random_state=seed,
    )
    return trees.fit(rows, labels)


CLASSIFIERS = {
    "network": Classifier("a small neural network", 480, 1_000_000, fit_committee, refined=True),
    "knn": Classifier("k nearest neighbours", 60, 20_000, _knn),
    "forest": Classifier("a random forest", 60, 30_000, _forest),
    "learnt-knn": Classifier("k nearest neighbours", 150, 1_000_000, _learnt_knn, refined=True),
    "learnt-forest": Classifier("a random forest", 150, 1_000_000, _learnt_forest, refined=True),
    "logistic": Classifier("logistic regression", 60, 100_000, _logistic),
    "boosted": Classifier("boosted trees", 120, 200_000, _boosted),
}
