"""Tells the fault unit which speaker and pins to use. Its shell script reads two lines, and needs no settings file."""

import os
from contextlib import suppress
from pathlib import Path

from ictalog.folders import settings_path
from ictalog.settings import Settings

# Set only by the service's units, so a monitor that is run by hand changes nothing.
VARIABLE = "ICTALOG_FAULT_OUTPUTS"


def usual_path() -> Path:
    return settings_path().resolve().with_name("fault-outputs")


def remember(settings: Settings) -> None:
    """Never raises. If the disk refuses, the fault sound keeps its old outputs, and falls back on the default one."""
    if place := os.environ.get(VARIABLE):
        with suppress(OSError):
            save(settings, Path(place))


def save(settings: Settings, path: Path) -> None:
    speaker = (settings.sound.device or "default") if settings.sound.enabled else ""
    pins = " ".join(str(pin) for pin in (settings.gpio.buzzer_pin, settings.gpio.lamp_pin) if pin is not None)
    lines = f"{speaker}\n{pins}\n".encode()
    if path.is_file() and path.read_bytes() == lines:
        return
    draft = path.with_suffix(".new")
    with draft.open("wb") as file:
        file.write(lines)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
