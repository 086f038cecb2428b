"""The kinds of value that a setting can hold. Each reader raises ValueError with what it expected.

These are written by hand because a validation library names types, where a person editing the file needs an example.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import time
from pathlib import Path
from typing import cast
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo


def text(value: object) -> str:
    if not isinstance(value, str) or re.search("[\0\ud800-\udfff]", value):
        raise ValueError("text in quotes")
    return value.strip()


def name(value: object) -> str:
    if not text(value) or not text(value).isprintable():
        raise ValueError("one line of text in quotes")
    return text(value)


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false, without quotes")
    return value


@dataclass(frozen=True)
class Number:
    low: float
    high: float
    whole: bool = False

    def __call__(self, value: object) -> float:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        number = cast(float, value)
        if not is_number or not self.low <= number <= self.high or (self.whole and number % 1):
            kind = "a whole number" if self.whole else "a number"
            raise ValueError(f"{kind} from {self.low:.10g} to {self.high:.10g}, without quotes")
        return int(number) if self.whole else number


def one_of(*choices: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        for choice in choices:
            if isinstance(value, str) and value.strip().casefold() == choice.casefold():
                return choice
        raise ValueError("one of " + ", ".join(f'"{choice}"' for choice in choices))

    return read


def list_of(item: Callable[[object], str]) -> Callable[[object], tuple[str, ...]]:
    def read(value: object) -> tuple[str, ...]:
        if not isinstance(value, list):
            raise ValueError('a list in square brackets, such as ["one", "two"]')
        try:
            return tuple(map(item, value))
        except ValueError as error:
            raise ValueError(f"a list in which each item is {error}") from None

    return read


def path(value: object) -> Path:
    """A relative path would mean one place to the service and another in a terminal."""
    try:
        place = Path(name(value)).expanduser()
    except RuntimeError:
        place = Path()
    if not place.is_absolute():
        raise ValueError("a full path, starting with / or ~/")
    return place


def time_of_day(value: object) -> time:
    if isinstance(value, time):
        return value
    found = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?", str(value).strip())
    if not found:
        raise ValueError('a time on the 24-hour clock, such as "21:30"')
    return time(int(found[1]), int(found[2]), int(found[3] or 0))


def address(value: object) -> str:
    if name(value).lower() == "off":
        return "off"
    found = re.fullmatch(r"(\[[0-9a-fA-F:.]+\]|[\w.-]+):([0-9]{1,5})", name(value))
    if not found or int(found[2]) > 65535:
        raise ValueError('HOST:PORT, such as "0.0.0.0:8765", or "off"')
    return found[0]


def service_url(value: object) -> str:
    if not re.match(r"[\w+.-]+://", name(value)):
        raise ValueError('an address such as "ntfy://HOST/TOPIC"')
    return name(value)


def web_url(value: object) -> str:
    try:
        parts = urlsplit(name(value))
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return name(value)
    except ValueError:
        pass
    raise ValueError("an address that starts with http:// or https://")


def time_zone(value: object) -> str:
    try:
        return ZoneInfo(name(value)).key
    except (KeyError, ValueError, OSError):
        raise ValueError('a time zone, such as "Africa/Nairobi"') from None


def bluetooth_adapter(value: object) -> str:
    if not re.fullmatch(r"hci[0-9]{1,3}|[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}", name(value)):
        raise ValueError('an adapter\'s name, such as "hci1", or its address')
    return name(value)
