"""The one lock, and what happens under it: an input goes to the rules, their orders to storage, their status out.

The lock is never held over the detector, the disk or an output's own work.
"""

import threading
from concurrent.futures import Future
from datetime import datetime
from pathlib import Path

from ictalog.clock import Clock
from ictalog.detection.bursts.burst import Burst
from ictalog.diary.timekeeping import Timekeeper
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.notices import HeadsetNotices
from ictalog.monitor.offered_time import OfferedTime
from ictalog.monitor.publisher import Publisher
from ictalog.monitor.rules import inputs, orders, words
from ictalog.monitor.rules.engine import Rules
from ictalog.monitor.rules.inputs import Press
from ictalog.monitor.status import Notice, SeizureListener, VisitRecorder
from ictalog.monitor.storage.diary_writer import DiaryWriter
from ictalog.monitor.storage.previous_run import Stored, inherit
from ictalog.monitor.storage.record_keeper import RecordKeeper
from ictalog.monitor.stream.pipeline import Baseline
from ictalog.monitor.stream.sample_buffer import Moment
from ictalog.monitor.visit_link import VisitLink
from ictalog.settings import Settings
from ictalog_bridge.stream import Block, Health, StreamInfo

# A disk that is slower than this is watched without.
_OPENING_S = 15
_CLOSING_S = 10
_CLOCK_CHECK_S = 5
_NO_MARK = phrase("Nothing was marked, as clinic visits are kept out of the diary. Mark it on the visit’s screen.")
_NO_MARK_AFTER_VISIT = phrase("Nothing was marked, as this may be a visitor. Write it down.")


class Coordinator:
    def __init__(self, settings: Settings, data_dir: Path, clock: Clock, publisher: Publisher, signal_time: bool):
        self._lock = threading.RLock()
        self._clock = clock
        self._publisher = publisher
        self._signal_time = signal_time
        self._writer = DiaryWriter(data_dir, settings, clock)
        try:
            self._stored = self._writer.stored.result(_OPENING_S)
        except TimeoutError:
            self._stored = Stored()
        self.started_s = self._clock_checked_s = now_s = clock.monotonic_s()
        self._timekeeper = Timekeeper(clock, self._stored.time)
        self._timebase = self._timekeeper.timebase
        inherited = inherit(self._stored, self._timebase, now_s)
        self.rules = Rules(settings.alarm, now_s, inherited.memory, inherited.off_s)
        """Others may read its properties. Only this class steps it."""
        # A replay finds what `detect` finds, unless it carries on a seizure.
        self.inherited_baseline = None if signal_time and self.rules.timer_s is None else inherited.baseline
        self._records = RecordKeeper(self._writer, self._timekeeper, settings.storage, inherited, now_s)
        self._offered_time = OfferedTime(self._timekeeper, clock)
        self._visit = VisitLink()
        self.visit_count = 0
        self._headset_notices = HeadsetNotices()
        self._zone = settings.family.zone
        self._info: StreamInfo | None = None
        self._health = Health()
        self._model_name = self._sensitivity = ""
        self._notices: list[Notice] = []
        self._diary_read: inputs.DiaryRead | None = None
        self._needs_headset = self._disk_has_work = False
        self._writer.start(self._timekeeper, max(inherited.memory.keys | {0}))

    def tell(self, given: inputs.Fact | inputs.Action | None = None) -> list[orders.Order]:
        """With nothing given, it brings the time and the status up to date."""
        with self._lock:
            done = self._step(self._now_s(), given)
            self._settle()
            return done

    def see(self, second: inputs.SecondSeen, moment: Moment | None, burst: Burst | None, reading_s: float) -> None:
        """`moment` is None for EEG that is not the wearer's. `reading_s` is on the clock of the burst's onset."""
        with self._lock:
            now_s = second.at_s if self._signal_time else self._clock.monotonic_s()
            moment = None if self.rules.is_visiting else moment
            if moment:
                self._records.clips.hear(moment)
            self._step(now_s, second)
            if moment:
                on_standby = self.rules.is_on_standby
                self._records.clips.keep_routine(moment, second.scored and not on_standby, on_standby)
                if not on_standby:
                    self._records.count_bursts(moment, second.scored, burst, reading_s)
            self._settle()

    def count_spikes(self, count: int, searched_s: int, at_s: float) -> None:
        with self._lock:
            if not self.rules.is_on_standby and not self.rules.is_visiting:
                self._records.count_spikes(count, searched_s, at_s)

    def mark(self, note: str) -> Future[int]:
        with self._lock:
            if self.rules.is_visiting:
                raise IctalogError(_NO_MARK if self._publisher.status.visit else _NO_MARK_AFTER_VISIT)
            (added,) = (order for order in self.tell(inputs.Mark(note)) if isinstance(order, orders.AddMark))
            return self._records.saved(added.key)

    def begin_visit(self, recorder: VisitRecorder) -> None:
        with self._lock:
            self._step(self._now_s(), Press.BEGIN_VISIT)
            self._records.end_stream()
            self._visit.begin(recorder)
            self.visit_count += 1
            self._settle()

    def listen_after_visits(self, listener: SeizureListener) -> None:
        self._visit.listen_after_visits(listener)

    def pass_to_visit(self, info: StreamInfo, block: Block) -> None:
        with self._lock:
            self._visit.samples(info, block)

    def offer_time(self, now: datetime) -> None:
        with self._lock:
            self._offered_time.offer(now.timestamp())
            self.tell()

    def confirm_time(self, is_right: bool) -> None:
        with self._lock:
            self._offered_time.answer(is_right)
            self.tell()

    def set_settings(self, settings: Settings) -> None:
        with self._lock:
            self._zone = settings.family.zone
            self._writer.set_settings(settings)
            self._records.clips.set_storage(settings.storage)
            self.tell(inputs.LimitsChanged(settings.alarm))

    def set_needs_headset(self, is_needed: bool, is_fault: bool) -> None:
        with self._lock:
            self._needs_headset = is_needed
            if is_needed:
                self._info, self._health = None, Health()
                self.tell(
                    inputs.LinkLost(words.NO_HEADSET) if is_fault or self._stored.has_watched else Press.AWAIT_HEADSET
                )

    def set_model(self, name: str, sensitivity: str) -> None:
        with self._lock:
            self._model_name = name
            self._sensitivity = sensitivity
            self._records.set_provenance(name, sensitivity)

    def set_stream(self, info: StreamInfo, is_new: bool) -> None:
        """A stream that `is_new` has a buffer of its own, so no clip goes on into it."""
        with self._lock:
            self._info = info
            if is_new:
                self._records.end_stream()

    def set_notices(self, source: str, notices: list[Notice]) -> None:
        self._publisher.set_notices(source, notices)

    def set_health(self, health: Health) -> None:
        self._health = health

    def keep_baseline(self, baseline: Baseline) -> None:
        self._writer.keep_baseline(baseline)

    def keep_step_with_disk(self) -> None:
        if self._disk_has_work:
            self._disk_has_work = False
            self._writer.wait()

    def flush(self, timeout_s: float | None) -> None:
        self._writer.nudge(self.rules.now_s)
        self._writer.wait(timeout_s)

    def finish(self) -> str | None:
        """Returns why the last of the diary could not be saved, if it could not."""
        with self._lock:
            self._step(self.rules.now_s, Press.STOP)
            self._records.close(self.rules.now_s)
        self._writer.wait(_CLOSING_S)
        return self._writer.trouble(patience_s=_CLOSING_S / 2)

    def close(self) -> None:
        with self._lock:
            self._visit.end()
        self._writer.close()

    def _now_s(self) -> float:
        return self.rules.now_s if self._signal_time else self._clock.monotonic_s()

    def _step(self, now_s: float, given: inputs.Fact | inputs.Action | None) -> list[orders.Order]:
        if now_s - self._clock_checked_s >= _CLOCK_CHECK_S:
            self._clock_checked_s = now_s
            self._timekeeper.check()
        done = self.rules.step(now_s, given)
        self._records.carry_out(done)
        self._visit.follow(self.rules.episode, self._timekeeper.timebase)
        return done

    def _settle(self) -> None:
        """Tell the rules what the other parts have found, show the outcome, and only then think of the disk."""
        rules = self.rules
        timebase = self._timekeeper.timebase
        if timebase is not self._timebase:
            self._timebase = timebase
            self._records.save_soon()
            if self._stored.saved:
                self._step(rules.now_s, inputs.WasOff(self._stored.saved.off_s(timebase, self.started_s)))
        if (recent := self._writer.recent) is not self._diary_read:
            self._diary_read = recent
            self._step(rules.now_s, recent)
        notices = [
            *self._writer.notices(),
            *self._headset_notices.of(self._health),
            *self._offered_time.notices,
            *self._visit.notices,
            *self._publisher.notices(),
        ]
        if notices != self._notices:
            self._notices = notices
            self._step(rules.now_s, inputs.NoticesChanged(tuple(dict.fromkeys(notices))))
        self._publish()
        if not self._publisher.status.visit:
            self._visit.end()
        self._disk_has_work |= self._records.tick(rules.now_s, rules.silent_s)

    def _publish(self) -> None:
        rules = self.rules
        info = self._info
        timebase = self._timekeeper.timebase
        entry = self._records.entry(rules.alarm_key)
        status = rules.status(
            timebase.at(rules.now_s),
            self._zone,
            t_s=round(rules.now_s - self.started_s, 2),
            clock_doubtful=timebase.basis == "doubtful",
            time_question=self._offered_time.question(),
            entry_id=entry.id if entry else None,
            device=info.device if info else None,
            labels=info.labels if info else (),
            battery_percent=self._health.battery_percent,
            loss_fraction=self._health.loss_fraction,
            model=self._model_name,
            sensitivity=self._sensitivity,
            cannot_ring=self._publisher.cannot_ring(),
            needs_headset=self._needs_headset,
        )
        # A replay names every event that `detect` would. Live, the rest of a seizure is no news.
        self._publisher.publish(status, rules.pattern_count if self._signal_time else rules.seizure_count)
