"""The paper's experiments on one stage: sweep, baseline, dropped channels and explanations."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ictalog.analysis.histogram.counting import Sampling, count
from ictalog.analysis.histogram.model import FEATURES, roots_of
from ictalog.analysis.signal import Excerpt
from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import parse_label
from ictalog_training.histogram import figures
from ictalog_training.histogram.baseline import baseline_rows
from ictalog_training.histogram.explaining import telling_bins
from ictalog_training.histogram.svm import leave_one_out
from ictalog_training.histogram.tasks import Task
from ictalog_training.parallel import parallel_map

SWEPT_SNIPPETS_S = (0.1, 0.2, 0.5, 1.0, 2.0)
SWEPT_BINS = (5, 10, 20)
OCCIPITAL = (("O1",), ("O2",), ("O1", "O2"))
# The paper found that more draws change nothing.
_SWEPT_DRAWS = 1000


def study(task: Task, weights: Floats, drops: Sequence[Sequence[str]], folder: Path) -> dict[str, Any]:
    """Write the plots, and return the figures."""
    swept = sweep(task)
    telling = telling_bins(task, weights)
    rows, layout = baseline_rows(task.examples, task.sampling.limit_uv)
    figures.plot_sweep(swept, folder / f"{task.name}-sweep.svg")
    figures.plot_weights(task, weights, folder / f"{task.name}-weights.svg")
    if telling:
        figures.plot_snippets(telling, folder / f"{task.name}-snippets.svg")
    return {
        "sweep": swept,
        "baseline": {"layout": layout, **asdict(leave_one_out(rows, task.truth, task.people))},
        "dropped": [without(task, names) for names in drops or OCCIPITAL],
        "weights": weights.round(4).tolist(),
        "telling_bins": [
            {
                "r": each.r_range,
                "weight": round(each.weight, 4),
                "pairs": [
                    {"channels": pair, "positive_share": round(positive, 4), "negative_share": round(negative, 4)}
                    for pair, positive, negative in each.pairs
                ],
            }
            for each in telling
        ],
    }


def _swept_shares(eeg: Excerpt, sampling: Sampling) -> list[dict[str, Floats]]:
    finest = replace(sampling, bins=max(SWEPT_BINS), draws=min(sampling.draws, _SWEPT_DRAWS))
    return [count(eeg, replace(finest, snippet_s=snippet_s)).shares() for snippet_s in SWEPT_SNIPPETS_S]


def sweep(task: Task) -> list[dict[str, Any]]:
    """Every setting, leaving one person out. The best of them is flattered by having been picked."""
    shares = parallel_map(partial(_swept_shares, sampling=task.sampling), [e.eeg for e in task.examples], "Sweeping")
    results = []
    for (index, snippet_s), feature, bins in product(enumerate(SWEPT_SNIPPETS_S), FEATURES, SWEPT_BINS):
        told = [number for number, each in enumerate(shares) if feature in each[index]]
        truth = task.truth[told]
        people = np.array(task.people)[told]
        if min(len(set(people[truth])), len(set(people[~truth]))) >= 2:
            finest = np.array([shares[number][index][feature] for number in told])
            rows = np.sqrt(finest.reshape(len(told), -1, max(SWEPT_BINS) // bins).sum(axis=2))
            score = leave_one_out(rows, truth, people.tolist())
            results.append({"snippet_s": snippet_s, "feature": feature, "bins": bins, **asdict(score)})
    return results


def without(task: Task, names: Sequence[str]) -> dict[str, Any]:
    """Train on all channels, and test without those that use the named electrodes."""
    gone = {site.electrode if (site := parse_label(name)) else name for name in names}
    rows = task.rows
    changed = 0
    tested = np.zeros(rows.shape)
    for number, (example, counts) in enumerate(zip(task.examples, task.counts, strict=True)):
        dropped = frozenset(
            row for row, label in enumerate(example.channels) if gone & {label, *(parse_label(label) or ())}
        )
        roots = roots_of(counts, task.feature, dropped)
        tested[number] = np.nan if roots is None else roots
        changed += bool(dropped)
    score = leave_one_out(rows, task.truth, task.people, tested)
    return {"electrodes": list(names), "examples_changed": changed, **asdict(score)}
