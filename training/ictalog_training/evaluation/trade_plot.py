"""Draws seizures caught against false alarms."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

_CURVE_COLOUR = "#0b6aa8"
_MARK_COLOUR = "#c2570c"


def plot_trade(curve: Sequence[tuple[float, float]], marked: Mapping[str, tuple[float, float]], path: Path) -> None:
    """Each point is false alarms a day, and sensitivity."""
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(
        [rate for rate, _ in curve],
        [100 * share for _, share in curve],
        ".-",
        color=_CURVE_COLOUR,
        clip_on=False,
    )
    for name, (rate, share) in marked.items():
        axes.plot(rate, 100 * share, "o", color=_MARK_COLOUR, clip_on=False)
        axes.annotate(name, (rate, 100 * share), xytext=(8, -10), textcoords="offset points")
    axes.set_xscale("symlog", linthresh=1)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(
        xlabel="False alarms a day",
        ylabel="Seizures caught, %",
        ylim=(0, 100),
        title="SzCORE event scores, averaged over people",
    )
    axes.set_xlim(left=0)
    axes.grid(alpha=0.3)
    figure.savefig(path)
