"""The two clocks, and how far the wall clock can be trusted, behind one object that a test can replace."""

import ctypes
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from enum import StrEnum
from pathlib import Path

from ictalog.language import Phrase, phrase

_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
_BOARD = Path("/proc/device-tree/model")
_BATTERY_CLOCK = Path("/sys/class/rtc/rtc0/since_epoch")
_ADJTIMEX_UNSYNCHRONISED = 5


class Trust(StrEnum):
    DOUBTFUL = "doubtful"
    """Nothing kept the time while the power was off, as on a Pi with no network."""
    KEPT = "kept"
    """A battery kept it."""
    SYNCHRONISED = "synchronised"


class Clock:
    def monotonic_s(self) -> float:
        """For timers: never jumps."""
        return time.monotonic()

    def now(self) -> datetime:
        """For the diary, in UTC: may be wrong, and may jump."""
        return datetime.now(UTC)

    def boot_id(self) -> str:
        """Monotonic readings can be compared, even between processes, while this stays the same."""
        with suppress(OSError):
            return _BOOT_ID.read_text().strip()
        return str(round((time.time() - time.monotonic()) / 60))

    def trust(self) -> Trust:
        if _is_synchronised():
            return Trust.SYNCHRONISED
        return Trust.KEPT if not _BOARD.exists() or _battery_clock_agrees() else Trust.DOUBTFUL


def _is_synchronised() -> bool:
    """Asks the kernel, which every time service keeps informed."""
    if sys.platform == "linux":
        with suppress(OSError):
            # A zeroed `struct timex` reads the state and changes nothing.
            return 0 <= int(ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512))) < _ADJTIMEX_UNSYNCHRONISED
    return False


def _battery_clock_agrees() -> bool:
    """A Pi 5 has this clock even with no battery, and then it starts from 1970."""
    with suppress(OSError, ValueError):
        return abs(int(_BATTERY_CLOCK.read_text()) - time.time()) < 60
    return False


def utc(unix_s: float) -> datetime:
    return datetime.fromtimestamp(unix_s, UTC)


def typed_time(typed: datetime, zone: tzinfo | None = None) -> tuple[datetime, Phrase | None]:
    """The moment that a person meant, and a note if summer time skipped or repeated it. None is the local zone."""
    if typed.tzinfo:
        return typed, None
    readings_s = sorted(typed.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
    early, late = (utc(reading_s).astimezone(zone) for reading_s in readings_s)
    if readings_s[0] == readings_s[1]:
        return early, None
    if early.replace(tzinfo=None) == typed:
        note = phrase(
            "The clocks went back, so {time} came twice that day. The first was taken.", time=f"{typed:%H:%M}"
        )
        return early, note
    return late, phrase(
        "The clocks went forward, so there was no {time} that day. It was taken as {taken}.",
        time=f"{typed:%H:%M}",
        taken=f"{late:%H:%M}",
    )
