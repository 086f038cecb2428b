"""Things to put right that are not faults, and which of them are news."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ictalog.language import phrase
from ictalog.monitor.status import Notice

if TYPE_CHECKING:
    from ictalog_bridge.stream import Health

_BATTERY_LEVELS = (25, 10)
_RECHARGED_PERCENT = 35
_LOSSY_FRACTION = 0.1
_CHIME_AGAIN_S = 3600

_LOW_BATTERY = {
    level: Notice(
        "battery", phrase("The headset's battery is down to {percent}% or less. Charge it.", percent=level), urgent=True
    )
    for level in _BATTERY_LEVELS
}
_LOSSY = Notice("link", phrase("Some of the EEG is lost on its way. Bring the headset nearer."))


class HeadsetNotices:
    def __init__(self) -> None:
        self._battery_below: int | None = None
        self._lossy = False

    def of(self, health: "Health") -> list[Notice]:
        """A level once passed stays passed, so a reading that wavers around it is announced once."""
        percent = health.battery_percent
        loss = health.loss_fraction or 0
        notices = []
        if percent is not None:
            passed = [level for level in _BATTERY_LEVELS if percent <= level or level == self._battery_below]
            self._battery_below = min(passed) if passed and percent < _RECHARGED_PERCENT else None
        if self._battery_below:
            notices.append(_LOW_BATTERY[self._battery_below])
        self._lossy = loss > _LOSSY_FRACTION / (2 if self._lossy else 1)
        if self._lossy:
            notices.append(_LOSSY)
        if health.warning:
            notices.append(Notice("headset", health.warning))
        return notices


class Novelty:
    """Picks out the urgent notices that have not been on show for an hour."""

    def __init__(self) -> None:
        self._shown_s: dict[Notice, float] = {}

    def new(self, notices: Iterable[Notice], now_s: float) -> list[Notice]:
        urgent = [notice for notice in notices if notice.urgent]
        fresh = [notice for notice in urgent if now_s - self._shown_s.get(notice, -math.inf) > _CHIME_AGAIN_S]
        if fresh:
            self._shown_s = {old: at_s for old, at_s in self._shown_s.items() if now_s - at_s <= _CHIME_AGAIN_S}
        self._shown_s |= dict.fromkeys(urgent, now_s)
        return fresh
