"""What the last monitor in this folder left for the next. Any of it may be missing or damaged."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from ictalog.diary import Diary, Entry, Kind, Purpose, monitor_records
from ictalog.diary.timekeeping import Timebase, saved_time
from ictalog.monitor.rules.memory import Call, Cause, Memory
from ictalog.monitor.rules.states import Alarm, Mode
from ictalog.monitor.rules.tables import CALLING, TESTING
from ictalog.monitor.storage.baseline_file import load_baseline
from ictalog.monitor.storage.saved_memory import SavedMemory, decode
from ictalog.monitor.stream.pipeline import Baseline

_T = TypeVar("_T")


@dataclass(frozen=True)
class Stored:
    """As it was read from the disk, before the time is known."""

    time: dict[str, Any] | None = None
    saved: SavedMemory | None = None
    ringing: list[Entry] | None = None
    """None if the entries could not be read."""
    standby_in_format_1: bool = False
    last_ordinary_unix_s: float | None = None
    baseline: tuple[bytes, float] | None = None
    has_watched: bool = False


@dataclass(frozen=True)
class Inheritance:
    """Its times are on the new monitor's monotonic clock."""

    memory: Memory = field(default_factory=Memory)
    entry_ids: dict[int, int] = field(default_factory=dict)
    off_s: float = 0
    last_ordinary_s: float = -math.inf
    baseline: Baseline | None = None


def read_stored(data_dir: Path) -> Stored:
    baseline = load_baseline(data_dir)
    diary = _attempt(lambda: Diary(data_dir, create=False))
    if diary is None:
        return Stored(baseline=baseline)
    with diary:
        return Stored(
            _attempt(lambda: saved_time(diary)),
            _attempt(lambda: decode(monitor_records.rules_memory(diary))),
            _attempt(lambda: monitor_records.ringing_entries(diary)),
            bool(_attempt(lambda: monitor_records.was_on_standby_in_format_1(diary))),
            _attempt(lambda: diary.kept(Purpose.ORDINARY)[-1].start.timestamp()),
            baseline,
            bool(_attempt(lambda: monitor_records.has_ever_watched(diary))),
        )


def inherit(stored: Stored, timebase: Timebase, now_s: float) -> Inheritance:
    saved, offset_s = stored.saved, timebase.offset_s
    memory = Memory(states=frozenset({Mode.STANDBY_READY} if stored.standby_in_format_1 else ()))
    entry_ids = {}
    off_s = 0.0
    if saved:
        entry_ids = dict(saved.entry_ids)
        off_s = saved.off_s(timebase, now_s)
        memory = saved.memory.shifted(now_s - off_s - saved.rules_s)
    if stored.ringing is not None:
        memory = _with_ringing(memory, entry_ids, stored.ringing, offset_s, now_s)
    last_ordinary_s = -math.inf if stored.last_ordinary_unix_s is None else stored.last_ordinary_unix_s - offset_s
    baseline = Baseline(stored.baseline[0], stored.baseline[1] - offset_s) if stored.baseline else None
    return Inheritance(memory, entry_ids, off_s, last_ordinary_s, baseline)


def _with_ringing(
    memory: Memory, entry_ids: dict[int, int], ringing: list[Entry], offset_s: float, now_s: float
) -> Memory:
    """The entries have the last word on what is unanswered. It adds to `entry_ids` those that the memory lacks."""
    call = memory.call
    ringing_ids = {entry.id for entry in ringing}
    if call and call.unanswered_keys:
        # A verdict given in the diary meanwhile is an answer.
        keys = tuple(key for key in call.unanswered_keys if key not in entry_ids or entry_ids[key] in ringing_ids)
        call = replace(call, unanswered_keys=keys)
        states = memory.states if keys or call.key is None else memory.states - CALLING - TESTING
        memory = replace(memory, call=call, states=states)
    for entry in ringing:
        if entry.id not in entry_ids.values():
            key = max(memory.keys | {0}) + 1
            entry_ids[key] = entry.id
            memory = _ringing_also(
                memory, key, entry, min((entry.alarm_at or entry.start).timestamp() - offset_s, now_s)
            )
    return memory


def _ringing_also(memory: Memory, key: int, entry: Entry, since_s: float) -> Memory:
    is_test = entry.kind == Kind.TEST
    call = memory.call
    states = memory.states
    waiting = (*(call.unanswered_keys if call else ()), key)
    if not call or not (states & CALLING or (is_test and states & TESTING)):
        call = Call(
            cause=Cause.TEST if is_test else Cause.RESTARTED, key=key, started_s=since_s, waiting_since_s=since_s
        )
        alarm = Alarm.TEST if is_test else Alarm.EMERGENCY if entry.escalation else Alarm.RINGING
        states = (states - TESTING) | {alarm}
    return replace(memory, states=states, call=replace(call, unanswered_keys=waiting))


def _attempt(read: Callable[[], _T]) -> _T | None:
    """Nothing on disk may prevent watching. The disk thread reports a diary that cannot be used."""
    with suppress(Exception):
        return read()
    return None
