"""Correlation histograms, side by side."""

from collections.abc import Mapping, Sequence

from ictalog.plots.axes import Axes
from ictalog.plots.svg import BLUE, FULL_WIDTH, Svg


def histograms(shares: Mapping[str, Sequence[float] | None]) -> Svg:
    """Each title's shares, in equal bins from -1 to 1. None is drawn as 'could not tell'."""
    svg = Svg(FULL_WIDTH, 180, "Correlation histograms")
    width = FULL_WIDTH / len(shares)
    top = 105 * max(max(values or [0.1]) for values in shares.values())
    for column, (title, values) in enumerate(shares.items()):
        axes = Axes(svg, column * width + 36, 26, width - 52, 118, (-1, 1), (0, top))
        axes.y_axis(label=f"{title} (% of pairs)")
        axes.x_axis({-1: "−1", -0.5: "−0.5", 0: "0", 0.5: "0.5", 1: "1"}, "Correlation, from opposite to alike")
        if values is None:
            svg.text(axes.x(0), axes.y(top / 2), "could not tell", "middle")
            continue
        step = axes.width / len(values)
        for index, share in enumerate(values):
            y = axes.y(100 * share)
            svg.rect(axes.left + (index + 0.06) * step, y, 0.88 * step, axes.bottom - y, BLUE)
    return svg
