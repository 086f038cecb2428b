"""Builds a sound diary from the rows that can still be read in a damaged one."""

from collections import defaultdict
from pathlib import Path

from ictalog.diary.database import schema
from ictalog.diary.database.connection import Database
from ictalog.diary.database.errors import explained
from ictalog.diary.repair.checks import Column, makes_sense, tables
from ictalog.diary.repair.raw_rows import raw_rows

# What stands in for an entry's damaged value. Any other takes its column's default.
_STAND_INS = {"kind": "'detected'", "start_unix_s": "iif(alarm_unix_s BETWEEN 0 AND 2e11, alarm_unix_s, NULL)"}


def salvage(path: Path) -> Database:
    """In memory. Rows keep their ids, and the damaged file is only read."""
    db = Database.in_memory(path)
    inserts = _inserts_by_width()
    with db.transaction(), explained(path):
        for row_id, values in raw_rows(path):
            # A row does not name its table, so it is offered to each of its width, and goes where it makes sense.
            for table, sql in inserts[len(values)]:
                if table == "memory" and row_id is None:
                    db.rows(sql, *values)
                elif table != "memory" and row_id is not None:
                    db.rows(sql, row_id, *values[1:])
        _reserve_lost_ids(db, "entries", "clips", "entry_id")
        _reserve_lost_ids(db, "medicines", "dose_changes", "medicine_id")
    return db


def _inserts_by_width() -> dict[int, list[tuple[str, str]]]:
    """A row keeps the width of the format in which it was last written."""
    inserts = defaultdict(list)
    widths = {(table, len(kept)) for version in range(schema.VERSION) for table, kept in tables(version + 1).items()}
    for table, width in sorted(widths):
        inserts[width].append((table, _insert_sql(table, tables(schema.VERSION)[table][:width])))
    return inserts


def _insert_sql(table: str, columns: list[Column]) -> str:
    names = ", ".join(column.name for column in columns)
    given = f"(SELECT {', '.join(f'? AS {column.name}' for column in columns)})"
    if table != "entries":
        sense = " AND ".join(makes_sense(table, column) for column in columns)
        return f"INSERT OR IGNORE INTO {table} ({names}) SELECT * FROM {given} WHERE {sense}"
    # An entry is worth keeping as long as its time is known.
    mended = (
        f"iif({makes_sense(table, column)}, {column.name}, {_STAND_INS.get(column.name, column.default_sql or 'NULL')})"
        for column in columns
    )
    return f"INSERT OR IGNORE INTO entries ({names}) SELECT {', '.join(mended)} FROM {given}"


def _reserve_lost_ids(db: Database, table: str, referring_table: str, column: str) -> None:
    """Or a later entry would be given the EEG of one that was lost."""
    ((highest,),) = db.rows(
        f"SELECT max(id) FROM (SELECT id FROM {table} UNION SELECT {column} FROM {referring_table})"
    )
    db.rows("DELETE FROM sqlite_sequence WHERE name = ?", table)
    db.rows("INSERT INTO sqlite_sequence VALUES (?, ?)", table, highest or 0)
