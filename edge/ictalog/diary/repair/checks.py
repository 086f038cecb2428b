"""What a sound diary looks like: its pages, its tables and the values in them."""

from collections.abc import Iterable
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ictalog.diary.clips import Purpose
from ictalog.diary.database.connection import Database
from ictalog.diary.database.errors import DamagedDiaryError, explained
from ictalog.diary.database.schema import PAGE_BYTES
from ictalog.diary.database.sqlite_file import stored_version
from ictalog.diary.entries import Kind, Verdict
from ictalog.diary.medicines import DoseKind
from ictalog.diary.repair.raw_rows import log_is_damaged
from ictalog.diary.watched import Activity

_CHOICES: dict[tuple[str, str], Iterable[str]] = {
    ("entries", "kind"): Kind,
    ("entries", "verdict"): Verdict,
    ("clips", "purpose"): Purpose,
    ("spans", "activity"): Activity,
    ("doses", "kind"): DoseKind,
}


class Column(NamedTuple):
    name: str
    type: str
    is_required: bool
    default_sql: str | None


@cache
def tables(version: int) -> dict[str, list[Column]]:
    with closing(Database.in_memory(Path(), version)) as empty:
        names = empty.rows("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
        return {table: _columns(empty, table) for (table,) in names}


def makes_sense(table: str, column: Column) -> str:
    """SQL that is true for any value that ictalog could have stored there. A wrong clock is allowed for."""
    name = column.name
    if choices := _CHOICES.get((table, name)):
        condition = f"{name} IN ({', '.join(repr(str(choice)) for choice in choices)})"
    elif name == "file":
        is_ascii = "length(file) = length(CAST(file AS BLOB))"
        condition = f"typeof(file) = 'text' AND {is_ascii} AND file GLOB '[^.]*' AND file NOT GLOB '*[/\\]*'"
    elif name.endswith("day"):
        condition = f"{name} > '1' AND date({name}, '+0 days') = {name}"
    elif name.endswith("_unix_s"):
        condition = f"{name} BETWEEN -1e9 AND 2e11"
    elif column.type == "TEXT":
        condition = f"typeof({name}) = 'text'"
    else:
        condition = f"{name} BETWEEN -1e8 AND {'1e8' if column.type == 'REAL' else '1e15'}"
    return f"({condition}) IS TRUE" if column.is_required else f"({name} IS NULL OR ({condition}) IS TRUE)"


def is_damaged(path: Path) -> bool:
    """Looks at the whole file, and changes nothing. A newer diary or a failing disk is an IctalogError."""
    try:
        with explained(path):
            # SQLite reads the missing end of a page as zeros.
            if log_is_damaged(path) or (path.exists() and path.stat().st_size % PAGE_BYTES):
                return True
        if (version := stored_version(path)) is None:
            return False
        with closing(Database.as_found(path)) as db:
            db.rows("BEGIN")
            return not _is_sound(db, version)
    except DamagedDiaryError:
        return True


def _is_sound(db: Database, version: int) -> bool:
    if db.rows("PRAGMA integrity_check(1)") != [("ok",)]:
        return False
    # SQLite takes no notice of a capital in a table's name, until the table is upgraded.
    named = db.rows("SELECT name FROM sqlite_master WHERE type = 'table' AND name = tbl_name")
    if not {name for (name,) in named} >= set(tables(version)):
        return False
    for table, columns in tables(version).items():
        sense = " AND ".join(makes_sense(table, column) for column in columns)
        if _columns(db, table) != columns or db.rows(f"SELECT 1 FROM {table} WHERE NOT ({sense}) LIMIT 1"):
            return False
    return True


def _columns(db: Database, table: str) -> list[Column]:
    rows = db.rows(f"PRAGMA table_info({table})")
    return [Column(name, kind, bool(required or key), default) for _, name, kind, required, default, key in rows]
