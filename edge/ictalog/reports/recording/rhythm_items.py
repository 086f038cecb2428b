"""The dominant rhythm's items, in words that a general doctor can follow."""

from typing import NamedTuple

from ictalog.analysis.rhythm import Rhythm

_VERDICTS = {
    "normal": "within range",
    "mild": "outside our reference range (mild)",
    "moderate": "outside our reference range (moderate)",
    "marked": "outside our reference range (marked)",
}
_ITEMS = {
    "existence": ("Presence", "{:.2f}×", "How far its peak stands above the activity beside it"),
    "organisation": ("Organisation", "{:.1f}", "Higher is less regular, with more slow waves mixed in"),
    "organisation_asymmetry": ("Organisation, left against right", "{:.1f}", "The difference between the sides"),
    "frequency": ("Frequency", "{:.1f} Hz", "On the slower side"),
    "frequency_asymmetry": ("Frequency, left against right", "{:.2f} Hz", "The difference between the sides"),
    "amplitude": ("Amplitude", "{:.1f} µV", "On the larger side; about half the height of a usual wave"),
    "amplitude_asymmetry": (
        "Amplitude, left against right",
        "{:.0f}%",
        "How much smaller one side is, at the back or overall",
    ),
}


class ItemRow(NamedTuple):
    title: str
    value: str
    verdict: str
    is_outside: bool
    reference_range: str
    meaning: str


def item_rows(rhythm: Rhythm) -> list[ItemRow]:
    rows = []
    for name, item in rhythm.items.items():
        (title, form, meaning) = _ITEMS[name]
        limits = item.limits
        within = f"{'from' if limits[0] > limits[1] else 'up to'} {form.format(limits[0])}" if limits else "–"
        if item.value is None:
            rows.append(ItemRow(title, "–", "could not tell", False, within, meaning))
        else:
            ungraded = "too faint to grade" if limits else "not graded at this age"
            verdict = _VERDICTS[item.grade] if item.grade else ungraded
            rows.append(ItemRow(title, form.format(item.value), verdict, item.is_outside, within, meaning))
    return rows
