"""EEG traces as a neurologist reads them: 30 mm a second, a stated gain, negative upward."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats
from ictalog.language import phrase
from ictalog.plots.axes import Axes, round_step, time_ticks
from ictalog.plots.svg import GREY, ORANGE, PX_PER_MM, Svg

CLINICAL_MM_PER_S = 30
STRIP_S = 5.5  # what fits across A4 at that speed
LABEL_WIDTH, RIGHT_MARGIN = 62, 14
GAINS_UV_PER_MM = (7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500)
_TOP, _BOTTOM = 18, 38
_LONGEST_LABEL = 9
_NARROWEST = 320  # room for the line that states the scale


@dataclass(frozen=True)
class Mark:
    """A moment (a line, or a ring on one row) or a stretch (a band). `row` is None for all channels."""

    time_s: float
    duration_s: float = 0
    row: int | None = None
    colour: str = ORANGE
    label: str = ""


def fitting_gain(uv: Floats, row_mm: float = 7) -> int:
    """The usual 7 µV/mm, or the next standard gain at which traces seldom cross their neighbours."""
    sizes_uv = np.abs(uv[np.isfinite(uv)])
    large_uv = np.percentile(sizes_uv, 98) if sizes_uv.size else 0
    return next((gain for gain in GAINS_UV_PER_MM if large_uv <= 0.9 * row_mm * gain), GAINS_UV_PER_MM[-1])


def traces(
    uv: Floats,
    labels: Sequence[str],
    rate_hz: float,
    *,
    start_s: float = 0,
    marks: Sequence[Mark] = (),
    width: float | None = None,
    uv_per_mm: float | None = None,
    row_mm: float = 7,
    title: str = "EEG",
) -> Svg:
    """Draw filtered (channels, samples), with NaN where there is no usable signal.

    The first sample is at `start_s` on the axis that `marks` use. Without `width` the figure is at clinical
    speed, and as wide as that needs; with one (such as FULL_WIDTH) time is squeezed to fit.
    """
    duration_s = max(uv.shape[1], 1) / rate_hz
    span = width - LABEL_WIDTH - RIGHT_MARGIN if width else duration_s * CLINICAL_MM_PER_S * PX_PER_MM
    height = (len(labels) + 0.5) * row_mm * PX_PER_MM
    svg = Svg(width or max(LABEL_WIDTH + span + RIGHT_MARGIN, _NARROWEST), _TOP + height + _BOTTOM, title)
    axes = Axes(svg, LABEL_WIDTH, _TOP, span, height, (start_s, start_s + duration_s), (len(labels) - 0.25, -0.75))
    ticks = time_ticks(*axes.x_range, most=max(int(span / 48), 1))
    for time_s in ticks:
        svg.line(axes.x(time_s), axes.top, axes.x(time_s), axes.bottom, opacity=0.14)
    axes.x_axis(ticks)
    _shade_gaps(axes, uv, rate_hz)
    at, shown_uv = _thinned(uv, round(span))
    is_thinned = len(at) < uv.shape[1]
    # Squeezed traces run together into a band, which must keep to its own row.
    gain = uv_per_mm or fitting_gain(uv, row_mm / 2 if is_thinned else row_mm)
    for row, label in enumerate(labels):
        name = label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"
        svg.text(LABEL_WIDTH - 6, axes.y(row), name, "end", font_size=10)
        y = (axes.y(row) + shown_uv[row] / gain * PX_PER_MM).clip(axes.top, axes.bottom)
        svg.curve(axes.xs(start_s + at / rate_hz), y, width=0.4 if is_thinned else 0.75)
    for mark in marks:
        _draw_mark(axes, mark)
    _calibration(axes, gain, span / PX_PER_MM / duration_s)
    return svg


def _thinned(uv: Floats, columns: int) -> tuple[Floats, Floats]:
    """Each column's lowest and highest sample, so that squeezing loses no spike."""
    if uv.shape[1] <= 2 * columns:
        return np.arange(uv.shape[1], dtype=float), uv
    starts = np.linspace(0, uv.shape[1], columns, endpoint=False).astype(int)
    extremes = np.stack([np.fmin.reduceat(uv, starts, axis=1), np.fmax.reduceat(uv, starts, axis=1)], axis=-1)
    return np.repeat(starts, 2).astype(float), extremes.reshape(len(uv), -1)


def _shade_gaps(axes: Axes, uv: Floats, rate_hz: float) -> None:
    edges = np.flatnonzero(np.diff(~np.isfinite(uv).any(axis=0), prepend=False, append=False))
    for left, right in axes.xs(axes.x_range[0] + edges / rate_hz).reshape(-1, 2).tolist():
        axes.svg.rect(left, axes.top, right - left, axes.height, GREY, opacity=0.2)
        if right - left > 90:
            axes.svg.text(
                (left + right) / 2, axes.top + axes.height / 2, phrase("no usable EEG"), "middle", opacity=0.75
            )


def _draw_mark(axes: Axes, mark: Mark) -> None:
    svg = axes.svg
    left = axes.x(mark.time_s)
    right = axes.x(mark.time_s + mark.duration_s)
    if right < axes.left or left > axes.right:
        return
    left = max(left, axes.left)
    right = min(right, axes.right)
    top, bottom = (axes.top, axes.bottom) if mark.row is None else (axes.y(mark.row - 0.5), axes.y(mark.row + 0.5))
    if mark.duration_s:
        svg.rect(left, top, max(right - left, 2), bottom - top, mark.colour, opacity=0.08 if mark.row is None else 0.35)
        if mark.row is None:
            svg.rect(left, top - 3, max(right - left, 2), 3, mark.colour)
    elif mark.row is None:
        svg.line(left, top - 3, left, bottom, mark.colour, stroke_width=1.5)
    else:
        svg.circle(left, (top + bottom) / 2, min((bottom - top) / 2, 10), "none", stroke=mark.colour, stroke_width=1.6)
    if mark.label:
        anchor = "end" if left > axes.right - 7 * len(mark.label) else "start"
        svg.text(left, axes.top - 11, mark.label, anchor, mark.colour, font_weight=600)


def _calibration(axes: Axes, uv_per_mm: float, mm_per_s: float) -> None:
    """A bar that stays true however the figure is enlarged."""
    bar_uv = round_step(2 * uv_per_mm)
    y = axes.bottom + 28
    bar_mm = bar_uv / uv_per_mm
    x = axes.left if axes.svg.width >= _NARROWEST else 2
    axes.svg.line(x, y - bar_mm * PX_PER_MM / 2, x, y + bar_mm * PX_PER_MM / 2, stroke_width=1.5)
    speed = round(mm_per_s) if math.isclose(mm_per_s, round(mm_per_s)) else float(f"{mm_per_s:.2g}")
    # As one value, the figures and their units keep their order in a right-to-left sentence.
    text = phrase("{scale} · negative up", scale=f"{bar_uv:g} µV · {uv_per_mm:g} µV/mm · {speed:g} mm/s")
    axes.svg.text(x + 6, y, text, font_size=10, opacity=0.75)
