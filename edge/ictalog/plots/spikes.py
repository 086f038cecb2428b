"""Spike candidates: each group's average, their rate on each channel, and their amplitude over time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ictalog.plots.axes import Axes, round_step, time_ticks
from ictalog.plots.svg import FULL_WIDTH, ORANGE, Svg

_LEFT, _RIGHT, _TOP = 44, 14, 24


class Average(NamedTuple):
    channel: str
    candidates: int
    uv: Sequence[float]


def averages(waves: Sequence[Average], start_s: float, rate_hz: float, columns: int) -> Svg:
    """Side by side on one scale, negative upward like the traces."""
    svg = Svg(FULL_WIDTH, 165, "The average of each group of spike candidates")
    width = FULL_WIDTH / columns
    largest_uv = max(50.0, *(np.abs(wave.uv).max() for wave in waves))
    tick_uv = round_step(largest_uv / 2.5)
    for column, wave in enumerate(waves):
        times_s = start_s + np.arange(len(wave.uv)) / rate_hz
        x_range = (start_s, float(times_s[-1]))
        y_range = (1.1 * largest_uv, -1.1 * largest_uv)
        axes = Axes(svg, column * width + _LEFT + 6, _TOP, width - _LEFT - _RIGHT - 6, 110, x_range, y_range)
        axes.y_axis({-tick_uv: f"−{tick_uv:g} µV", 0: "0", tick_uv: f"+{tick_uv:g}"})
        axes.x_axis({0: "0", 0.2: "0.2", 0.4: "0.4 s"})
        title = f"{wave.channel[:9]}: " + (f"average of {wave.candidates}" if wave.candidates > 1 else "only one")
        svg.text(axes.left, _TOP - 12, title, font_weight=600)
        axes.curve(times_s, np.array(wave.uv), ORANGE, 1.6)
    return svg


def rate_by_channel(names: Sequence[str], per_minute: Sequence[float | None]) -> Svg:
    """None marks a channel that could not be searched."""
    svg = Svg(FULL_WIDTH, 160, "Spike candidates a minute on each channel")
    highest = max([1.0, *(rate for rate in per_minute if rate)])
    axes = Axes(svg, _LEFT, _TOP, FULL_WIDTH - _LEFT - _RIGHT, 90, (-0.5, len(names) - 0.5), (0, 1.05 * highest))
    axes.y_axis(label="Candidates a minute, by the channel where each is largest (× marks no usable signal)")
    axes.x_axis({})
    step = axes.width / len(names)
    width = min(0.7 * step, 36)
    upright = step >= 6 * max(map(len, names))
    for column, (name, rate) in enumerate(zip(names, per_minute, strict=True)):
        x = axes.x(column)
        y = axes.bottom + 9
        if rate is None:
            svg.text(x, axes.bottom - 8, "×", "middle")
        else:
            svg.rect(x - width / 2, axes.y(rate), width, axes.bottom - axes.y(rate), ORANGE)
        if upright:
            svg.text(x, y + 2, name, "middle", font_size=10)
        else:
            svg.text(x, y - 2, name[:9], "end", font_size=min(10, step), transform=f"rotate(-55 {x:.1f} {y - 2})")
    return svg


def amplitude_over_time(times_s: Sequence[float], amplitudes_uv: Sequence[float], duration_s: float) -> Svg:
    svg = Svg(FULL_WIDTH, 150, "The amplitude of each spike candidate over time")
    top_uv = 1.1 * max([100.0, *amplitudes_uv])
    axes = Axes(svg, _LEFT, _TOP, FULL_WIDTH - _LEFT - _RIGHT, 90, (0, duration_s), (0, top_uv))
    axes.y_axis(label="Amplitude of each candidate (µV)")
    axes.x_axis(time_ticks(0, duration_s), "Time from the start")
    # A night's candidates fall on one another, so each spot is drawn once.
    spots = np.unique(np.round(np.column_stack([axes.xs(times_s), axes.ys(amplitudes_uv)]) / 2) * 2, axis=0)
    for x, y in spots.tolist():
        svg.circle(x, y, 2.4, ORANGE, opacity=0.75)
    return svg
