"""A small SVG canvas. Its unit is the CSS pixel, so a figure prints at its true size."""

import os
from pathlib import Path

import numpy as np
from markupsafe import Markup, escape
from numpy.typing import ArrayLike

from ictalog.language import ENGLISH, Phrase, translate

PX_PER_MM = 96 / 25.4
FULL_WIDTH = 700  # what fits between the margins of an A4 report

# Ink follows the surrounding text, and the others are mid-tones, so figures suit paper and a dark page alike.
INK = "currentColor"
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#3b7dc4", "#d9822b", "#2e9a77", "#d1495b", "#9467bd", "#8a929c"

_STEPS_PER_PX = 10
# Unprintable, and needed by Hindi and Arabic: joiners, and marks of direction.
_WRITING_MARKS = "\u200c\u200d\u200e\u200f\u2068\u2069"
Value = str | float


def _attributes(values: dict[str, Value]) -> str:
    """`stroke_width=1` becomes `stroke-width="1"`, and `class_` becomes `class`."""
    return "".join(
        f' {name.rstrip("_").replace("_", "-")}="{escape(value) if isinstance(value, str) else f"{value:.6g}"}"'
        for name, value in values.items()
    )


def _text(text: str) -> str:
    kept = (letter if letter.isprintable() or letter in _WRITING_MARKS else " " for letter in text)
    return str(escape("".join(kept)))


class Svg:
    """Text is escaped as it is added, so a template takes the whole figure as `{{ figure }}`.

    A Phrase is kept as it is, and translated when the figure is written out by `markup`.
    """

    def __init__(self, width: float, height: float, title: str) -> None:
        self.width = width
        self.height = height
        self.title = title
        self._parts: list[str] = []

    def add(self, tag: str, content: str = "", **attributes: Value) -> None:
        opening = f"<{tag}{_attributes(attributes)}>"
        closing = f"</{tag}>"
        self._parts += (
            [opening, content, closing] if isinstance(content, Phrase) else [opening + _text(content) + closing]
        )

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str = INK, **style: Value) -> None:
        self.add("line", "", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **style)

    def rect(self, x: float, y: float, width: float, height: float, fill: str = INK, **style: Value) -> None:
        self.add("rect", "", x=x, y=y, width=max(width, 0), height=max(height, 0), fill=fill, **style)

    def circle(self, x: float, y: float, radius: float, fill: str = INK, **style: Value) -> None:
        self.add("circle", "", cx=x, cy=y, r=radius, fill=fill, **style)

    def text(self, x: float, y: float, text: str, anchor: str = "start", fill: str = INK, **style: Value) -> None:
        """`y` is the middle of the letters; `anchor` is start, middle or end."""
        self.add("text", text, x=x, y=y, dy="0.35em", text_anchor=anchor, fill=fill, **style)

    def curve(self, x: ArrayLike, y: ArrayLike, stroke: str = INK, width: float = 1, **style: Value) -> None:
        """A line through the points, broken wherever one is not finite."""
        points = np.column_stack([x, y]).astype(float) * _STEPS_PER_PX
        kept = np.flatnonzero(np.isfinite(points).all(axis=1))
        pieces = []
        for run in np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1):
            if len(run) > 1:
                # Whole-number steps take a third of the room of coordinates.
                whole = np.rint(points[run].clip(-1e7, 1e7)).astype(int)
                steps = " ".join(map(str, np.diff(whole, axis=0).ravel().tolist()))
                pieces.append(f"M{whole[0, 0]} {whole[0, 1]}l{steps}".replace(" -", "-"))
        drawn: dict[str, Value] = {
            "fill": "none",
            "stroke": stroke,
            "stroke_width": width * _STEPS_PER_PX,
            "stroke_linejoin": "round",
        }
        self.add("path", "", d="".join(pieces), transform=f"scale({1 / _STEPS_PER_PX})", **drawn | style)

    def place(self, figure: "Svg", x: float, y: float) -> None:
        """Draw another figure inside this one, with its top left corner at (x, y)."""
        self._parts += [f'<g transform="translate({x:g} {y:g})">', *figure._parts, "</g>"]

    def markup(self, language: str = ENGLISH) -> Markup:
        parts = (_text(translate(part, language)) if isinstance(part, Phrase) else part for part in self._parts)
        size = _attributes({"width": self.width, "height": self.height})
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg"{size} viewBox="0 0 {self.width:g} {self.height:g}" role="img" '
            f'aria-label="{_text(translate(self.title, language))}" '
            'font-family="system-ui, sans-serif" font-size="11" direction="ltr">'
            f'<rect class="paper" width="100%" height="100%" fill="#fff"></rect>{"".join(parts)}</svg>'
        )

    def __html__(self) -> Markup:
        return self.markup()

    def __str__(self) -> str:
        return str(self.__html__())

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(f"{self}\n", encoding="utf-8")


def stack(figures: list[Svg], title: str, gap: float = 12) -> Svg:
    """The figures one under another, as one."""
    height = sum(figure.height for figure in figures) + gap * (len(figures) - 1)
    whole = Svg(max(figure.width for figure in figures), height, title)
    top = 0.0
    for figure in figures:
        whole.place(figure, 0, top)
        top += figure.height + gap
    return whole
