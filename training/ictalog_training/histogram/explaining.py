"""What an SVM goes by: its telling bins, the channel pairs that fill them, and typical snippets."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.cluster import KMeans

from ictalog.analysis.histogram.counting import Counts, Snippets, bin_of
from ictalog.arrays import Floats, Ints
from ictalog.conditioning.electrodes import parse_label
from ictalog_training.histogram.tasks import Example, Task

CLUSTERS = 5
_LISTED_PAIRS = 10
_SNIPPETS_FROM_EACH = 100
Pair = tuple[str, str]


@dataclass(frozen=True, eq=False)
class TellingBin:
    r_range: tuple[float, float]
    weight: float
    pairs: list[tuple[Pair, float, float]]
    """The pairs with most draws in the bin, and their mean share in it among positives and among negatives."""
    snippets: Floats
    """For the first pair, the snippets nearest each cluster's centre: (clusters, 2, samples)."""


def telling_bins(task: Task, weights: Floats) -> list[TellingBin]:
    """As in the paper, the bin that speaks most for the positive class on each side of r = 0."""
    bins = task.sampling.bins
    half = task.sampling.bins // 2
    # Of the first length of snippet. In `combined`, the part between channels comes last.
    weights = weights[: len(weights) // len(task.samplings)][-bins:]
    chosen = [int(weights[:half].argmax()), half + int(weights[half:].argmax())]
    return [_explain(task, index, float(weights[index])) for index in chosen if weights[index] > 0]


def _by_name(task: Task, example: Example, counts: Counts) -> Iterator[tuple[Pair, tuple[int, int], Ints]]:
    names = [str(parse_label(label) or label) for label in example.channels]
    own = {(row, row): each for row, each in counts.within.items()} if task.feature == "within" else counts.between
    for rows, each in own.items():
        a, b = sorted(rows, key=names.__getitem__)
        yield (names[a], names[b]), (a, b), each


def _explain(task: Task, index: int, weight: float) -> TellingBin:
    draws, seen = [Counter[Pair](), Counter[Pair]()], [Counter[Pair](), Counter[Pair]()]
    for example, counts, truth in zip(task.examples, task.counts, task.truth.tolist(), strict=True):
        for pair, _, each in _by_name(task, example, counts[0]):
            draws[truth][pair] += int(each[index])
            seen[truth][pair] += task.sampling.draws
    pairs = [
        (pair, count / seen[True][pair], draws[False][pair] / max(seen[False][pair], 1))
        for pair, count in draws[True].most_common(_LISTED_PAIRS)
    ]
    step = 2 / task.sampling.bins
    r_range = round(index * step - 1, 3), round((index + 1) * step - 1, 3)
    return TellingBin(r_range, weight, pairs, _typical(_snippets(task, pairs[0][0], index), task.sampling.seed))


def _snippets(task: Task, wanted: Pair, index: int) -> Floats:
    found: list[Floats] = [np.zeros((0, 2, task.sampling.length))]
    for example, counts, truth in zip(task.examples, task.counts, task.truth, strict=True):
        for pair, (a, b), _ in _by_name(task, example, counts[0]):
            if truth and pair == wanted:
                starts, r = Snippets(example.eeg, task.sampling).pair(a, b)
                first, second = starts[:, bin_of(r, task.sampling.bins) == index][:, :_SNIPPETS_FROM_EACH]
                windows = sliding_window_view(example.eeg.uv, task.sampling.length, axis=1)
                found.append(np.stack([windows[a, first], windows[b, second]], axis=1))
    return np.unique(np.concatenate(found), axis=0)


def _typical(snippets: Floats, seed: int) -> Floats:
    if len(snippets) <= CLUSTERS:
        return snippets
    centred = snippets - snippets.mean(axis=2, keepdims=True)
    shapes = (centred / centred.std(axis=2, keepdims=True)).reshape(len(snippets), -1)
    distances = KMeans(CLUSTERS, n_init=3, random_state=seed % 2**32).fit_transform(shapes)
    return np.asarray(snippets[distances.argmin(axis=0)])
