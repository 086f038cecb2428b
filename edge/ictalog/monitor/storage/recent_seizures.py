"""Reads the entries that may belong to a cluster, and puts them on the monitor's monotonic clock."""

from ictalog.diary import Diary, monitor_records
from ictalog.diary.timekeeping import Timebase
from ictalog.monitor.rules.inputs import PossibleSeizure


class RecentSeizures:
    def __init__(self) -> None:
        self._timebase: Timebase | None = None
        self._shifts: dict[str | None, float] = {}

    def read(self, diary: Diary, timebase: Timebase, now_s: float, window_s: float) -> tuple[PossibleSeizure, ...]:
        offset_s = timebase.offset_s
        if timebase != self._timebase:
            self._shifts = monitor_records.shifts_to_latest(diary, timebase, now_s + offset_s)
            self._timebase = timebase
        return tuple(
            PossibleSeizure(start_unix_s - offset_s, start_unix_s - offset_s + duration_s, is_mark, is_doubtful)
            for start_unix_s, duration_s, is_mark, is_doubtful in monitor_records.counted_since(
                diary, timebase, now_s + offset_s - window_s, self._shifts
            )
        )
