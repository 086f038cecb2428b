"""Stacked bars."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.language import ENGLISH, format_number
from ictalog.plots.axes import Axes, legend, round_step
from ictalog.plots.svg import FULL_WIDTH, Svg

_LEFT, _RIGHT, _TOP, _BOTTOM = 38, 14, 28, 20
_UNKNOWN = "#eceff3"


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    values: Sequence[float]


def bars(
    series: Sequence[Series],
    names: Mapping[int, str],
    *,
    title: str,
    width: float = FULL_WIDTH,
    height: float = 140,
    top_value: float | None = None,
    whole_numbers: bool = True,
    missing: str = "",
    language: str = ENGLISH,
) -> Svg:
    """One bar for each position in `values`; `names` labels some of them.

    A NaN leaves its place empty, or shaded if `missing` says what that means.
    """
    values = np.nan_to_num(np.array([part.values for part in series], float))
    count = values.shape[1]
    tallest = top_value or float(values.sum(axis=0).max(initial=0)) or 1
    step = top_value / 2 if top_value else max(round_step(tallest / 3), float(whole_numbers))
    lines = step * np.arange(np.ceil(tallest / step - 1e-9) + 1)
    svg = Svg(width, height, title)
    axes = Axes(svg, _LEFT, _TOP, width - _LEFT - _RIGHT, height - _TOP - _BOTTOM, (-0.5, count - 0.5), (0, lines[-1]))
    axes.y_axis({value: format_number(value, language) for value in lines.tolist()})
    axes.x_axis({float(position): name for position, name in names.items()})
    bar_width = min(axes.width / max(count, 1) * 0.76, 36)
    for part, heights, tops in zip(series, values, values.cumsum(axis=0), strict=True):
        for position in np.flatnonzero(heights > 0).tolist():
            top, bottom = axes.y(tops[position]), axes.y(tops[position] - heights[position])
            svg.rect(axes.x(position) - bar_width / 2, top, bar_width, bottom - top, part.colour)
    keys = [(part.name, part.colour) for part in series]
    if missing and len(unknown := np.flatnonzero(np.isnan(series[0].values))):
        keys.append((missing, _UNKNOWN))
        for position in unknown.tolist():
            svg.rect(axes.x(position) - bar_width / 2, axes.top, bar_width, axes.height, _UNKNOWN)
    legend(svg, _LEFT, 9, keys, language)
    return svg
