"""The best idea of the time on a machine that may have booted with the wrong date."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from typing import Any, Literal

from ictalog.clock import Clock, Trust, utc
from ictalog.diary.database.schema import TIMED_TABLES
from ictalog.diary.store import Diary

_MEMORY = "clock"
_LAST_IDS = "last_ids_before_boot"
_POSSIBLE_S = (datetime(2024, 1, 1, tzinfo=UTC).timestamp(), datetime(2200, 1, 1, tzinfo=UTC).timestamp())
_JUMP_S = 2
_SLACK_S = 300
_NO_NEWS_S = 60
# A Pi may well be off for a fortnight. A slip in a phone's month or year is further than this.
FAR_AFTER_S = 27 * 86_400


@dataclass(frozen=True)
class Timebase:
    """Turns a monotonic reading into the time, for one boot. The system's clock is never set."""

    boot: str
    offset_s: float
    basis: Literal["doubtful", "system", "told"]
    system_offset_s: float
    """What the system's clock made of it when last looked at, so that a jump can be noticed."""
    least_offset_s: float | None = None
    """While doubtful: the offset if no time had passed since the last trusted moment. None if there was none."""

    @property
    def trusted_offset_s(self) -> float | None:
        """The true offset is this or more."""
        return self.least_offset_s if self.basis == "doubtful" else self.offset_s

    @property
    def doubtful_boot(self) -> str | None:
        return self.boot if self.basis == "doubtful" else None

    def at(self, monotonic_s: float) -> datetime:
        return utc(monotonic_s + self.offset_s)


class Timekeeper:
    def __init__(self, clock: Clock, saved: dict[str, Any] | None) -> None:
        """`saved` is from `saved_time`."""
        self._clock = clock
        boot = clock.boot_id()
        system_s = self._system_offset_s()
        now_s = clock.monotonic_s()
        before, latest_s = _decoded(saved) or (None, 0.0)
        if before and before.boot == boot and now_s + before.offset_s >= latest_s - _JUMP_S:
            self.timebase = before
        else:
            least_offset_s = None
            if before and before.trusted_offset_s is not None:
                least_offset_s = latest_s - before.offset_s + before.trusted_offset_s - now_s
            # It cannot be earlier than when the diary was last written, and this keeps the entries in order.
            self.timebase = Timebase(boot, max(system_s, latest_s - now_s), "doubtful", system_s, least_offset_s)
        self.check()

    def check(self) -> None:
        """Follow the system's clock as far as it deserves."""
        base = self.timebase
        system_s = self._system_offset_s()
        trust = self._clock.trust()
        jumped = abs(system_s - base.system_offset_s) > _JUMP_S
        went_back = base.trusted_offset_s is not None and system_s < base.trusted_offset_s - _SLACK_S
        plausible = self._is_possible(system_s) and not went_back
        if trust == Trust.SYNCHRONISED or (trust == Trust.KEPT and plausible and base.basis != "told"):
            if base.basis != "system" or abs(system_s - base.offset_s) > _JUMP_S:
                self.timebase = Timebase(base.boot, system_s, "system", system_s)
        elif jumped and plausible and base.basis == "doubtful":
            self.timebase = replace(base, offset_s=system_s, system_offset_s=system_s)

    def offer(self, now: datetime, confirmed: bool = False) -> bool:
        """Take the time from a person or their phone, unless the system knows it.

        Returns False for a time that is doubted and not taken. Ask the carer, and offer it again as `confirmed`.
        """
        base = self.timebase
        offset_s = now.timestamp() - self._clock.monotonic_s()
        if base.basis == "system" or (base.basis == "told" and abs(offset_s - base.offset_s) <= _NO_NEWS_S):
            return True
        if not (self._is_possible(offset_s) and (confirmed or self._is_likely(offset_s))):
            return False
        self.timebase = replace(base, offset_s=offset_s, basis="told", least_offset_s=None)
        return True

    def _is_possible(self, offset_s: float) -> bool:
        return _POSSIBLE_S[0] <= self._clock.monotonic_s() + offset_s < _POSSIBLE_S[1]

    def _is_likely(self, offset_s: float) -> bool:
        base = self.timebase
        # A phone and a clock with a battery are not wrong in the same way.
        if self._clock.trust() == Trust.KEPT and abs(offset_s - self._system_offset_s()) <= _SLACK_S:
            return True
        if base.trusted_offset_s is None:
            return True
        return -_SLACK_S <= offset_s - base.trusted_offset_s <= (_SLACK_S if base.basis == "told" else FAR_AFTER_S)

    def _system_offset_s(self) -> float:
        return self._clock.now().timestamp() - self._clock.monotonic_s()


def saved_time(diary: Diary) -> dict[str, Any] | None:
    """None if nothing was saved, or if it makes no sense."""
    saved: dict[str, Any] | None = diary.db.recall(_MEMORY)
    return saved if _decoded(saved) else None


def save_time(diary: Diary, timebase: Timebase, monotonic_s: float) -> None:
    """Call before writing rows by `timebase`. It puts right what this boot wrote by a wrong one."""
    with diary.db.transaction():
        before, _ = _decoded(diary.db.recall(_MEMORY)) or (None, 0.0)
        if not before or before.boot != timebase.boot:
            sql = "SELECT coalesce(max(id), 0) FROM {}"
            diary.db.remember(_LAST_IDS, {table: diary.db.rows(sql.format(table))[0][0] for table in TIMED_TABLES})
        elif before.basis == "told" and abs(timebase.offset_s - before.offset_s) > _SLACK_S:
            _doubt_again(diary, before, monotonic_s)
            _move_doubtful_rows(diary, before, timebase)
        elif before.basis == "doubtful" and before != timebase:
            _move_doubtful_rows(diary, before, timebase)
        diary.db.remember(_MEMORY, {"timebase": asdict(timebase), "latest_unix_s": monotonic_s + timebase.offset_s})


def _doubt_again(diary: Diary, told: Timebase, monotonic_s: float) -> None:
    """The time that a phone gave was wrong after all, and so are the rows that this boot dated by it."""
    last_ids = diary.db.recall(_LAST_IDS) or {}
    of_this_boot = "id > ? AND start_unix_s + duration_s >= ? AND start_unix_s <= ?"
    for table in TIMED_TABLES:
        bounds = last_ids.get(table), told.offset_s, told.offset_s + monotonic_s
        diary.db.rows(f"UPDATE {table} SET doubtful_boot = ? WHERE {of_this_boot}", told.boot, *bounds)


def _move_doubtful_rows(diary: Diary, before: Timebase, after: Timebase) -> None:
    moved = [clip.id for clip in diary.clips.where("doubtful_boot = ?", before.boot)]
    for table in TIMED_TABLES:
        diary.settle(table, "doubtful_boot = ?", before.boot, after.offset_s - before.offset_s, after.doubtful_boot)
    diary.clips.restamp([clip for clip in map(diary.clip, moved) if clip])


def _decoded(saved: Any) -> tuple[Timebase, float] | None:
    """The timebase and the latest time, if they make sense. Format 1 kept no checksum, so they may be anything."""
    with suppress(TypeError, KeyError):
        timebase = Timebase(**saved["timebase"])
        latest_s = saved["latest_unix_s"]
        times_s = latest_s, timebase.offset_s, timebase.system_offset_s, timebase.least_offset_s or 0
        is_known = isinstance(timebase.boot, str) and timebase.basis in ("doubtful", "system", "told")
        if is_known and all(abs(time_s) < _POSSIBLE_S[1] for time_s in times_s):
            return timebase, latest_s
    return None
