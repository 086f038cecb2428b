"""The unit of the times in a label file, wherever it is stated."""

import re

_SECONDS_PER = {
    r"s|secs?|seconds?": 1.0,
    r"ms|msecs?|millis|milli ?sec(ond)?s?": 1e-3,
    r"[uµμ]s|usecs?|micros|micro ?sec(ond)?s?": 1e-6,
    r"m|mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
}
_NOT_TIME = r"samples?|frames?|epochs?|ticks?|index|points?|days?"
_UNIT = "|".join((*_SECONDS_PER, _NOT_TIME))
_AFTER_A_NUMBER = re.compile(r"(.*\d)\s*([^\W\d_]+)\.?")
_IN_A_TITLE = re.compile(
    rf"\b(?:times?|onsets?|durations?|units?)\b\W+(?:[a-z]+\W+){{0,4}}?(?P<unit>{_UNIT})\b", re.IGNORECASE
)


def seconds_per(unit: str) -> float | None:
    text = unit.strip(" ()[].").lower()
    return next((seconds for pattern, seconds in _SECONDS_PER.items() if re.fullmatch(pattern, text)), None)


def split_heading(cell: str) -> tuple[str, str]:
    """'Onset (min)', 'onset_ms' or 'Onset in minutes' as a bare name and its unit, which may be empty."""
    name, *bracketed = re.split(r"[(\[]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower(), maxsplit=1)
    words = re.findall(r"[^\W_]+", name)
    unit = " ".join(bracketed).strip(" )]").removeprefix("in ")
    if not unit and words[1:] and re.fullmatch(_UNIT, words[-1]):
        unit = words.pop()
    return "".join(word for word in words if word not in ("in", "time")), unit


def split_cell(cell: str) -> tuple[str, str]:
    """'1.5 min' as its number and its unit, which may be empty."""
    match = _AFTER_A_NUMBER.fullmatch(cell)
    return (match[1], match[2]) if match else (cell, "")


def unit_in_titles(text: str) -> str:
    """As in 'Times are in minutes'."""
    return match["unit"] if (match := _IN_A_TITLE.search(text)) else ""
