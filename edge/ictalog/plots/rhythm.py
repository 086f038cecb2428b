"""Spectra, each with the model fitted to it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ictalog.arrays import Floats
from ictalog.plots.axes import Axes, legend
from ictalog.plots.svg import BLUE, FULL_WIDTH, GREEN, GREY, Svg

_LEGEND_HEIGHT = 24


class Panel(NamedTuple):
    title: str
    measured: Floats
    fitted: Floats
    rhythm: Floats


def spectra(frequency_hz: Floats, panels: Sequence[Panel]) -> Svg:
    """All panels share one logarithmic scale, so that the sides can be compared."""
    columns, height = (2, 190) if len(panels) <= 4 else (4, 130)
    width = FULL_WIDTH / columns
    svg = Svg(FULL_WIDTH, _LEGEND_HEIGHT + math.ceil(len(panels) / columns) * height, "Power spectra and their fits")
    legend(svg, 40, 10, [("measured (µV²/Hz)", GREY), ("four-band fit", BLUE), ("dominant rhythm’s band", GREEN)])
    measured = np.log10([panel.measured for panel in panels])
    top = math.ceil(measured.max())
    bottom = max(math.floor(measured.min()), top - 5)
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        left = column * width + 40
        upper = _LEGEND_HEIGHT + row * height + 22
        axes = Axes(svg, left, upper, width - 56, height - 46, (0, 30), (bottom, top))
        axes.y_axis({float(power): f"{10.0**power:g}" for power in range(bottom, top + 1)})
        axes.x_axis({0: "0", 5: "5", 10: "10", 15: "15", 20: "20", 30: "30 Hz"})
        svg.text(left, upper - 11, panel.title, font_weight=600, font_size=11 if columns == 2 else 9.5)
        axes.curve(frequency_hz, measured[index], GREY, 1)
        axes.curve(frequency_hz, np.where(panel.rhythm > 10.0**bottom, np.log10(panel.rhythm), np.nan), GREEN, 1)
        axes.curve(frequency_hz, np.log10(panel.fitted), BLUE, 1.6)
    return svg
