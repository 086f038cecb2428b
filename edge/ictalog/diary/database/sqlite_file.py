"""Finds the file in use, reads its version, connects to it and upgrades it."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from ictalog.diary.database import schema
from ictalog.diary.database.errors import DamagedDiaryError, NewerDiaryError, explained
from ictalog.diary.folder import DIARY_FILE

_BUSY_S = 10
_HEADER_BYTES = 100


def side_diary_path(data_dir: Path) -> Path:
    """Where this release logs while the folder's diary belongs to a newer one."""
    return data_dir / f"diary-format-{schema.VERSION}.sqlite"


def diary_path(data_dir: Path) -> Path:
    """The file in use."""
    path = data_dir / DIARY_FILE
    side = side_diary_path(data_dir)
    return side if side.exists() and is_newer(path) else path


def is_newer(path: Path) -> bool:
    try:
        stored_version(path)
    except (NewerDiaryError, DamagedDiaryError) as error:
        return isinstance(error, NewerDiaryError)
    return False


def stored_version(path: Path) -> int | None:
    """The file's format, or None if there is no diary. A newer or a damaged one is refused, and left untouched."""
    with explained(path):
        # The log is looked for first, since another process may be making the diary at this moment.
        has_log = _has_log(path)
        if not path.exists() and not has_log:
            return None
        # SQLite would take such a file for a new one, and delete the log, which may hold the latest entries.
        if not path.exists() or path.stat().st_size < _HEADER_BYTES:
            raise DamagedDiaryError(path)
        with closing(connect_to_read(path)) as connection:
            version = _version(connection)
    if version > schema.VERSION:
        raise NewerDiaryError(path)
    if version < 1:
        raise DamagedDiaryError(path)
    return version


def name_unless_taken(draft: Path, path: Path) -> None:
    try:
        path.hardlink_to(draft)
    except OSError:
        # Either another process was first, or this is a USB stick, which has no links.
        if not path.exists():
            draft.rename(path)


def _has_log(path: Path) -> bool:
    with suppress(FileNotFoundError):
        return Path(f"{path}-wal").stat().st_size > 0
    return False


def connect(uri: str) -> sqlite3.Connection:
    return sqlite3.connect(uri, _BUSY_S, isolation_level=None, check_same_thread=False, uri=True)


def connect_to_read(path: Path) -> sqlite3.Connection:
    """On a full or read-only disk SQLite cannot make its side files. With no log waiting, it needs none."""
    return connect(f"{path.absolute().as_uri()}?{'mode=ro' if _has_log(path) else 'immutable=1'}")


def connect_without_writing(path: Path) -> sqlite3.Connection:
    """An older format that cannot be upgraded on the disk is upgraded in memory."""
    connection = connect_to_read(path)
    if _version(connection) == schema.VERSION:
        return connection
    copy = connect(":memory:")
    with closing(connection):
        connection.backup(copy)
    upgrade(copy)
    copy.execute("PRAGMA query_only = ON")
    return copy


def connect_to_write(path: Path) -> sqlite3.Connection:
    connection = connect(f"{path.absolute().as_uri()}?mode=rw")
    try:
        # A deleted note is overwritten, and a saved entry survives a power cut.
        connection.executescript("PRAGMA secure_delete = ON; PRAGMA synchronous = FULL; PRAGMA journal_mode = WAL")
        upgrade(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def upgrade(connection: sqlite3.Connection, to_version: int | None = None) -> None:
    for version in range(_version(connection), to_version or schema.VERSION):
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Another process may have taken this step while we waited for the lock.
            if _version(connection) == version:
                for statement in schema.STEPS[version].split(";"):
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {version + 1}")
