"""The study's plots."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.plots.svg import BLUE, ORANGE
from ictalog_training.histogram.explaining import CLUSTERS, TellingBin
from ictalog_training.histogram.tasks import Task


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def plot_weights(task: Task, weights: Floats, path: Path) -> None:
    parts = ("within", "between") if task.feature == "combined" else (task.feature,)
    bins = task.sampling.bins
    rows = task.rows**2
    centres = (np.arange(bins) + 0.5) * 2 / bins - 1
    figure = Figure((5 * len(parts), 6), layout="constrained")
    grid = figure.subplots(2, len(parts), sharex=True, sharey="row", squeeze=False)
    for column, part in enumerate(parts):
        (upper, lower) = grid[:, column]
        own = slice(column * bins, (column + 1) * bins)
        for truth, name, colour in ((True, task.positive, ORANGE), (False, task.negative, BLUE)):
            upper.plot(
                centres, len(parts) * rows[task.truth == truth, own].mean(axis=0), color=colour, label=_plain(name)
            )
        upper.set(title=f"{part.capitalize()} channels", ylabel="Mean share")
        upper.legend()
        lower.bar(centres, weights[own], 1.8 / bins, color=[ORANGE if each > 0 else BLUE for each in weights[own]])
        lower.set(xlabel="Correlation", ylabel=_plain(f"Weight (above 0: {task.positive})"))
    figure.savefig(path)


def plot_sweep(sweep: Sequence[Mapping[str, Any]], path: Path) -> None:
    """Each value of each parameter, with mean and deviation over all values of the others."""
    figure = Figure((10, 3.2), layout="constrained")
    grid = figure.subplots(1, 3, sharey=True)
    for axes, (key, title) in zip(
        grid, (("bins", "Bins"), ("feature", "Histogram"), ("snippet_s", "Snippet (s)")), strict=True
    ):
        values = list(dict.fromkeys(row[key] for row in sweep))
        scores = [[row["balanced_accuracy"] for row in sweep if row[key] == value] for value in values]
        axes.bar([*map(str, values)], [*map(np.mean, scores)], yerr=[*map(np.std, scores)], color=BLUE, capsize=3)
        axes.axhline(0.5, color="black", linestyle=":")
        axes.set(xlabel=title, ylim=(0, 1.05))
    grid[0].set(ylabel="Balanced accuracy (dotted: chance)")
    figure.savefig(path)


def plot_snippets(telling: Sequence[TellingBin], path: Path) -> None:
    figure = Figure((12, 2.8 * len(telling)), layout="constrained")
    for panel, each in zip(figure.subfigures(len(telling), 1, squeeze=False)[:, 0], telling, strict=True):
        first, second = each.pairs[0][0]
        panel.suptitle(
            _plain(f"{first} (blue) and {second} (orange), r from {each.r_range[0]:g} to {each.r_range[1]:g}")
        )
        grid = panel.subplots(1, CLUSTERS, sharey=True)
        for axes, snippets in zip(grid, each.snippets, strict=False):
            for uv, colour in zip(snippets, (BLUE, ORANGE), strict=True):
                axes.plot(np.arange(len(uv)) / RATE_HZ, uv, color=colour)
            axes.set(xlabel="s")
        grid[0].set(ylabel="µV")
    figure.savefig(path)
