"""Electrodes on a head seen from above, nose at the top."""

from collections.abc import Sequence

from ictalog.conditioning.electrodes import POSITIONS, parse_label
from ictalog.plots.svg import GREY, INK, Svg

_SPARE_ROW = 30
_SPARE_COLUMN = 44
_LETTER_WIDTH = 0.6


def place_of(label: str) -> tuple[float, float] | None:
    """x to the right ear and y to the nose, ears at 1. A bipolar channel sits between its electrodes."""
    site = parse_label(label)
    if site is None:
        return None
    x, y = POSITIONS[site.electrode]
    if site.against is None or site.against in ("A1", "A2", "M1", "M2"):
        return x, y
    other_x, other_y = POSITIONS[site.against]
    return (x + other_x) / 2, (y + other_y) / 2


def head_map(
    labels: Sequence[str],
    colours: Sequence[str] | None = None,
    *,
    links: Sequence[tuple[int, int, str, float]] = (),
    size: float = 240,
    title: str = "Electrodes on the head, seen from above",
) -> Svg:
    """A dot for each channel, with `data-channel` set to its index; those of unknown place go in rows below.

    Each link is (channel, channel, colour, width).
    """
    centre = size / 2
    radius = size * 0.39
    per_row = max(int(size // _SPARE_COLUMN), 1)
    points = []
    spare = 0
    for place in map(place_of, labels):
        if place:
            points.append((centre + radius * place[0], centre - radius * place[1]))
        else:
            points.append(((spare % per_row + 0.5) * _SPARE_COLUMN, size + spare // per_row * _SPARE_ROW))
            spare += 1
    svg = Svg(size, size + -(-spare // per_row) * _SPARE_ROW, title)
    _outline(svg, centre, radius)
    for first, second, colour, width in links:
        svg.line(*points[first], *points[second], colour, stroke_width=width, stroke_linecap="round", opacity=0.7)
    dot = size / (26 if len(labels) <= 10 else 36)
    named: list[tuple[float, float]] = []
    for index, (label, (x, y)) in enumerate(zip(labels, points, strict=True)):
        svg.circle(x, y, dot, colours[index] if colours else GREY, data_channel=index)
        name = str(parse_label(label) or label[:7])
        # Each name goes on the side towards the middle, clear of the outline, unless a neighbour is there.
        side = -1 if centre + 1 < y < size else 1
        if any(abs(x - other_x) < 2 * dot and 0 < side * (other_y - y) < 2 * dot + 11 for other_x, other_y in points):
            side = -side
        font_size = 11 if len(labels) <= 10 else 8
        width = _LETTER_WIDTH * font_size * len(name)
        # A long name, as a bipolar channel has, would run into the name beside it.
        if any(
            abs(x - other_x) < width and abs(y + side * (dot + 7) - other_y) < font_size for other_x, other_y in named
        ):
            side = -side
        named.append((x, y + side * (dot + 7)))
        svg.text(*named[-1], name, "middle", font_size=font_size)
    return svg


def _outline(svg: Svg, centre: float, radius: float) -> None:
    line: dict[str, str | float] = {"stroke": INK, "stroke_width": 1.5, "opacity": 0.4}
    svg.add("circle", "", cx=centre, cy=centre, r=radius, fill="none", **line)
    nose = radius * 0.13
    svg.add(
        "path",
        "",
        d=f"M{centre - nose:g} {centre - radius:g}l{nose:g} {-nose:g} {nose:g} {nose:g}",
        fill="none",
        **line,
    )
    for side, name in ((-1, "Left"), (1, "Right")):
        x = centre + side * radius * 0.99
        bulge = side * nose * 1.6
        half = nose * 1.3
        ear = f"M{x:g} {centre - half:g}q{bulge:g} {half:g} 0 {2 * half:g}"
        svg.add("path", "", d=ear, fill="none", **line)
        # From the edge inwards, since its translation may be twice as long.
        anchor = "start" if side < 0 else "end"
        svg.text(centre + side * (centre - 1), centre - radius * 1.05, name, anchor, opacity=0.7)
