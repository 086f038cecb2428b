"""What can be wrong with a diary's file, in words that a family can act on."""

import errno
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ictalog.diary.folder import sqlite_files
from ictalog.errors import IctalogError
from ictalog.language import phrase

# A flipped bit in the tables' definitions gives a plain error, such as "no such column".
_DAMAGE = {"CORRUPT", "NOTADB", "ERROR", "TOOBIG"}


class NewerDiaryError(IctalogError):
    """Written by a later release. It is left untouched."""

    def __init__(self, path: Path) -> None:
        super().__init__(phrase("{path} was written by a newer ictalog. Upgrade ictalog.", path=str(path)))


class DamagedDiaryError(IctalogError):
    """The file is at fault, and not the disk."""

    def __init__(self, path: Path) -> None:
        super().__init__(
            phrase(
                "The diary {path} is damaged. Restart ictalog to save what can be read, or restore a backup.",
                path=str(path),
            )
        )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns whatever SQLite or the disk raises into an IctalogError."""
    try:
        yield
    except UnicodeDecodeError as error:  # SQLite's complaint quotes the damaged text.
        raise DamagedDiaryError(path) from error
    except (sqlite3.Error, OSError) as error:
        raise _explanation(path, error) from error


def _explanation(path: Path, error: sqlite3.Error | OSError) -> IctalogError:
    code = str(getattr(error, "sqlite_errorname", "")).removeprefix("SQLITE_").partition("_")[0]
    code = {errno.ENOSPC: "FULL", errno.EROFS: "READONLY"}.get(getattr(error, "errno", 0), code)
    # One byte of the header can make a file read-only.
    if code in _DAMAGE or (getattr(error, "sqlite_errorname", "") == "SQLITE_READONLY" and _may_write(path)):
        return DamagedDiaryError(path)
    if code == "FULL":
        return IctalogError(phrase("The diary cannot be saved, as the disk is full. Free some space."))
    if code == "BUSY":
        return IctalogError(phrase("Another program is holding the diary. Close it, or switch the Pi off and on."))
    return IctalogError(
        phrase(
            "The diary {path} cannot be used ({cause}). Check the SD card or disk, and that it is not read-only.",
            path=str(path),
            cause=str(error.strerror if isinstance(error, OSError) else error),
        )
    )


def _may_write(path: Path) -> bool:
    return all(os.access(file, os.W_OK) for file in (path.parent, *sqlite_files(path)) if file.exists())
