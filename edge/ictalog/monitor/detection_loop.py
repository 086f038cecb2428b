"""The detection thread: takes what a source sends, and keeps turning whatever fails."""

import math
import threading
import time
from collections.abc import Callable

from ictalog.analysis.live import LiveSecond
from ictalog.clock import Clock
from ictalog.detection.detector import Reading
from ictalog.detection.model import SeizureModel
from ictalog.language import phrase
from ictalog.monitor.coordinator import Coordinator
from ictalog.monitor.rules.inputs import LinkLost, LoopFrozen
from ictalog.monitor.status import Notice
from ictalog.monitor.stream.changeable_source import SourceChanged
from ictalog.monitor.stream.live_view import LiveView
from ictalog.monitor.stream.pipeline import Pipeline
from ictalog_bridge.stream import Block, EndOfStream, Health, LinkDown, Message, Source, StreamInfo

# A little over half a second, so that a wait does not end just before the next second's samples come.
_POLL_S = 0.55
_TICK_S = 1.0
_GUARD_S = 2.0
_FROZEN_AFTER_CHECKS = 2
_SAVE_BASELINE_EVERY_S = 900


class DetectionLoop:
    def __init__(
        self,
        source: Source,
        coordinator: Coordinator,
        model: SeizureModel,
        sensitivity: str,
        clock: Clock,
        signal_time: bool,
        wait_for_disk: bool,
    ) -> None:
        self.live = LiveView()
        self.model = model
        self._source = source
        self._coordinator = coordinator
        self._clock = clock
        self._signal_time = signal_time
        self._wait_for_disk = wait_for_disk
        self._sensitivity = sensitivity
        self._wanted = self._taken = model, sensitivity
        self._pipeline: Pipeline | None = None
        self._visitors_model: SeizureModel | None = None
        self._visit_count = 0
        self._is_visitor = self._was_timing = self._is_stopping = False
        self._baseline = coordinator.inherited_baseline
        self._baseline_saved_s = -math.inf
        self._on_skin: bool | None = None
        self._notes: tuple[str, ...] = ()
        self._end_s = math.inf
        self._keep_going: Callable[[], bool] | None = None
        self._progress = 0
        coordinator.set_model(model.name, sensitivity)

    def want_model(self, model: SeizureModel, sensitivity: str) -> None:
        """From any thread. The next turn makes the change."""
        self._wanted = model, sensitivity

    def want_for_visitors(self, model: SeizureModel | None) -> None:
        """From any thread. None stands for the wearer's."""
        self._visitors_model = model

    def limit(self, duration_s: float | None, keep_going: Callable[[], bool] | None) -> None:
        self._end_s = self._coordinator.started_s + (duration_s or math.inf)
        self._keep_going = keep_going

    def stop(self) -> None:
        self._is_stopping = True

    def is_over(self) -> bool:
        return self._is_stopping or self._time_is_up()

    def turn(self) -> float:
        """Returns the monotonic time."""
        coordinator = self._coordinator
        if not self._progress:
            coordinator.tell()
        if self._wanted is not self._taken:
            self._change_model()
        for message in self._poll():
            self._handle(message)
        self._progress += 1
        now_s = self._clock.monotonic_s()
        if self._signal_time or now_s - coordinator.rules.now_s >= _TICK_S:
            coordinator.tell()
        self._keep_step()
        return now_s

    def guard(self, finished: threading.Event) -> None:
        """Keeps the timers running if the loop freezes, so that its silence becomes a fault like any other."""
        seen, stuck = None, 0
        while not finished.wait(_GUARD_S):
            was_frozen = stuck >= _FROZEN_AFTER_CHECKS
            seen, stuck = self._progress, stuck + 1 if self._progress == seen else 0
            if was_frozen or stuck >= _FROZEN_AFTER_CHECKS:
                self._coordinator.tell(LoopFrozen(stuck >= _FROZEN_AFTER_CHECKS))

    def finish(self) -> None:
        self._count_spikes(self.live.finish(), self._coordinator.rules.now_s)
        self._save_baseline()

    def _time_is_up(self) -> bool:
        return self._coordinator.rules.now_s >= self._end_s and not (self._keep_going and self._keep_going())

    def _poll(self) -> list[Message]:
        try:
            return self._source.poll(_POLL_S)
        except Exception as error:
            if self._signal_time:
                raise
            time.sleep(_POLL_S)
            text = phrase("The link to the headset has failed ({cause}). Switch the Pi off and on.", cause=str(error))
            return [LinkDown(text)]

    def _handle(self, message: Message) -> None:
        match message:
            case Block() if self._pipeline:
                self._take(self._pipeline, message)
            case Health():
                self._on_skin = message.skin_contact
                self._coordinator.set_health(message)
            case StreamInfo():
                self._describe_stream(message)
            case SourceChanged():
                self._drop_pipeline()
                self._handle(Health())
            case LinkDown():
                self._coordinator.tell(LinkLost(message.reason))
            case EndOfStream():
                self.stop()

    def _describe_stream(self, info: StreamInfo) -> None:
        before = self._pipeline
        if before and (before.info.labels, before.info.rate_hz) == (info.labels, info.rate_hz):
            before.describe(info)
            self._coordinator.set_stream(info, is_new=False)
        else:
            pipeline = self._begin_pipeline(info, first_index=0 if self._signal_time and not before else None)
            if self._signal_time:
                pipeline.new_detector()  # A file that cannot be analysed is refused, where a headset would be a fault.

    def _begin_pipeline(self, info: StreamInfo, first_index: int | None = None) -> Pipeline:
        self._drop_pipeline()
        self._is_visitor = self._coordinator.rules.is_visiting
        self._visit_count = self._coordinator.visit_count
        pipeline = self._pipeline = Pipeline(info, self._fitting_model(), self._sensitivity, first_index)
        if not self._is_visitor:
            pipeline.start_from(self._baseline, self._coordinator.rules.now_s)
        self._coordinator.set_stream(info, is_new=True)
        self.live.begin_stream(info.labels)
        return pipeline

    def _fitting_model(self) -> SeizureModel:
        return (self._visitors_model if self._is_visitor else None) or self.model

    def _drop_pipeline(self) -> None:
        self.finish()
        self._pipeline = None

    def _take(self, pipeline: Pipeline, block: Block) -> None:
        coordinator = self._coordinator
        if (coordinator.rules.is_visiting, coordinator.visit_count) != (self._is_visitor, self._visit_count):
            # One person's EEG must reach neither another's baseline nor their clips.
            pipeline = self._begin_pipeline(pipeline.info)
        if self._is_visitor:
            coordinator.pass_to_visit(pipeline.info, block)
            if (model := self._fitting_model()) is not pipeline.model:
                pipeline.change_model(model, self._sensitivity)
        # With the pattern out of sight, the seizure itself could be learnt as what is usual.
        pipeline.hold_baseline(coordinator.rules.seizure_is_hidden)
        for signal_s, reading in pipeline.take(block):
            if self._signal_time and self._time_is_up():
                break
            self._see(pipeline, signal_s, reading)

    def _see(self, pipeline: Pipeline, signal_s: float, reading: Reading | None) -> None:
        coordinator = self._coordinator
        index = signal_s * pipeline.info.rate_hz
        if self._signal_time:
            at_s = coordinator.started_s + signal_s
        else:
            at_s = min(self._source.monotonic_at(index), self._clock.monotonic_s())
        if pipeline.notes != self._notes:
            self._notes = pipeline.notes
            coordinator.set_notices("headset", [Notice("headset", note) for note in self._notes])
        second = pipeline.fact(at_s, reading, self._on_skin)
        moment = None if self._is_visitor else pipeline.moment(signal_s, at_s)
        coordinator.see(second, moment, reading.burst if reading else None, reading.t_s if reading else 0)
        # Only now, with the outputs switched, is there time for what raises no alarm.
        self._progress += 1
        self._source.keep_beat(index)
        is_timing = coordinator.rules.timer_s is not None
        if second.scored:
            pipeline.note_scored(at_s, is_calm=not (is_timing or second.warning or second.pattern))
            if at_s - self._baseline_saved_s >= _SAVE_BASELINE_EVERY_S or (is_timing and not self._was_timing):
                self._save_baseline()
        self._was_timing = is_timing
        if reading:
            self._count_spikes(self.live.push(reading), at_s)
            coordinator.set_notices("analysis", self.live.notices())
        self._keep_step()

    def _save_baseline(self) -> None:
        if self._pipeline and not self._is_visitor and (baseline := self._pipeline.baseline):
            self._baseline = baseline
            self._baseline_saved_s = baseline.used_s
            self._coordinator.keep_baseline(baseline)

    def _change_model(self) -> None:
        model, sensitivity = self._taken = self._wanted
        if (model.folder.manifest, sensitivity) == (self.model.folder.manifest, self._sensitivity):
            return
        self.model = model
        self._sensitivity = sensitivity
        if self._pipeline:
            self._pipeline.change_model(self._fitting_model(), sensitivity)
        self._coordinator.set_model(model.name, sensitivity)
        self._coordinator.tell()

    def _count_spikes(self, found: LiveSecond | None, at_s: float) -> None:
        if found and found.searched_s and not self._is_visitor:
            self._coordinator.count_spikes(len(found.spikes), found.searched_s, at_s)

    def _keep_step(self) -> None:
        if self._wait_for_disk:
            self._coordinator.keep_step_with_disk()
