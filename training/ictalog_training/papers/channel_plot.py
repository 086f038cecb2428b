"""Draws the score of each choice of channels, and where they lie on the head."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ictalog.conditioning.electrodes import POSITIONS
from ictalog_training.papers.channel_study import MODELS, REDUCTIONS, Result

_COLOURS = {"clusters": "#0b6aa8", "importance": "#c2570c"}


def plot_channels(results: Sequence[Result], path: Path) -> None:
    counts = sorted({result.count for result in results}, reverse=True)
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    grid = figure.add_gridspec(3, len(counts), height_ratios=(2, 1, 1))
    axes = figure.add_subplot(grid[0, :])
    for row, reduction in enumerate(REDUCTIONS, 1):
        for model, style in zip(MODELS, ("o-", "s--"), strict=True):
            own = [result for result in results if (result.reduction, result.model) == (reduction, model)]
            axes.plot(
                [str(r.count) for r in own],
                [r.f1 for r in own],
                style,
                color=_COLOURS[reduction],
                label=f"{model}, by {reduction}",
            )
        for column, result in enumerate(own):
            _head(figure.add_subplot(grid[row, column]), result, own[0].channels)
    axes.set(xlabel="Channels", ylabel="F1 of windows", title="Seizure against sham, in people left out")
    axes.grid(alpha=0.3)
    axes.legend(ncols=2)
    figure.savefig(path)


def _head(axes: Axes, result: Result, everything: Sequence[str]) -> None:
    axes.add_patch(Circle((0, 0), 1, fill=False, color="0.4"))
    axes.plot([-0.12, 0, 0.12], [0.99, 1.14, 0.99], color="0.4", linewidth=1)
    for name in sorted(everything, key=lambda name: name in result.channels):
        xs, ys = zip(*(POSITIONS[end] for end in name.split("-")), strict=True)
        chosen = name in result.channels
        axes.plot(
            xs, ys, "o-", color=_COLOURS[result.reduction] if chosen else "0.85", markersize=3, linewidth=1 + chosen
        )
    axes.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.2), aspect="equal")
    axes.set_title(f"{result.count} by {result.reduction}", fontsize=10)
    axes.axis("off")
