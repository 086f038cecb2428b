"""The diary's running totals: watched time, and each hour's spikes and bursts."""

from ictalog.diary import Activity
from ictalog.diary.hourly_counts import local_hour_s
from ictalog.diary.monitor_records import Fields, Table
from ictalog.diary.timekeeping import Timebase
from ictalog.diary.watched import LONGEST_SPAN_S
from ictalog.monitor.storage.diary_writer import DiaryWriter
from ictalog.monitor.storage.rows import Row


def _hand_over(writer: DiaryWriter, row: Row, start_s: float, fields: Fields) -> None:
    # Once saved, a row's start is the diary's to move, when a doubtful clock is put right.
    writer.write(row, fields if row.id else fields | Fields(start_unix_s=start_s))


class Spans:
    _start_s: float
    _end_s: float

    def __init__(self, writer: DiaryWriter, timebase: Timebase, now_s: float) -> None:
        self._writer = writer
        self._timebase = timebase
        self._begin(Activity.NO_SIGNAL, now_s)

    def count(self, activity: Activity, until_s: float, timebase: Timebase) -> None:
        while until_s > self._end_s:
            # When the clock jumps, as after a laptop's sleep, the time that it skipped was not watched.
            has_jumped = timebase is not self._timebase
            self._timebase = timebase
            if has_jumped or activity != self._activity or self._end_s >= self._start_s + LONGEST_SPAN_S:
                self.save()
                self._begin(activity, self._end_s)
            self._end_s = min(until_s, self._start_s + LONGEST_SPAN_S)

    def save(self) -> None:
        if self._end_s > self._start_s:
            fields = Fields(duration_s=self._end_s - self._start_s, activity=self._activity)
            _hand_over(self._writer, self._row, self._start_s, fields)

    def _begin(self, activity: Activity, start_s: float) -> None:
        self._row = Row(Table.SPANS)
        self._activity = activity
        self._start_s = start_s
        self._end_s = start_s


class HourlyCount:
    _longest_s: float
    _clearest: float

    def __init__(self, writer: DiaryWriter, table: Table) -> None:
        self._writer = writer
        self._table = table
        self._begin(float("-inf"))

    def search(self, searched_s: int, at_s: float, timebase: Timebase) -> None:
        """Call before adding what was found in those seconds."""
        if at_s > self._start_s + 3600:
            self.save()
            self._begin(local_hour_s(at_s + timebase.offset_s) - timebase.offset_s)
        self._searched_s += searched_s

    def add_spikes(self, count: int) -> None:
        self._count += count

    def add_burst(self, duration_s: float, clarity: float) -> bool:
        """Returns whether it is the clearest of its hour so far."""
        self._count += 1
        self._total_s += duration_s
        self._longest_s = max(self._longest_s, duration_s)
        is_clearest = clarity > self._clearest
        self._clearest = max(clarity, self._clearest)
        return is_clearest

    def save(self) -> None:
        if self._searched_s or self._count:
            fields = Fields(duration_s=3600, count=self._count, searched_s=self._searched_s)
            if self._table == Table.BURST_COUNTS:
                fields |= Fields(total_s=self._total_s, longest_s=self._longest_s)
            _hand_over(self._writer, self._row, self._start_s, fields)

    def _begin(self, start_s: float) -> None:
        self._row = Row(self._table)
        self._start_s = start_s
        self._count = 0
        self._searched_s = 0
        self._total_s = 0.0
        self._longest_s = 0.0
        self._clearest = -1.0
