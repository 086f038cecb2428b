"""A heat map of peculiarity: channel against time."""

from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Floats
from ictalog.plots.axes import Axes, legend, time_ticks
from ictalog.plots.svg import FULL_WIDTH, Svg

_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 14, 26, 36
_STEPS = (100, 200, 400, 800)
_SHADES = (
    ("under 100", "#f5f2fa"),
    ("100", "#d5c6ea"),
    ("200", "#a98bd0"),
    ("400", "#7447ab"),
    ("800 and over", "#38176b"),
    ("could not tell", "#b4b9bf"),
)


def heat_map(scores: Floats, names: Sequence[str], step_s: float) -> Svg:
    """`scores` is (channels, steps), with NaN where nothing could be told."""
    row_height = 13 if len(names) > 8 else 20
    duration_s = scores.shape[1] * step_s
    height = row_height * len(names)
    svg = Svg(FULL_WIDTH, _TOP + height + _BOTTOM, "The highest peculiarity score of each channel over time")
    axes = Axes(svg, _LEFT, _TOP, FULL_WIDTH - _LEFT - _RIGHT, height, (0, duration_s), (len(names), 0))
    svg.rect(axes.left, axes.top, axes.width, axes.height, _SHADES[0][1])
    shades = np.where(np.isnan(scores), len(_SHADES) - 1, np.digitize(scores, _STEPS))
    for row, name in enumerate(names):
        svg.text(_LEFT - 6, axes.y(row + 0.5), name[:10], "end", font_size=10)
        starts = np.flatnonzero(np.diff(shades[row], prepend=-1))
        edges = axes.xs(np.append(starts, scores.shape[1]) * step_s).tolist()
        for shade, left, right in zip(shades[row, starts].tolist(), edges, edges[1:], strict=False):
            if shade:
                svg.rect(left, axes.y(row), right - left, row_height, _SHADES[shade][1])
    axes.x_axis(time_ticks(0, duration_s), "Time from the start")
    svg.text(_LEFT - 6, 11, "Score", "end")
    legend(svg, _LEFT, 11, _SHADES)
    return svg
