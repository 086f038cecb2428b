"""Finds the chip behind the Pi's header pins. Its number changes between kernels, and its label does not."""

import fcntl
import os
import re
import struct
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# The Pi 5, the Pi 4, and every older one.
_HEADER_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
# GPIO_GET_CHIPINFO_IOCTL and its answer (name, label, number of lines), from linux/gpio.h.
_GET_CHIP_INFO = 0x8044B401
_CHIP_INFO = struct.Struct("32s32sI")


@cache
def header_pins() -> Any:
    """gpiozero's `pin_factory` for the header, or None to leave the choice to gpiozero."""
    if "GPIOZERO_PIN_FACTORY" in os.environ or not find_spec("lgpio"):
        return None
    if (chip := header_chip(Path("/dev"))) is None:
        return None
    from gpiozero.pins.lgpio import LGPIOFactory

    return LGPIOFactory(chip=chip)


def header_chip(devices: Path) -> int | None:
    for path in sorted(devices.glob("gpiochip*")):
        number = re.fullmatch(r"gpiochip(\d+)", path.name)
        if number and not path.is_symlink() and _label(path) in _HEADER_LABELS:
            return int(number[1])
    return None


def _label(path: Path) -> str | None:
    with suppress(OSError), path.open("rb", buffering=0) as chip:
        label: bytes = _CHIP_INFO.unpack(fcntl.ioctl(chip, _GET_CHIP_INFO, bytes(_CHIP_INFO.size)))[1]
        return label.partition(b"\0")[0].decode(errors="replace")
    return None
