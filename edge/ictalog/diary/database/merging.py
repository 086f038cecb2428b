"""Adds to one diary the rows that only another has."""

from typing import Any

from ictalog.diary.database import schema
from ictalog.diary.database.connection import Database
from ictalog.diary.repair.checks import tables

# The columns by which a row is known in both, as ids differ. A table follows those that it refers to.
_KNOWN_BY = {
    "entries": ("kind", "start_unix_s"),
    "clips": ("file",),
    "spans": ("activity", "start_unix_s"),
    "spike_counts": ("start_unix_s",),
    "burst_counts": ("start_unix_s",),
    "medicines": ("name", "start_day"),
    "dose_changes": ("medicine_id", "day"),
    "doses": ("kind", "name", "start_unix_s"),
}
_REFERENCES = {"entry_id": "entries", "medicine_id": "medicines"}


def merge(source: Database, target: Database) -> int:
    """Changes no row of `target`, and adds nothing the second time. Returns how many entries were added."""
    new_ids: dict[str, dict[int, int]] = {table: {} for table in _KNOWN_BY}
    added = 0
    with target.transaction():
        new_ids["entries"] = _entries_sharing_a_clip(source, target)
        for table, key in _KNOWN_BY.items():
            present = {tuple(row[1:]): row[0] for row in target.rows(f"SELECT id, {', '.join(key)} FROM {table}")}
            for row in _rows(source, table):
                old_id = row.pop("id")
                row |= {name: new_ids[to].get(row[name]) for name, to in _REFERENCES.items() if name in row}
                known_id = new_ids[table].get(old_id) or present.get(tuple(row[name] for name in key))
                if known_id:
                    new_ids[table][old_id] = known_id
                elif row.get("medicine_id", True):
                    new_ids[table][old_id] = target.insert(table, row)
                    added += table == "entries" and row["kind"] != "test"
    return added


def _rows(db: Database, table: str) -> list[dict[str, Any]]:
    names = [column.name for column in tables(schema.VERSION)[table]]
    return [dict(zip(names, row, strict=True)) for row in db.rows(f"SELECT * FROM {table} ORDER BY id")]


def _entries_sharing_a_clip(source: Database, target: Database) -> dict[int, int]:
    """They are the same entry, even if its time has since been corrected."""
    sql = "SELECT file, entry_id FROM clips WHERE entry_id IN (SELECT id FROM entries)"
    ours = dict(target.rows(sql))
    return {entry_id: ours[file] for file, entry_id in source.rows(sql) if file in ours}
