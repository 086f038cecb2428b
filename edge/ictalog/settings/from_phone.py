"""The settings that a family may see and change from a phone.

Paths, the listening address and whatever else could reach the rest of the computer stay with the terminal.
"""

import hashlib
import json
import os
import re
import secrets
import threading
from collections.abc import Callable, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

from ictalog.errors import IctalogError
from ictalog.folders import settings_path
from ictalog.language import phrase, sentences
from ictalog.settings import kinds
from ictalog.settings.file import read_file_text, save_text, write_privately
from ictalog.settings.last_good import last_good_text, load_for_watching
from ictalog.settings.reading import SECTIONS, changed
from ictalog.settings.schema import Settings
from ictalog.settings.writing import plain_value, render_settings

# A new setting stays with the terminal until it is named here.
_OPEN = {
    "headset": ("source", "channels", "rate_hz", "unit", "wiring", "adapter"),
    "detection": ("model", "sensitivity"),
    "alarm": (
        "emergency_instructions",
        "long_seizure_s",
        "unanswered_s",
        "cluster_count",
        "cluster_window_h",
        "bedtime",
        "on_bursts",
        "visits_only",
    ),
    "sound": ("enabled", "device"),
    "gpio": ("buzzer_pin", "lamp_pin", "button_pin"),
    "notify": ("urls",),
    "storage": ("clip_cap_mb", "continuous_recording"),
    "family": ("language", "time_zone", "wearer"),
}
_SERIAL_PORT = re.compile(r"/dev/(tty(USB|ACM|AMA)\d+|rfcomm\d+|serial\d|serial/by-(id|path)/[^/]+|(cu|tty)\.[\w.-]+)")
# Other ALSA names can write to a file or run a command.
_SPEAKER = re.compile(r"(default|sysdefault|pulse|pipewire|plughw|hw|hdmi|dmix|front|iec958)(:[\w=,-]+)?")
_HIDDEN = "://hidden-"
_HIDING_KEY = secrets.token_bytes(16)
_NOT_CHANGED = phrase("Nothing was changed.")
_ONE_CHANGE_AT_A_TIME = threading.Lock()


def settings_for_phone(settings: Settings) -> dict[str, dict[str, Any]]:
    """Shaped like the file. Any part of a message address can be its password, so only its service is shown."""
    shown: dict[str, dict[str, Any]] = {
        section: {name: plain_value(getattr(getattr(settings, section), name)) for name in names}
        for section, names in _OPEN.items()
    }
    shown["notify"]["urls"] = [_hidden(url) for url in settings.notify.urls]
    return shown


def _hidden(url: str) -> str:
    mark = hashlib.blake2s(url.encode(), key=_HIDING_KEY, digest_size=4).hexdigest()
    return f"{url.partition('://')[0]}{_HIDDEN}{mark}"


def change_settings(
    changes: Mapping[str, object], check: Callable[[Settings, Settings], None] | None = None, path: Path | None = None
) -> Settings:
    """Save `changes`, shaped like the file, or raise IctalogError and change nothing. None restores a default.

    A hidden address stands for the one that it hides. `check` gets the settings before and after, and may refuse.
    A file with a mistake is set aside, and what the monitor has been using takes its place.
    """
    path = (path or settings_path()).resolve()
    with _ONE_CHANGE_AT_A_TIME:
        before, problem = load_for_watching(path)
        after = before
        for section, values in changes.items():
            after = _with_section(after, section, values)
        _refuse_reaching_out(before, after)
        if check:
            check(before, after)
        text = render_settings(after, last_good_text(path) if problem else read_file_text(path))
        try:
            if problem and path.is_file():
                write_privately(path.read_bytes(), path.with_name(f"{path.name}.with-mistake"))
            save_text(text, path)
        except OSError as error:
            cause = phrase("The settings cannot be saved. The memory card may be full or worn out.")
            raise IctalogError(sentences(cause, _NOT_CHANGED)) from error
        return after


def _with_section(settings: Settings, section: str, values: object) -> Settings:
    if not isinstance(values, dict):
        raise IctalogError(f"Give the settings of {section!r:.60} as an object of names and values. {_NOT_CHANGED}")
    for name, value in values.items():
        if name in SECTIONS.get(section, ()):
            _check_value(section, name, value)
    if section == "notify" and isinstance(values.get("urls"), list):
        values = values | {"urls": [_revealed(url, settings) for url in values["urls"]]}
    try:
        return changed(settings, {section: values})
    except IctalogError as error:
        raise IctalogError(sentences(phrase("That value cannot be used."), _NOT_CHANGED, str(error))) from None


def _check_value(section: str, name: str, value: object) -> None:
    if name not in _OPEN.get(section, ()):
        raise _terminal_only(f"{section}.{name}")
    kind = SECTIONS[section][name].metadata["read"]
    if isinstance(kind, kinds.Number) and isinstance(value, int | float) and not kind.low <= value <= kind.high:
        limits = phrase("{name} must be from {low} to {high}.", name=name, low=kind.low, high=kind.high)
        raise IctalogError(sentences(limits, _NOT_CHANGED))


def _revealed(url: object, settings: Settings) -> object:
    if not isinstance(url, str) or _HIDDEN not in url:
        return url
    for saved in settings.notify.urls:
        if _hidden(saved) == url:
            return saved
    raise IctalogError(sentences(phrase("This page is out of date. Reload it, and try again."), _NOT_CHANGED))


def _refuse_reaching_out(before: Settings, after: Settings) -> None:
    source, model, speaker = after.headset.source, after.detection.model, after.sound.device
    if source and source != before.headset.source and not _is_headset(source):
        raise _terminal_only(source)
    if model != before.detection.model and not _is_shipped_seizure_model(model):
        raise _terminal_only(model)
    if speaker and speaker != before.sound.device and not _SPEAKER.fullmatch(speaker):
        raise _terminal_only(speaker)


def _is_headset(source: str) -> bool:
    family, _, place = source.partition(",")[0].partition(":")
    if family.strip().lower() == "replay":
        return False
    if not re.search(r"[/\\~]", place) or _SERIAL_PORT.fullmatch(place):
        return True
    # An emulator's port is a link that someone at a terminal made to a pseudo-terminal.
    is_own_link = not os.path.normpath(place).lstrip("/").startswith(("dev/", "proc/")) and Path(place).is_symlink()
    return is_own_link and Path(place).readlink().parent == Path("/dev/pts")


def _is_shipped_seizure_model(name: str) -> bool:
    manifests = [folder / "model.json" for folder in files("ictalog_models").iterdir() if folder.name == name]
    return any(path.is_file() and json.loads(path.read_bytes())["kind"] == "seizure" for path in manifests)


def _terminal_only(what: str) -> IctalogError:
    refusal = phrase("{name} cannot be set from a phone. Ask the person who set up ictalog.", name=what[:80])
    return IctalogError(sentences(refusal, _NOT_CHANGED))
