"""The rate and the unit that the lines above a table state for its EEG. They may speak of other sensors too."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from ictalog.recordings.channels import names_another_sensor, words
from ictalog.recordings.units import uv_per

_NUMBER = r"(?P<number>\d{1,9}(?:\.\d+|,\d{1,3}(?!\d))?)"
# What may stand between a key and its value, as in 'rate (Hz): 256' and 'rate of the EEG = 256'.
_BETWEEN = r"(?:[ _]?(?:[(\[][a-z ]{1,20}[)\]]|(?:of|for) (?:the )?[a-z]+|(?:in )?(?:k?hz|ms)|eeg\b)){0,2}[^\w\n]*"
_WHOSE = r"(?: *(?:[(\[][a-z ]{1,20}[)\]]|for (?:the )?[a-z]+))?"
_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*|(?P<interval>interval|period))|sampling(?=\s*:)|\b(?:fs|srate|sfreq)\b|"
    rf"(?P<resampled>(?:re|down-?|up-?)sampled (?:to|at))){_BETWEEN}(?:eeg_)?{_NUMBER}"
    rf"(?: ?(?:k?hz|[muµμ]?s)\b)?{_WHOSE}",
    re.IGNORECASE,
)
_UNIT = re.compile(
    rf"(?<![a-z])units?\b{_BETWEEN}(?P<unit>(?:\d[\d.,e^-]* ?)?[^\W\d]+){_WHOSE}",
    re.IGNORECASE,
)
_OTHER_RATE = re.compile(r"\b(orig\w*|native|hardware|adc|internal|before|previous)\b")
_INTERVAL_UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6}
_Value = TypeVar("_Value")


def stated_rates_hz(titles: str) -> tuple[float, ...]:
    """More than one if the titles disagree, and do not say which is the EEG's."""
    return _of_the_eeg(_RATE.finditer(titles), _rate_hz)


def stated_units(titles: str) -> tuple[str, ...]:
    """More than one if the titles disagree, and do not say which is the EEG's."""
    found = _of_the_eeg(_UNIT.finditer(titles), lambda match: match["unit"] if uv_per(match["unit"]) else None)
    return tuple({uv_per(unit): unit for unit in found}.values())


def _of_the_eeg(
    matches: Iterable[re.Match[str]], value_of: Callable[[re.Match[str]], _Value | None]
) -> tuple[_Value, ...]:
    ranked: dict[tuple[bool, bool], dict[_Value, None]] = {}
    previous_end = 0
    for match in matches:
        # A statement begins with its line, or after the value before it.
        before = re.split(r"[\d\n]|:[^,;\t]*[,;\t]", match.string[previous_end : match.start()][-80:])[-1]
        statement = before + match[0]
        previous_end = match.end()
        says_eeg = bool(re.search(r"\be[ex]g\b", words(statement)))
        is_resampled = bool(match.groupdict().get("resampled"))
        is_other = names_another_sensor(statement) and not says_eeg
        is_outdated = _OTHER_RATE.search(words(statement)) and not is_resampled
        if (value := value_of(match)) and not is_other and not is_outdated:
            ranked.setdefault((is_resampled, says_eeg), {})[value] = None
    return tuple(ranked[max(ranked)]) if ranked else ()


def _rate_hz(match: re.Match[str]) -> float | None:
    number = float(match["number"].replace(",", "."))
    said = words(match[0]).split()
    if match["interval"]:
        unit_s = next((_INTERVAL_UNITS_S[word] for word in said if word in _INTERVAL_UNITS_S), None)
        return round(1 / (number * unit_s), 2) if number and unit_s else None
    is_grouped = re.fullmatch(r"[1-9][.,]\d{3}", match["number"])
    return round(number * 1000, 6) if "khz" in said or is_grouped else number
