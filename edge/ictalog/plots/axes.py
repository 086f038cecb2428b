"""A pair of axes on a canvas: values to positions, ticks and a legend."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ictalog.arrays import Floats
from ictalog.language import ENGLISH, Phrase, translate
from ictalog.plots.svg import INK, Svg

Ticks = Mapping[float, str]
LETTER_WIDTH = 6.4
_CLOCK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [step * count for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 ... (or their tenths) that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def number_ticks(low: float, high: float, most: int = 6) -> dict[float, str]:
    if not high > low:
        return {low: f"{low:g}"}
    return {value: f"{value:g}" for value in _multiples(round_step((high - low) / most), low, high)}


def minutes_seconds(seconds: float) -> str:
    """65 is 1:05, and 3665 is 1:01:05."""
    minutes, second = divmod(abs(round(seconds)), 60)
    text = f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes}:{second:02}"
    return f"−{text}" if round(seconds) < 0 else text


def time_ticks(low_s: float, high_s: float, most: int = 10) -> dict[float, str]:
    step_s = next((step for step in _CLOCK_STEPS_S if (high_s - low_s) / step <= most), _CLOCK_STEPS_S[-1])
    return {value: minutes_seconds(value) for value in _multiples(step_s, low_s, high_s)}


@dataclass(frozen=True)
class Axes:
    """The box at (left, top) of `svg` in which x runs rightward over `x_range` and y upward over `y_range`."""

    svg: Svg
    left: float
    top: float
    width: float
    height: float
    x_range: tuple[float, float]
    y_range: tuple[float, float]

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def x(self, value: float) -> float:
        return float(self.xs(value))

    def y(self, value: float) -> float:
        return float(self.ys(value))

    def xs(self, values: ArrayLike) -> Floats:
        low, high = self.x_range
        return np.asarray(self.left + (np.asarray(values, float) - low) / (high - low or 1) * self.width)

    def ys(self, values: ArrayLike) -> Floats:
        low, high = self.y_range
        return np.asarray(self.bottom - (np.asarray(values, float) - low) / (high - low or 1) * self.height)

    def curve(self, x: ArrayLike, y: ArrayLike, colour: str = INK, width: float = 1.2) -> None:
        self.svg.curve(self.xs(x), self.ys(y).clip(self.top, self.bottom), colour, width)

    def x_axis(self, ticks: Ticks | None = None, label: str = "") -> None:
        """Needs 18 px below the box, or 34 with a label."""
        self.svg.line(self.left, self.bottom, self.right, self.bottom, opacity=0.5)
        for value, text in (number_ticks(*self.x_range) if ticks is None else ticks).items():
            self.svg.line(self.x(value), self.bottom, self.x(value), self.bottom + 3, opacity=0.5)
            self.svg.text(self.x(value), self.bottom + 11, text, "middle", opacity=0.75)
        if label:
            self.svg.text(self.left + self.width / 2, self.bottom + 27, label, "middle", opacity=0.75)

    def y_axis(self, ticks: Ticks | None = None, label: str = "") -> None:
        """Grid lines, with their values on the left. A label needs 20 px above the box."""
        for value, text in (number_ticks(*self.y_range, 4) if ticks is None else ticks).items():
            self.svg.line(self.left, self.y(value), self.right, self.y(value), opacity=0.12)
            self.svg.text(self.left - 5, self.y(value), text, "end", opacity=0.75)
        if label:
            self.svg.text(self.left, self.top - 12, label, opacity=0.75)


def legend(svg: Svg, x: float, y: float, items: Iterable[tuple[str, str]], language: str = ENGLISH) -> None:
    """A row of (name, colour), starting at x. It needs the language, as each name's length places the next."""
    for english, colour in items:
        name = translate(english, language) if isinstance(english, Phrase) else english
        svg.rect(x, y - 5, 10, 10, colour, rx=2)
        svg.text(x + 14, y, name)
        x += 28 + LETTER_WIDTH * len(name)
