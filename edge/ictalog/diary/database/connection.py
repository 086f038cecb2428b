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

from ictalog.diary.database import schema
from ictalog.diary.database.errors import DamagedDiaryError, explained
from ictalog.diary.database.sqlite_file import (
    connect,
    connect_to_read,
    connect_to_write,
    connect_without_writing,
    diary_path,
    name_unless_taken,
    stored_version,
    upgrade,
)
from ictalog.diary.folder import DIARY_FILE, make_private, require_folder, sqlite_files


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
                return cls(path, connect_to_write(path))
            except sqlite3.OperationalError as error:
                if create or error.sqlite_errorname == "SQLITE_BUSY":
                    raise
                return cls(path, connect_without_writing(path))

    @classmethod
    def in_memory(cls, path: Path, version: int | None = None) -> Self:
        """An empty diary that stands in for the one at `path`."""
        connection = connect(":memory:")
        connection.execute(f"PRAGMA page_size = {schema.PAGE_BYTES}")
        upgrade(connection, version)
        return cls(path, connection)

    @classmethod
    def as_found(cls, path: Path) -> Self:
        """To look at a file without changing a byte of it, whatever its format."""
        with explained(path):
            return cls(path, connect_to_read(path))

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
                name_unless_taken(draft, path)
            finally:
                for file in sqlite_files(draft):
                    file.unlink(missing_ok=True)

    def close(self) -> None:
        with self._lock:
            self._connection.close()
