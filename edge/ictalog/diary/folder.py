"""The data folder: what is in it, who may read it, and which monitor has it."""

import fcntl
import os
import stat
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ictalog.errors import IctalogError

DIARY_FILE = "diary.sqlite"
CLIPS = "clips"
PERSONAL_MODEL = "personal-model"
VISITS = "visits"


def sqlite_files(path: Path) -> list[Path]:
    """A database's side files, then itself."""
    return [*(Path(f"{path}-{side}") for side in ("wal", "shm", "journal")), path]


def set_aside(paths: Iterable[Path], data_dir: Path, prefix: str) -> Path | None:
    """Move those that exist into a new folder, which is returned."""
    from tempfile import mkdtemp

    present = [path for path in paths if path.exists()]
    if not present:
        return None
    aside = Path(mkdtemp(prefix=prefix, dir=data_dir))
    for path in present:
        path.rename(aside / path.name)
    return aside


def require_folder(path: Path) -> None:
    """Refuse a path that can never be a folder, which is a slip of the keyboard and not a failing disk."""
    with suppress(PermissionError):
        for place in (path, *path.parents):
            if place.exists() and not place.is_dir():
                raise IctalogError(f"{place} is a file, so it cannot hold the diary. Give --data a folder.")


def make_private(path: Path) -> None:
    """Make a folder if need be, for its owner only."""
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    found = path.stat()
    # A sticky folder, such as /tmp, is everyone's by design.
    if found.st_mode & 0o077 and found.st_uid == os.geteuid() and not found.st_mode & stat.S_ISVTX:
        with suppress(OSError):
            path.chmod(found.st_mode & 0o700)


class FolderLock:
    """Held by whoever monitors into a folder. It writes nothing, and dies with the process."""

    def __init__(self, data_dir: Path) -> None:
        self._descriptor: int | None = os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            self.close()
            if isinstance(error, BlockingIOError):
                raise IctalogError(
                    f"A monitor is already using {data_dir}. Stop it (for the service: sudo systemctl stop ictalog), "
                    "or choose another --data."
                ) from None
            raise

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None
