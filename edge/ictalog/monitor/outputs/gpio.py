"""A buzzer, a lamp and a button on the Pi's pins."""

import math
import threading
import time
import warnings
from contextlib import suppress
from typing import Any

from ictalog.errors import IctalogError
from ictalog.gpio_chip import header_pins
from ictalog.language import phrase
from ictalog.monitor.outputs.tones import PATTERNS
from ictalog.monitor.outputs.worker import Worker
from ictalog.monitor.status import Controls, Sound, State, Status
from ictalog.settings import GpioSettings

HOLD_S = 3
# An anxious hand presses more than once, and that is neither a mark nor a second mark.
_ONE_PRESS_S = 5
# Steady for an alarm, and slow for a fault: a fast flash can itself set off a seizure.
_LAMP_CYCLE_S = 4


class Gpio(Worker):
    def __init__(self, settings: GpioSettings, controls: Controls | None) -> None:
        super().__init__("gpio")
        self._controls = controls
        self._state = State.STARTING
        self._sound = Sound.NONE
        self._since_s = time.monotonic()
        self._pressed_s = -math.inf
        self._marking = False
        self._buzzer = self._open("buzzer", "DigitalOutputDevice", settings.buzzer_pin)
        self._lamp = self._open("lamp", "DigitalOutputDevice", settings.lamp_pin)
        button_pin = settings.button_pin if controls else None
        self._hold_timer = threading.Timer(HOLD_S, self._hold)
        # gpiozero's Button keeps a thread that wakes ten times a second, all night.
        self._button = self._open("button", "DigitalInputDevice", button_pin, pull_up=True, bounce_time=0.05)
        if self._button:
            self._button.when_activated = self._press
            self._button.when_deactivated = self._release
        self._thread.start()

    def show(self, status: Status) -> None:
        if status.sound != self._sound:
            self._since_s = time.monotonic()
        self._state = status.state
        self._sound = status.sound
        self._wake.set()

    def can_ring(self) -> bool:
        return self._buzzer is not None and "itself" not in self._problems

    def close(self) -> None:
        super().close()
        self._hold_timer.cancel()
        for device in filter(None, (self._buzzer, self._lamp, self._button)):
            device.close()

    def _open(self, part: str, kind: str, pin: int | None, **options: float) -> Any:
        if pin is None:
            return None
        topic = "button" if part == "button" else "gpio"
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                import gpiozero

                return getattr(gpiozero, kind)(pin, pin_factory=header_pins(), **options)
        except Exception as error:  # Each library of pins has errors of its own.
            cause = f"{part}: {error}"
        text = phrase(
            "Pin {pin} does not work ({cause}). Check its number under “Speaker”, then switch the Pi off and on.",
            pin=pin,
            cause=cause,
        )
        self._complain(part, text, urgent=True, topic=topic)
        return None

    def _work(self) -> float | None:
        elapsed_s = time.monotonic() - self._since_s
        buzzing, rest_s = _beat(self._sound, elapsed_s)
        lit = self._state == State.ALARM
        if self._state == State.FAULT:
            half_s = _LAMP_CYCLE_S / 2
            lit = elapsed_s % _LAMP_CYCLE_S < half_s
            rest_s = min(rest_s, half_s - elapsed_s % half_s)
        for device, on in ((self._buzzer, buzzing), (self._lamp, lit)):
            if device:
                device.value = on
        return None if rest_s == math.inf else rest_s

    def _press(self) -> None:
        """Answers whatever is calling; otherwise, something happened now."""
        if self._controls:
            status = self._controls.status()
            now_s = time.monotonic()
            if status.sound != Sound.NONE or (status.unanswered and status.state != State.FAULT):
                self._controls.acknowledge()
            else:
                self._marking = now_s - self._pressed_s > _ONE_PRESS_S
            self._pressed_s = now_s
            self._hold_timer.cancel()
            if _hold_does_something(status):
                self._hold_timer = threading.Timer(HOLD_S, self._hold)
                self._hold_timer.start()
            else:
                self._release()

    def _release(self) -> None:
        """Where a press may yet become a hold, its mark waits until now."""
        self._hold_timer.cancel()
        if self._controls and self._marking:
            with suppress(IctalogError):  # A clinic visit has no place in the diary.
                self._controls.mark()
        self._marking = False

    def _hold(self) -> None:
        if self._controls and _hold_does_something(status := self._controls.status()):
            self._marking = False
            with suppress(IctalogError):  # The seizure may have ended by itself this instant.
                if status.fault or status.state == State.FAULT:
                    self._controls.standby()
                else:
                    self._controls.over()


def _hold_does_something(status: Status) -> bool:
    """Never while a seizure pattern shows, so that leaning on the button in an alarm cannot end it."""
    return status.state == State.FAULT or (status.timer_s is not None and status.seizure_s is None)


def _beat(sound: Sound, elapsed_s: float) -> tuple[bool, float]:
    """Whether the buzzer is on this far into a sound, and for how much longer."""
    steps = [step for note in PATTERNS.get(sound, ()) for step in ((True, note.on_s), (False, note.off_s))]
    into_s = elapsed_s % sum(length_s for _, length_s in steps) if steps else 0
    for on, length_s in steps:
        if into_s < length_s:
            return on, length_s - into_s
        into_s -= length_s
    return False, 0 if steps else math.inf
