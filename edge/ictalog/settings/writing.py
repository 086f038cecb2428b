"""Settings to TOML text that a person can edit."""

import re
from contextlib import suppress
from datetime import time
from pathlib import Path
from typing import Any

from ictalog.errors import IctalogError
from ictalog.settings.reading import SECTIONS, parse_settings
from ictalog.settings.schema import VERSION, Settings


def render_settings(settings: Settings, old_text: str | None = None) -> str:
    """Only what differs is touched in `old_text`, so the user's own comments stay."""
    text = old_text or _blank_file()
    before = parse_settings(text)
    for section, known in SECTIONS.items():
        for key in known:
            value = getattr(getattr(settings, section), key)
            if value != getattr(getattr(before, section), key):
                text = _in_place_of_example(text, section, key, value) or _edited(text, section, key, value)
    return text


def _in_place_of_example(text: str, section: str, key: str, value: object) -> str | None:
    """This keeps a value under the comment that explains it."""
    if value is not None:
        text = re.sub(rf"(?m)^# {key} = .*", lambda _: _line(key, value), text, count=1)
        with suppress(IctalogError):
            if getattr(getattr(parse_settings(text), section), key) == value:
                return text
    return None


def _edited(text: str, section: str, key: str, value: object) -> str:
    import tomlkit

    document: Any = tomlkit.parse(text)
    if value is None:
        del document[section][key]
    else:
        document.setdefault(section, {})[key] = plain_value(value)
    return tomlkit.dumps(document)


def _blank_file() -> str:
    lines = [
        f"version = {VERSION}",
        "",
        "# ictalog's settings. To change one, remove the # before its name and edit its value.",
        "# Then run `ictalog doctor`, and `sudo systemctl restart ictalog`.",
    ]
    for section, known in SECTIONS.items():
        lines += ["", f"[{section}]"]
        for key, setting in known.items():
            shown = setting.metadata["example"] or setting.default
            lines += [f"## {setting.metadata['about']}", f"# {_line(key, shown)}"]
    return "\n".join(lines) + "\n"


def _line(key: str, value: object) -> str:
    import tomlkit

    return tomlkit.dumps({key: plain_value(value)}).rstrip("\n")


def plain_value(value: object) -> object:
    """As TOML and JSON can hold it."""
    match value:
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case Path():
            return str(value)
        case tuple():
            return list(value)
    return value
