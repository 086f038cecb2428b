"""The unit of the times in a label file, wherever it is stated."""

import re

_SECONDS_PER = {
    r"s|secs?|seconds?|sek|sekunden?|second[ei]s?|segundos?|сек(унд\w*)?": 1.0,
    r"ms|msecs?|millis|mill?i ?(sec|sek|seg)\w*|мс|миллисекунд\w*": 1e-3,
    r"[uµμ]s|usecs?|micros|micro ?sec(ond)?s?": 1e-6,
    r"m|mins?|minut(e[sn]?|os?|i)|мин(ут\w*)?": 60.0,
    r"h|hrs?|hours?|stunden?|heures?|horas?|час\w{0,2}": 3600.0,
}
_NOT_TIME = r"samples?|frames?|epochs?|ticks?|index|points?|days?"
_UNIT = "|".join((*_SECONDS_PER, _NOT_TIME))
_AFTER_A_NUMBER = re.compile(r"(.*\d)\s*([^\W\d_]+)\.?")
_TIMES = r"times?|timings?|onsets?|durations?|units?|values|zeit\w*|einheit|temps|unités?|tiempos?|temp[io]s?|время"
# A unit beside a number is that number's, as in 'length in minutes: 60'.
_NO_NUMBER_FOLLOWS = r"\b(?![^\w\n]*\d)"
_IN_A_REMARK = re.compile(
    rf"\b(?:{_TIMES})\b[^\w\n]+(?:[^\W\d]+[^\w\n]+){{0,4}}?(?P<unit>{_UNIT}){_NO_NUMBER_FOLLOWS}", re.IGNORECASE
)
_LONE_WORD = re.compile(rf"(?<![\w])(?<!\d[ -])[^\W\d]{{5,}}{_NO_NUMBER_FOLLOWS}")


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


def units_in_remarks(text: str) -> list[str]:
    """As in 'Times are in minutes'. One spelling of each."""
    return list({seconds_per(match["unit"]): match["unit"] for match in _IN_A_REMARK.finditer(text)}.values())


def unexplained_unit(text: str) -> str:
    """A word such as 'minutes' with no number, in a remark that was not understood."""
    return next((word for word in _LONE_WORD.findall(text) if seconds_per(word) not in (None, 1)), "")
