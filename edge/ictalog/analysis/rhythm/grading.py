"""The seven items, graded against a reference range."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ictalog.analysis.rhythm.reference import GROWN_YEARS, SLOWEST_HZ_AT_AGE, TOO_LARGE_UV, YOUNGEST_YEARS, Reference
from ictalog.analysis.rhythm.spectrum import CLEAR_PROMINENCE

GRADES = ("normal", "mild", "moderate", "marked")
_PLAIN_ITEMS = ("existence", "organisation", "organisation_asymmetry", "frequency", "frequency_asymmetry", "amplitude")


@dataclass(frozen=True, kw_only=True)
class Item:
    """None means that it could not be told."""

    value: float | None
    grade: str | None
    """'normal' is within our reference range; 'mild', 'moderate' and 'marked' say how far outside it."""
    limits: tuple[float, ...] | None
    """Where mild, moderate and marked begin. None if the item is not graded at this age."""

    @property
    def is_outside(self) -> bool:
        return self.grade in GRADES[1:]


def grade_items(values: Mapping[str, float], reference: Reference, age_years: float | None) -> dict[str, Item]:
    """`values` are those of `measure`."""
    items = {name: _item(name, values.get(name), reference[name], age_years) for name in _PLAIN_ITEMS}
    return items | {"amplitude_asymmetry": _amplitude_asymmetry(values, reference, age_years)}


def _amplitude_asymmetry(values: Mapping[str, float], reference: Reference, age_years: float | None) -> Item:
    """At the back of the head; or over the whole side, where that has the worse grade."""

    def over(region: str) -> Item:
        balance = values.get(f"{region}_balance")
        percent = None if balance is None else 100 * (1 - math.exp(-abs(balance)))
        smaller = "right" if balance and balance < 0 else "left"
        return _item("amplitude_asymmetry", percent, reference[f"{region}_{smaller}"], age_years)

    return max(over("back"), over("side"), key=lambda item: GRADES.index(item.grade or "normal"))


def _item(name: str, value: float | None, adult: tuple[float, ...], age_years: float | None) -> Item:
    value = value and round(value, 2)
    limits = _at_age(name, adult, age_years)
    if value is None or limits is None:
        return Item(value=value, grade=None, limits=limits)
    passed = sum(value < limit if limits[0] > limits[1] else value > limit for limit in limits)
    if name == "amplitude" and (age_years is None or age_years >= GROWN_YEARS):
        passed += sum(value > limit for limit in TOO_LARGE_UV)
    if name == "existence" and not passed and value < CLEAR_PROMINENCE:  # Neither clearly there nor clearly absent.
        return Item(value=value, grade=None, limits=limits)
    return Item(value=value, grade=GRADES[passed], limits=limits)


def _at_age(name: str, limits: tuple[float, ...], age_years: float | None) -> tuple[float, ...] | None:
    """None where we have no ground for a limit at this age."""
    if age_years is None or age_years >= GROWN_YEARS:
        return limits
    if age_years < YOUNGEST_YEARS or name == "organisation":
        return None
    if name != "frequency":
        return limits
    slowest_hz = float(np.interp(age_years, list(SLOWEST_HZ_AT_AGE), list(SLOWEST_HZ_AT_AGE.values())))
    return tuple(round(limit / limits[0] * slowest_hz, 2) for limit in limits)
