"""What a running monitor writes to the diary, and reads back from it."""

from enum import StrEnum
from typing import Any, NamedTuple, TypedDict

from ictalog.diary.entries import Entry, Kind, Verdict
from ictalog.diary.store import Diary
from ictalog.diary.timekeeping import Timebase
from ictalog.diary.watched import Activity

_RULES_MEMORY = "rules"
_FORMAT_1_STANDBY = "standby_since_unix_s"
_LONGEST_CLUSTER_S = 7 * 86_400
_COUNTED = "kind != 'test' AND verdict != 'false_alarm'"


class Table(StrEnum):
    ENTRIES = "entries"
    SPANS = "spans"
    SPIKE_COUNTS = "spike_counts"
    BURST_COUNTS = "burst_counts"


class Fields(TypedDict, total=False):
    """Of a row in one of the tables. Give those named `*_unix_s` as monotonic readings: `save_row` dates them."""

    start_unix_s: float
    duration_s: float
    # Of an entry.
    kind: Kind
    verdict: Verdict
    note: str
    is_open: bool
    interrupted: bool
    ringing: bool
    alarm_unix_s: float
    answered_unix_s: float
    escalation: str
    signal_lost: bool
    confidence: float | None
    channels: str
    model: str
    sensitivity: str
    device: str | None
    # Of a span.
    activity: Activity
    # Of an hour's count.
    count: int
    searched_s: float
    total_s: float
    longest_s: float


class Counted(NamedTuple):
    """An entry that counts towards a cluster. If its date is doubtful, it has the latest time that is possible."""

    start_unix_s: float
    duration_s: float
    is_mark: bool
    is_doubtful: bool


def save_row(diary: Diary, timebase: Timebase, table: Table, row_id: int | None, fields: Fields) -> int:
    """Returns its id."""
    columns: dict[str, Any] = {
        name: str(value) if isinstance(value, str) else value for name, value in dict(fields).items()
    }
    for name in columns:
        if name.endswith("_unix_s"):
            columns[name] += timebase.offset_s
    if row_id is None:
        return diary.db.insert(table, columns | {"doubtful_boot": timebase.doubtful_boot})
    diary.db.update(table, row_id, columns)
    return row_id


def save_rules_memory(diary: Diary, memory: dict[str, Any] | None) -> None:
    diary.db.remember(_RULES_MEMORY, memory)
    diary.db.remember(_FORMAT_1_STANDBY, None)


def rules_memory(diary: Diary) -> Any:
    return diary.db.recall(_RULES_MEMORY)


def was_on_standby_in_format_1(diary: Diary) -> bool:
    return diary.db.recall(_FORMAT_1_STANDBY) is not None


def ringing_entries(diary: Diary) -> list[Entry]:
    """Those whose alarm nobody has answered, or given a verdict."""
    found = diary.db.rows("SELECT id FROM entries WHERE ringing ORDER BY id")
    return [entry for (number,) in found if (entry := diary.entry(number))]


def has_ever_watched(diary: Diary) -> bool:
    return bool(diary.db.rows("SELECT 1 FROM spans WHERE activity = 'watched' LIMIT 1"))


def shifts_to_latest(diary: Diary, timebase: Timebase, now_unix_s: float) -> dict[str | None, float]:
    """For each clock that cannot be compared with the present one, how far to move its times to their latest.

    A clock is a `doubtful_boot`, or None for the trusted one. Nothing is known of the time for which the power was
    off, so it is taken to be none. What the monitor has counted since did pass.
    """
    shifts: dict[str | None, float] = {}
    last_spans = "SELECT doubtful_boot, max(id), start_unix_s + duration_s FROM spans GROUP BY doubtful_boot"
    for boot, last_id, end_s in diary.db.rows(f"{last_spans} ORDER BY 2 DESC"):
        if boot != timebase.doubtful_boot:
            ((since_s, next_trusted_s),) = diary.db.rows(
                "SELECT total(duration_s), min(iif(doubtful_boot IS NULL, start_unix_s, NULL)) FROM spans WHERE id > ?",
                last_id,
            )
            latest_end_s = now_unix_s - since_s
            if next_trusted_s is not None and timebase.doubtful_boot is None:
                latest_end_s = min(latest_end_s, next_trusted_s)
            if now_unix_s - latest_end_s > _LONGEST_CLUSTER_S:
                break
            shifts[boot] = latest_end_s - end_s
    return shifts


def counted_since(
    diary: Diary, timebase: Timebase, since_unix_s: float, shifts: dict[str | None, float]
) -> list[Counted]:
    """`shifts` is from `shifts_to_latest`, which is too slow to be asked each time."""
    select = f"SELECT start_unix_s, duration_s, kind, doubtful_boot FROM entries WHERE {_COUNTED} AND start_unix_s > ?"
    counted = [
        Counted(start_s, duration_s, kind == Kind.MARKED, boot != timebase.doubtful_boot)
        for start_s, duration_s, kind, boot in diary.db.rows(select, since_unix_s)
        if boot not in shifts
    ]
    for boot, shift_s in shifts.items():
        for start_s, duration_s, kind, _ in diary.db.rows(
            f"{select} AND doubtful_boot IS ?", since_unix_s - shift_s, boot
        ):
            counted.append(Counted(start_s + shift_s, duration_s, kind == Kind.MARKED, is_doubtful=True))
    return counted
