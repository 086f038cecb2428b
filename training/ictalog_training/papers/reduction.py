"""The paper's two ways to choose fewer channels. Each gives channel numbers in rising order."""

import warnings

import numpy as np
from sklearn.cluster import KMeans
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning

from ictalog.arrays import Bools, Floats


def by_clusters(signals: Floats, count: int, seed: int) -> list[int]:
    """k-means over signals shaped (channels, samples), keeping the lowest-numbered channel of each cluster."""
    if count >= len(signals):
        return list(range(len(signals)))
    # With few channels, their coordinates in their own span keep every distance and are far fewer.
    values, vectors = np.linalg.eigh(signals.astype(np.float64) @ signals.T)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        clusters = KMeans(count, n_init=10, random_state=seed).fit_predict(vectors * np.sqrt(np.maximum(values, 0)))
    return sorted(np.unique(clusters, return_index=True)[1].tolist())


def importances(rows: Floats, labels: Bools, seed: int) -> Floats:
    """Each channel's share in a forest's decisions, from rows shaped (rows, channels, features)."""
    forest = RandomForestClassifier(40, min_samples_leaf=3, n_jobs=-1, random_state=seed)
    forest.fit(rows.reshape(len(rows), -1), labels)
    return np.asarray(forest.feature_importances_.reshape(rows.shape[1:]).sum(axis=1))


def by_importance(importance: Floats, count: int) -> list[int]:
    return sorted(np.argsort(-importance, kind="stable")[:count].tolist())
