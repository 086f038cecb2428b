"""The settings file on disk."""

import logging
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.folders import settings_path
from ictalog.settings.reading import parse_settings
from ictalog.settings.schema import Settings
from ictalog.settings.writing import render_settings
from ictalog.textfiles import read_text


def load_settings(path: Path | None = None) -> Settings:
    """The saved settings, or the defaults if none were saved."""
    path = path or settings_path()
    return parse_file_text(read_file_text(path), path)


def parse_file_text(text: str | None, path: Path) -> Settings:
    try:
        return Settings() if text is None else parse_settings(text)
    except IctalogError as error:
        raise IctalogError(f"The settings in {path} cannot be used. {error}") from None


def save_settings(settings: Settings, path: Path | None = None) -> None:
    path = (path or settings_path()).resolve()
    old_text = read_file_text(path)
    parse_file_text(old_text, path)
    save_text(render_settings(settings, old_text), path)


def save_text(text: str, path: Path) -> None:
    parse_settings(text)
    write_privately(text.encode(), path)
    with suppress(OSError):
        write_privately(text.encode(), last_good_path(path))


def last_good_path(path: Path) -> Path:
    return path.resolve().with_name(f"{path.resolve().name}.last-good")


def write_privately(content: bytes, path: Path) -> None:
    """For the owner's eyes only, as addresses can hold passwords. A power cut leaves the old file or the new."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".settings-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def chosen_data_dir(flag: Path | None = None) -> Path:
    """The diary's folder: from --data, else from the settings, else the default."""
    return flag or load_settings().data_dir


def read_file_text(path: Path) -> str | None:
    """Only a file that is plainly absent means the defaults; a broken link or a closed folder is an error."""
    if not path.is_symlink() and not path.exists():
        return None
    found = read_text(path)
    for note in found.notes:
        logging.getLogger(__name__).warning("Note: %s: %s", path, note)
    return found.text
