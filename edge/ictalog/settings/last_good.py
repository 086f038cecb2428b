"""Settings for whatever must work even when the file has a mistake: watching, and answering an alarm."""

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from ictalog.errors import IctalogError
from ictalog.folders import settings_path
from ictalog.language import Phrase, phrase, sentences
from ictalog.settings.file import last_good_path, parse_file_text, read_file_text, write_privately
from ictalog.settings.reading import changed, parse_settings
from ictalog.settings.schema import Settings

_UNREADABLE = (IctalogError, OSError, RuntimeError)
_MOST_LINES_TRIED = 500
_LONGEST_VALUE_LINES = 60
_USING_LAST_GOOD = phrase("The settings have a mistake, so the last good ones are in use.")
_USING_PART = phrase("The settings have a mistake, so only some of them are in use.")
_REMEDY = phrase("Check them on the Settings page, and save them.")


def load_for_watching(path: Path | None = None, *, remember: bool = True) -> tuple[Settings, Phrase | None]:
    """The settings to go by, and what is wrong with the file, if anything. Never raises.

    With `remember`, a good file is copied for the day when it is no longer good.
    """
    path = path or settings_path()
    text = None
    try:
        text = read_file_text(path)
        settings = parse_file_text(text, path)
    except _UNREADABLE as error:
        if good_text := last_good_text(path):
            return parse_settings(good_text), sentences(_USING_LAST_GOOD, _REMEDY, str(error))
        return _readable_part(text or ""), sentences(_USING_PART, _REMEDY, str(error))
    if remember and text is not None and text != last_good_text(path):
        with suppress(OSError):
            write_privately(text.encode(), last_good_path(path))
    return settings, None


def last_good_text(path: Path) -> str | None:
    with suppress(*_UNREADABLE, ValueError):
        text = last_good_path(path).read_text(encoding="utf-8")
        parse_settings(text)
        return text
    return None


def _readable_part(text: str) -> Settings:
    """With no good copy, the settings that are right still name the headset, the speaker and the diary."""
    settings = Settings()
    for section, values in _readable_toml(text).items():
        for name, value in values.items() if isinstance(values, dict) else ():
            with suppress(IctalogError):
                settings = changed(settings, {section: {name: value}})
    return settings


def _readable_toml(text: str) -> dict[str, Any]:
    """Keeps each line, or run of lines such as a long text, that makes sense after those kept before it."""
    kept = ""
    lines = text.splitlines(keepends=True)[:_MOST_LINES_TRIED]
    while lines:
        runs = range(1, _LONGEST_VALUE_LINES + 1) if "=" in lines[0] else (1,)
        count = next((count for count in runs if _is_toml(kept + "".join(lines[:count]))), 0)
        kept += "".join(lines[:count])
        del lines[: max(count, 1)]
    return tomllib.loads(kept)


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True
