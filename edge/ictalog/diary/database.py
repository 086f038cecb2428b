"""One connection to the diary's SQLite file, safe to share between threads."""

import json
import os
import sqlite3
import threading
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from ictalog.diary import schema
from ictalog.diary.errors import DamagedDiaryError, NewerDiaryError, explained
from ictalog.diary.folder import DIARY_FILE, make_private, require_folder, sqlite_files

__all__ = ["DamagedDiaryError", "Database", "NewerDiaryError"]

_BUSY_S = 10
_HEADER_BYTES = 100


class Database:
    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection
        self._lock = threading.RLock()

    @classmethod
    def open(cls, data_dir: Path, create: bool) -> Self:
        """The folder's diary, brought up to this release's format."""
        require_folder(data_dir)
        with explained(data_dir / DIARY_FILE):
            path = diary_path(data_dir)
            if not stored_version(path):
                if not create:
                    return cls.in_memory(path)
                with closing(cls.in_memory(path)) as empty:
                    make_private(data_dir)
                    empty.save_as(path)
            try:
                make_private(data_dir)
                return cls(path, _connect_to_write(path))
            except sqlite3.OperationalError as error:
                if create or error.sqlite_errorname == "SQLITE_BUSY":
                    raise
                return cls(path, _connect_without_writing(path))

    @classmethod
    def in_memory(cls, path: Path, version: int | None = None) -> Self:
        """An empty diary that stands in for the one at `path`."""
        connection = _connect(":memory:")
        connection.execute(f"PRAGMA page_size = {schema.PAGE_BYTES}")
        _upgrade(connection, version)
        return cls(path, connection)

    @classmethod
    def as_found(cls, path: Path) -> Self:
        """To look at a file without changing a byte of it, whatever its format."""
        with explained(path):
            return cls(path, _connect_to_read(path))

    def rows(self, sql: str, *values: object) -> list[Any]:
        with self._lock, explained(self.path):
            try:
                return self._connection.execute(sql, values).fetchall()
            except sqlite3.OperationalError as error:
                if not str(error).startswith("Could not decode"):
                    raise
            # One damaged letter must not cost the whole row. This way of reading is slower, so it waits for one.
            self._connection.text_factory = lambda text: text.decode(errors="replace")
            return self._connection.execute(sql, values).fetchall()

    def insert(self, table: str, columns: Mapping[str, object]) -> int:
        sql = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))}) RETURNING id"
        return int(self.rows(sql, *columns.values())[0][0])

    def update(self, table: str, row_id: int, columns: Mapping[str, object]) -> None:
        if columns:
            changes = ", ".join(f"{name} = ?" for name in columns)
            self.rows(f"UPDATE {table} SET {changes} WHERE id = ?", *columns.values(), row_id)

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Around code that turns rows into objects, where a value that makes no sense means damage."""
        try:
            yield
        except (ValueError, TypeError, KeyError, OverflowError, AttributeError, OSError) as error:
            raise DamagedDiaryError(self.path) from error

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, in one write to the disk."""
        with self._lock:
            if self._connection.in_transaction:
                yield
                return
            self.rows("BEGIN IMMEDIATE")
            try:
                yield
                self.rows("COMMIT")
            finally:
                with suppress(sqlite3.Error):
                    self._connection.rollback()

    def recall(self, name: str) -> Any:
        """Something that must outlive the process. None if there is none, or if it is damaged."""
        for text, checksum in self.rows("SELECT CAST(json AS BLOB), checksum FROM memory WHERE name = ?", name):
            # Format 1 kept no checksum.
            if text and checksum in (None, zlib.crc32(text)):
                with suppress(ValueError):
                    return json.loads(text)
        return None

    def remember(self, name: str, value: object) -> None:
        if self.recall(name) != value:
            text = json.dumps(value)
            self.rows("REPLACE INTO memory VALUES (?, ?, ?)", name, text, zlib.crc32(text.encode()))

    def save_as(self, path: Path) -> None:
        """A consistent copy, even while a monitor writes. It appears whole or not at all, and replaces no file.

        So a diary that is found empty has been damaged, and is never one that is being made.
        """
        draft = path.with_name(f".new-{os.urandom(4).hex()}")
        with self._lock, explained(path):
            try:
                draft.touch(mode=0o600)
                with closing(sqlite3.connect(draft)) as copy:
                    self._connection.backup(copy)
                    copy.execute("PRAGMA journal_mode = WAL")
                _name_unless_taken(draft, path)
            finally:
                for file in sqlite_files(draft):
                    file.unlink(missing_ok=True)

    def close(self) -> None:
        with self._lock:
            self._connection.close()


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
        with closing(_connect_to_read(path)) as connection:
            version = _version(connection)
    if version > schema.VERSION:
        raise NewerDiaryError(path)
    if version < 1:
        raise DamagedDiaryError(path)
    return version


def _name_unless_taken(draft: Path, path: Path) -> None:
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


def _connect(uri: str) -> sqlite3.Connection:
    return sqlite3.connect(uri, _BUSY_S, isolation_level=None, check_same_thread=False, uri=True)


def _connect_to_read(path: Path) -> sqlite3.Connection:
    """On a full or read-only disk SQLite cannot make its side files. With no log waiting, it needs none."""
    return _connect(f"{path.absolute().as_uri()}?{'mode=ro' if _has_log(path) else 'immutable=1'}")


def _connect_without_writing(path: Path) -> sqlite3.Connection:
    """An older format that cannot be upgraded on the disk is upgraded in memory."""
    connection = _connect_to_read(path)
    if _version(connection) == schema.VERSION:
        return connection
    copy = _connect(":memory:")
    with closing(connection):
        connection.backup(copy)
    _upgrade(copy)
    copy.execute("PRAGMA query_only = ON")
    return copy


def _connect_to_write(path: Path) -> sqlite3.Connection:
    connection = _connect(f"{path.absolute().as_uri()}?mode=rw")
    try:
        # A deleted note is overwritten, and a saved entry survives a power cut.
        connection.executescript("PRAGMA secure_delete = ON; PRAGMA synchronous = FULL; PRAGMA journal_mode = WAL")
        _upgrade(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _upgrade(connection: sqlite3.Connection, to_version: int | None = None) -> None:
    for version in range(_version(connection), to_version or schema.VERSION):
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            # Another process may have taken this step while we waited for the lock.
            if _version(connection) == version:
                for statement in schema.STEPS[version].split(";"):
                    connection.execute(statement)
                connection.execute(f"PRAGMA user_version = {version + 1}")
