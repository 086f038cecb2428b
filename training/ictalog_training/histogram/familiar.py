"""Sums up the training histograms, so that the model can decline one unlike them all."""

from collections.abc import Sequence

import numpy as np
from sklearn.cluster import KMeans

from ictalog.analysis.histogram.familiarity import Familiar
from ictalog.arrays import Floats

_MOST_CENTRES, _FOLDS = 16, 6
# The radius takes in this share of the histograms of people left out, and then leaves some room.
_SHARE, _ROOM = 0.98, 1.15
# Random draws alone move a histogram this far.
_LEAST_RADIUS = 0.1


def familiar(rows: Floats, people: Sequence[str]) -> Familiar:
    fold = np.unique(people, return_inverse=True)[1] % _FOLDS
    distances: list[float] = []
    for left_out in np.unique(fold):
        distances += map(Familiar(_centres(rows[fold != left_out]), 0).distance, rows[fold == left_out])
    return Familiar(_centres(rows), round(max(_ROOM * float(np.quantile(distances, _SHARE)), _LEAST_RADIUS), 4))


def _centres(rows: Floats) -> Floats:
    distinct = np.unique(rows, axis=0)
    if len(distinct) > _MOST_CENTRES:
        distinct = KMeans(_MOST_CENTRES, n_init=1, random_state=0).fit(distinct).cluster_centers_
    return np.round(distinct, 3)
