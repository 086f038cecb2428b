"""The figure on page 1: seizures, watched time and medicines, on one time axis."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from ictalog.diary import Medicine
from ictalog.language import format_date, format_number, phrase, plural, translate
from ictalog.plots.axes import LETTER_WIDTH, Axes, legend, round_step
from ictalog.plots.svg import FULL_WIDTH, GREEN, INK, ORANGE, PURPLE, Svg
from ictalog.reports.diary.charts import PALE, SEIZURE_COLOURS
from ictalog.reports.diary.trends import FOUR_WEEKS, Stretch, Trends
from ictalog.reports.entry_words import VERDICTS

_LEFT, _RIGHT = 104, 16
_HEADING, _SEIZURES, _EACH, _WATCHED, _LANE, _DATES = 22, 92, 14, 26, 19, 22
_DOSE_COLOURS = ("#c9dcf0", "#9dbfe3")
_MOST_DATES = 7


def timeline(trends: Trends, language: str) -> Svg:
    marks = [
        (name, colour, times)
        for name, colour, times in (
            (phrase("Missed dose"), ORANGE, trends.whole.missed),
            (phrase("Rescue dose"), PURPLE, trends.whole.rescues),
        )
        if times
    ]
    lanes = len(trends.medicines) + len(marks)
    height = 3 * _HEADING + _SEIZURES + _EACH + _WATCHED + (_HEADING + lanes * _LANE if lanes else 0) + _DATES
    svg = Svg(FULL_WIDTH, height, phrase("Seizures and medicines over time"))
    span_s = trends.period.start.timestamp(), trends.period.end.timestamp()
    legend(svg, _LEFT, _HEADING + 6, [(VERDICTS[kind], colour) for kind, colour in SEIZURE_COLOURS.items()], language)
    counts = Axes(svg, _LEFT, 2 * _HEADING + 6, FULL_WIDTH - _LEFT - _RIGHT, _SEIZURES - 6, span_s, (0, 1))
    _heading(svg, 0, phrase("Possible seizures in each four weeks"))
    _draw_counts(counts, trends.four_weeks)
    row = _below(counts, _EACH)
    _draw_each_seizure(row, trends, language)
    row = _below(row, _WATCHED, phrase("Hours watched, out of the whole time"))
    _draw_watched(row, trends.four_weeks, language)
    heading: str | None = phrase("Medicines")
    for medicine in trends.medicines:
        row = _below(row, _LANE, heading)
        heading = None
        _draw_medicine(row, medicine, trends)
    for name, colour, times in marks:
        row = _below(row, _LANE, heading)
        heading = None
        _draw_doses(row, translate(name, language), colour, times)
    row.x_axis(_date_ticks(trends, language))
    for stretch in trends.between_changes[1:]:
        x = _x(row, stretch.start)
        svg.line(x, counts.top - 8, x, row.bottom, stroke_dasharray="3 3", opacity=0.6)
    return svg


def _x(axes: Axes, moment: datetime) -> float:
    return min(max(axes.x(moment.timestamp()), axes.left), axes.right)


def _heading(svg: Svg, top: float, text: str) -> None:
    svg.text(0, top + _HEADING / 2 + 1, text, font_weight=600)


def _below(above: Axes, height: float, heading: str | None = None) -> Axes:
    if heading:
        _heading(above.svg, above.bottom, heading)
    return replace(above, top=above.bottom + (_HEADING if heading else 0), height=height)


def _fitted(text: str, width: float) -> str:
    letters = int(width / LETTER_WIDTH * 1.1)
    return text if len(text) <= letters else f"{text[: letters - 1]}…" if letters > 4 else ""


def _name_row(row: Axes, name: str) -> None:
    row.svg.text(row.left - 6, row.top + row.height / 2, _fitted(name, _LEFT - 8), "end", font_size=10)


def _edges(axes: Axes, stretch: Stretch) -> tuple[float, float]:
    """A bar's left edge and width. A short first stretch has a narrow bar."""
    left, right = _x(axes, stretch.start), _x(axes, stretch.end)
    gap = min((right - left) / 10, 2)
    return left + gap, max(right - left - 2 * gap, 1)


def _draw_counts(axes: Axes, stretches: Sequence[Stretch]) -> None:
    tallest = max(max(len(stretch.seizures) for stretch in stretches), 2)
    step = max(round_step(tallest / 3), 1)
    top = step * math.ceil(tallest / step)
    axes = replace(axes, y_range=(0, top))
    axes.y_axis({step * line: f"{step * line:g}" for line in range(1, round(top / step) + 1)})
    axes.x_axis({})
    for stretch in stretches:
        (left, width) = _edges(axes, stretch)
        total = 0
        for verdict, colour in SEIZURE_COLOURS.items():
            if count := stretch.count(verdict):
                total += count
                axes.svg.rect(left, axes.y(total), width, axes.y(total - count) - axes.y(total), colour)
        if width >= 12:
            label = str(total) if stretch.is_known else "?"
            if total and stretch.days < FOUR_WEEKS.days - 1 and width >= 80:
                label = plural(
                    "{total} in {count} day", "{total} in {count} days", math.ceil(stretch.days), total=total
                )
            axes.svg.text(left + width / 2, axes.y(total) - 7, label, "middle", font_weight=600)


def _draw_each_seizure(row: Axes, trends: Trends, language: str) -> None:
    _name_row(row, translate(phrase("Each one"), language))
    for x, verdict in dict.fromkeys((round(_x(row, entry.start)), entry.verdict) for entry in trends.seizures):
        row.svg.line(x, row.top + 4, x, row.bottom, SEIZURE_COLOURS[verdict], stroke_width=1.2)


def _draw_watched(row: Axes, stretches: Sequence[Stretch], language: str) -> None:
    for stretch in stretches:
        left, width = _edges(row, stretch)
        height = row.height * stretch.watched_s / stretch.whole_s
        row.svg.rect(left, row.top, width, row.height, PALE)
        row.svg.rect(left, row.bottom - height, width, height, GREEN, opacity=0.7)
        hours = stretch.watched_s / 3600
        label = format_number(round(hours, 1) if hours < 10 else round(hours), language)
        if LETTER_WIDTH * len(label) <= width:
            row.svg.text(left + width / 2, row.top + 8, label, "middle", font_size=10)


def _draw_medicine(row: Axes, medicine: Medicine, trends: Trends) -> None:
    _name_row(row, medicine.name)
    steps = [(medicine.start, medicine.first_dose), *((change.day, change.dose) for change in medicine.changes)]
    edges = [_x(row, trends.at(day)) for day, _ in steps]
    edges.append(_x(row, trends.at(medicine.stop)) if medicine.stop else row.right)
    for place, (_, dose) in enumerate(steps):
        left = edges[place]
        width = edges[place + 1] - edges[place]
        row.svg.rect(left, row.top + 2, width, row.height - 4, _DOSE_COLOURS[place % 2])
        row.svg.text(left + 4, row.top + row.height / 2, _fitted(dose, width - 6), font_size=10)


def _draw_doses(row: Axes, name: str, colour: str, times: Sequence[datetime]) -> None:
    _name_row(row, name)
    middle = row.top + row.height / 2
    row.svg.line(row.left, middle, row.right, middle, INK, opacity=0.12)
    for x in sorted({round(_x(row, time)) for time in times}):
        row.svg.circle(x, middle, 3.2, colour)


def _date_ticks(trends: Trends, language: str) -> dict[float, str]:
    """Days for a short period, and the first of a month for a long one."""
    days = trends.period.days()
    skeleton = "MMMd"
    if len(days) > 150:
        days = [day for day in days if day.day == 1]
        skeleton = "yMMM"
    start = trends.period.start
    whole_days = [day for day in days if trends.at(day) >= start] or days
    chosen = whole_days[:: math.ceil(len(whole_days) / _MOST_DATES)]
    return {max(trends.at(day), start).timestamp(): format_date(day, language, skeleton) for day in chosen}
