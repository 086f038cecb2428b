"""Carries out the rules' orders. It runs under the monitor's lock, so it only ever hands work to the disk thread."""

import math
from collections.abc import Iterable
from concurrent.futures import Future

from ictalog.detection.bursts.burst import Burst
from ictalog.diary import Activity, Kind, Verdict
from ictalog.diary.clips import AFTER_S
from ictalog.diary.monitor_records import Fields, Table
from ictalog.diary.timekeeping import Timekeeper
from ictalog.monitor.rules import orders
from ictalog.monitor.storage.clip_planner import ClipPlanner
from ictalog.monitor.storage.diary_writer import DiaryWriter
from ictalog.monitor.storage.previous_run import Inheritance
from ictalog.monitor.storage.rows import Row
from ictalog.monitor.storage.tallies import HourlyCount, Spans
from ictalog.monitor.stream.sample_buffer import Moment
from ictalog.settings import StorageSettings

# These two set the wear on the SD card, and how much watched time a crash turns into unwatched.
SAVE_EVERY_S = 300
_COPY_EVERY_S = 30
_RETRY_S = 5
_MOST_ENTRIES_KNOWN = 500
_ACTIVITIES = {
    orders.Use.WATCHED: Activity.WATCHED,
    orders.Use.NO_SIGNAL: Activity.NO_SIGNAL,
    orders.Use.STANDBY: Activity.STANDBY,
}


class RecordKeeper:
    def __init__(
        self,
        writer: DiaryWriter,
        timekeeper: Timekeeper,
        storage: StorageSettings,
        inherited: Inheritance,
        now_s: float,
    ) -> None:
        self.clips = ClipPlanner(writer, storage, now_s, inherited.last_ordinary_s)
        self._writer = writer
        self._timekeeper = timekeeper
        self._entries = {key: Row(Table.ENTRIES, entry_id, key) for key, entry_id in inherited.entry_ids.items()}
        self._open_marks: dict[Row, float] = {}
        self._provenance = Fields()
        self._spans = Spans(writer, timekeeper.timebase, now_s)
        self._spikes = HourlyCount(writer, Table.SPIKE_COUNTS)
        self._bursts = HourlyCount(writer, Table.BURST_COUNTS)
        self._started_s = self._tallied_s = self._nudged_s = now_s
        self._is_urgent = True
        self.carry_out([orders.Remember(inherited.memory)])

    def entry(self, key: int | None) -> Row | None:
        return None if key is None else self._entries.get(key)

    def saved(self, key: int) -> Future[int]:
        return self._entries[key].saved

    def save_soon(self) -> None:
        self._is_urgent = True

    def set_provenance(self, model: str, sensitivity: str) -> None:
        self._provenance = Fields(model=model, sensitivity=sensitivity)

    def carry_out(self, given: Iterable[orders.Order]) -> None:
        for order in given:
            if isinstance(order, orders.CountTime):
                self._spans.count(_ACTIVITIES[order.use], order.until_s, self._timekeeper.timebase)
                continue
            self._is_urgent = True
            if isinstance(order, orders.Remember):
                self._writer.remember(order.memory, [row for key in order.memory.keys if (row := self.entry(key))])
            elif isinstance(order, orders.KeepLoss):
                self.clips.keep_loss()
                self._tally_soon()
            elif isinstance(order, orders.OpenSeizure | orders.AddMark | orders.AddTest):
                self._add(order)
            elif row := self._entries.get(order.key):
                self._change(row, order)

    def count_spikes(self, count: int, searched_s: int, at_s: float) -> None:
        self._spikes.search(searched_s, at_s, self._timekeeper.timebase)
        self._spikes.add_spikes(count)

    def count_bursts(self, moment: Moment, is_watched: bool, burst: Burst | None, signal_s: float) -> None:
        """For each second. `signal_s` is its end, on the clock of the burst's onset."""
        self._bursts.search(is_watched, moment.at_s, self._timekeeper.timebase)
        if burst:
            self._tally_soon()
            if self._bursts.add_burst(burst.duration_s, burst.clarity):
                self.clips.keep_burst(moment.plus(burst.onset_s - signal_s), burst)

    def end_stream(self) -> None:
        self.clips.end_stream()
        self._is_urgent = True

    def tick(self, now_s: float, silent_s: float) -> bool:
        """Returns whether the disk thread has been given work."""
        if self._open_marks:
            self._close_marks(now_s)
        # More often at first, so that a monitor that keeps dying young still accounts for its time.
        if now_s - self._tallied_s >= min(SAVE_EVERY_S, 5 + (now_s - self._started_s) / 4):
            self._save_tallies(now_s)
        wait_s = 1 if self.clips.is_pressing else _RETRY_S if self._writer.problem else _COPY_EVERY_S
        if not self._is_urgent and now_s - self._nudged_s < wait_s:
            return False
        self.clips.review(silent_s)
        self._is_urgent = False
        self._nudged_s = now_s
        self._writer.nudge(now_s)
        return True

    def close(self, now_s: float) -> None:
        self.end_stream()
        self._close_marks(math.inf)
        self._save_tallies(now_s)
        self._writer.nudge(now_s)

    def _add(self, order: orders.OpenSeizure | orders.AddMark | orders.AddTest) -> None:
        if isinstance(order, orders.OpenSeizure) and order.of_visit:
            return
        row = self._entries[order.key] = Row(Table.ENTRIES, key=order.key)
        if len(self._entries) > _MOST_ENTRIES_KNOWN:
            del self._entries[min(self._entries)]
        if isinstance(order, orders.OpenSeizure):
            fields = Fields(kind=Kind.DETECTED, start_unix_s=order.onset_s, alarm_unix_s=order.alarm_s)
            fields["channels"] = "\n".join(order.channels)
            self.clips.keep_seizure(row, order.onset_s)
        else:
            if isinstance(order, orders.AddMark):
                fields = Fields(kind=Kind.MARKED, start_unix_s=order.at_s, note=order.note)
                label = "Marked"
            else:
                fields = Fields(kind=Kind.TEST, start_unix_s=order.at_s, alarm_unix_s=order.at_s)
                label = "Test alarm"
            self._open_marks[row] = order.at_s + AFTER_S
            self.clips.keep_moment(row, order.at_s, label)
        device = self.clips.latest.buffer.info.device if self.clips.latest else None
        self._writer.write(row, fields | self._provenance | Fields(is_open=True, device=device))
        self._tally_soon()

    def _change(self, row: Row, order: orders.Order) -> None:
        fields = Fields()
        match order:
            case orders.ExtendSeizure():
                fields = Fields(duration_s=round(order.duration_s, 1), confidence=round(order.confidence, 3) or None)
                if order.is_seen:
                    fields |= Fields(is_open=True, interrupted=False)
                    self.clips.keep_seizure(row)
            case orders.CloseSeizure():
                fields = Fields(is_open=False, interrupted=order.interrupted)
                self.clips.end_seizure()
                self._tally_soon()
            case orders.NoteSignalLost():
                fields = Fields(signal_lost=True)
            case orders.NoteRinging():
                fields = Fields(ringing=True)
            case orders.NoteAnswer():
                fields = Fields(ringing=False, answered_unix_s=order.at_s)
            case orders.NoteEscalation():
                fields = Fields(escalation=order.text)
            case orders.NoteVerdict():
                fields = Fields(verdict=Verdict.FALSE_ALARM if order.is_false else Verdict.UNREVIEWED)
        self._writer.write(row, fields)

    def _close_marks(self, now_s: float) -> None:
        for row in [row for row, end_s in self._open_marks.items() if now_s >= end_s + 2]:
            del self._open_marks[row]
            self._writer.write(row, Fields(is_open=False))
            self._tally_soon()

    def _tally_soon(self) -> None:
        """So that whoever looks at a new entry does not find the time around it unwatched."""
        self._tallied_s = -math.inf

    def _save_tallies(self, now_s: float) -> None:
        self._tallied_s = now_s
        self._is_urgent = True
        for tally in (self._spans, self._spikes, self._bursts):
            tally.save()
