"""Our reference range. docs/health-workers/rhythm.md says how it was set, and how often healthy people leave it."""

from collections.abc import Mapping

Limits = tuple[float, float, float]
"""Where mild, moderate and marked begin. Falling limits mean that lower is worse."""
Reference = Mapping[str, Limits]

REFERENCE_PEOPLE = 54
# Of those, how many had an item outside limits that were set without them.
PEOPLE_OUTSIDE = 3

# Each amplitude asymmetry is the percentage by which the side that it names is the smaller.
GENERAL: Reference = {
    "existence": (1.25, 1.15, 1.05),
    "organisation": (3.4, 3.55, 3.7),
    "organisation_asymmetry": (1.4, 1.8, 2.2),
    "frequency": (8.5, 7.5, 6.5),
    "frequency_asymmetry": (1.0, 1.4, 1.8),
    "amplitude": (2.5, 1.8, 1.2),
    "back_left": (45.0, 60.0, 75.0),
    "back_right": (45.0, 60.0, 75.0),
    "side_left": (35.0, 45.0, 60.0),
    "side_right": (35.0, 45.0, 60.0),
}
# An Emotiv EPOC's reference is on the left of the head, which makes that side smaller in healthy people.
EPOC: Reference = {
    **GENERAL,
    "back_left": (80.0, 88.0, 94.0),
    "back_right": (65.0, 75.0, 85.0),
    "side_left": (58.0, 68.0, 78.0),
    "side_right": (17.0, 35.0, 50.0),
}
TOO_LARGE_UV = (70.0, 90.0, 120.0)
YOUNGEST_YEARS, GROWN_YEARS = 1.0, 13.0
SLOWEST_HZ_AT_AGE = {YOUNGEST_YEARS: 5.0, 3.0: 6.5, 7.0: 7.5, GROWN_YEARS: GENERAL["frequency"][0]}
