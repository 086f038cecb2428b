"""The speakers that ALSA knows, and their volume."""

import os
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

# Gives what a command prints, or None if it is missing or fails.
Ask = Callable[..., str | None]
_VOLUME_CONTROLS = ("Master", "PCM", "Speaker", "Headphone")
_PATIENCE_S = 10


@dataclass(frozen=True)
class Speaker:
    device: str
    description: str


def _ask(*command: str) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, timeout=_PATIENCE_S, env={**os.environ, "LC_ALL": "C"})
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout.decode(errors="replace")


def find_speakers(ask: Ask = _ask) -> list[Speaker]:
    # plughw converts any sound to what the card can play.
    return [Speaker(*found) for found in re.findall(r"(?m)^(plughw:\S+)\n\s+(.*)", ask("aplay", "-L") or "")]


def speaker_changes(device: str) -> dict[str, dict[str, object]]:
    """Shaped like the settings file."""
    return {"sound": {"enabled": True, "device": device}}


def turn_up(device: str | None, ask: Ask = _ask) -> None:
    """Unmute, at full volume. A card has only some of these controls, and the rest fail harmlessly."""
    for control in _VOLUME_CONTROLS:
        ask("amixer", *_card_flags(device), "sset", control, "playback", "100%", "unmute")


def is_muted(device: str | None, ask: Ask = _ask) -> bool:
    controls = (ask("amixer", *_card_flags(device), "scontents") or "").split("Simple mixer control ")
    main = [control for control in controls if re.match("'(Master|PCM|Speaker)'", control)]
    levels = [re.findall(r"Playback .*\[\d+%\].*", control) for control in main]
    return any(lines and all("[0%]" in line or "[off]" in line for line in lines) for lines in levels)


def _card_flags(device: str | None) -> tuple[str, ...]:
    card = re.search(r"hw:(?:CARD=)?(\w+)", device or "")
    return ("-c", card[1]) if card else ()
