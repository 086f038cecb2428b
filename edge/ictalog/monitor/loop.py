"""The detection loop: takes what a source sends, and keeps turning whatever fails."""

import math
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Self

from ictalog.analysis.live import LiveSecond
from ictalog.clock import Clock
from ictalog.detection.detector import Detector, Reading
from ictalog.detection.model import SeizureModel
from ictalog.diary.folder import require_folder
from ictalog.errors import IctalogError
from ictalog.monitor.choosing import choose_model
from ictalog.monitor.core import Change, Core
from ictalog.monitor.feed import Feed, Moment
from ictalog.monitor.outputs import Output, build_outputs
from ictalog.monitor.outputs.heartbeat import Heartbeat
from ictalog.monitor.status import Notice, State
from ictalog.settings import Settings
from ictalog_bridge.stream import Block, EndOfStream, Health, LinkDown, Message, Source, StreamInfo

_POLL_S = 0.25
_TICK_S = 0.5
_GUARD_S = 1.0
_FROZEN_AFTER_CHECKS = 3
_FROZEN = "The detector has stopped. Restart ictalog, or switch the Pi off and on."
_CLOSING_S = 20


class Monitor(Core):
    """Watches `source`, which stays the caller's to close.

    With `signal_time`, as for a replay, timers run on the time of the samples. With `wait_for_disk` the loop
    keeps in step with the disk, as it must when samples come faster than real time.
    """

    def __init__(
        self,
        source: Source,
        settings: Settings,
        data_dir: Path,
        *,
        model: SeizureModel | None = None,
        clock: Clock | None = None,
        outputs: Sequence[Output] | None = None,
        announce: Callable[[Change], None] | None = None,
        signal_time: bool = False,
        wait_for_disk: bool = False,
    ) -> None:
        require_folder(data_dir)
        self.model, notices = (model, []) if model else choose_model(None, settings.detection, data_dir)
        super().__init__(settings, data_dir, self.model.name, clock or Clock(), announce, signal_time)
        self.set_notices("model", notices)
        self._source, self._wait_for_disk = source, wait_for_disk
        self._duration_s = math.inf
        self._feed: Feed | None = None
        self._stopping = self._closed = False
        self._turns = 0
        self.unsaved: str | None = None
        """After `close`, why the last of the diary could not be saved."""
        self._heartbeat = Heartbeat(settings.notify)
        self._outputs = [*(build_outputs(settings, self) if outputs is None else outputs), self._heartbeat]

    def add_output(self, output: Output) -> None:
        with self._lock:
            self._outputs, self._shown = [*self._outputs, output], None

    def run(self, duration_s: float | None = None, each_turn: Callable[[], None] = lambda: None) -> None:
        """Until `stop`, the end of the stream or `duration_s`."""
        self._duration_s, finished = duration_s or math.inf, threading.Event()
        threading.Thread(target=self._guard, args=(finished,), name="guard", daemon=True).start()
        try:
            while not self._stopping and not self._time_is_up():
                self.turn()
                each_turn()
        finally:
            finished.set()

    def stop(self) -> None:
        """Safe in a signal handler."""
        self._stopping = True

    def turn(self) -> None:
        """Deal with what the source has, waiting a moment if that is nothing."""
        if not self._turns:
            self._refresh()
        for message in self._poll():
            self._handle(message)
        self._turns += 1
        now_s = self._clock.monotonic_s()
        if self._signal_time or now_s - self._watch.now_s >= _TICK_S:
            self._refresh()
        self._heartbeat.beat(now_s)
        self._keep_step()

    def close(self) -> None:
        """A planned end. An alarm that nobody has answered will sound again at the next start."""
        if not self._closed:
            with self._lock:
                self._count_spikes(self._live.finish(), self._watch.now_s)
                self._watch.close()
            self.flush(_CLOSING_S)
            self.unsaved = self._scribe.trouble(patience_s=_CLOSING_S / 2)
        self.abandon()

    def abandon(self) -> None:
        """Let go of everything and save nothing more, as a crash would."""
        self._closed, outputs, self._outputs = True, self._outputs, []
        self._scribe.close()
        for output in outputs:
            with suppress(Exception):
                output.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _time_is_up(self) -> bool:
        return self._watch.now_s >= self._started_s + self._duration_s

    def _poll(self) -> list[Message]:
        try:
            return self._source.poll(_POLL_S)
        except Exception as error:
            if self._signal_time:
                raise
            threading.Event().wait(_POLL_S)
            return [LinkDown(f"The link to the headset has failed ({error}). Restart ictalog.")]

    def _handle(self, message: Message) -> None:
        match message:
            case StreamInfo():
                self._begin_stream(message)
            case Block() if self._feed:
                for signal_s, reading in self._feed.take(message):
                    if self._signal_time and self._time_is_up():
                        break
                    self._see(self._feed, signal_s, reading)
            case Health():
                self._watch.faults.health = message
            case LinkDown():
                with self._changing() as watch:
                    watch.faults.link_down(message.reason)
            case EndOfStream():
                self.stop()

    def _begin_stream(self, info: StreamInfo) -> None:
        before, self._info = self._info, info
        self.set_notices("stream", [Notice("headset", note) for note in info.notes])
        if before and (before.labels, before.rate_hz) == (info.labels, info.rate_hz):
            return
        new_detector = partial(
            Detector, info.labels, info.rate_hz, model=self.model, sensitivity=self._provenance["sensitivity"]
        )
        first_index = 0 if self._signal_time and not before else None
        self._feed = Feed(info, new_detector, first_index)
        with self._lock:
            self._count_spikes(self._live.finish(), self._watch.now_s)
            self._watch.end_stream()
        self._live.begin_stream(info.labels)
        if self._signal_time:
            new_detector()  # A file that cannot be analysed is refused, where a headset would be a fault.

    def _see(self, feed: Feed, signal_s: float, reading: Reading | None) -> None:
        index = signal_s * feed.tape.info.rate_hz
        at_s = self._started_s + signal_s if self._signal_time else self._source.monotonic_at(index)
        with self._changing(signal_s) as watch:
            at_s = min(at_s, watch.now_s)
            self._notices["montage"] = [Notice("headset", note) for note in feed.notes]
            watch.faults.broken = _failure_in_words(feed.failure)
            watch.see(Moment(feed.tape, index, at_s), reading)
        # Only now, with the outputs switched, is there time for what raises no alarm.
        self._source.keep_beat(index)
        if reading:
            self._count_spikes(self._live.push(reading), at_s)
        self._keep_step()

    def _count_spikes(self, found: LiveSecond | None, at_s: float) -> None:
        if found and found.searched_s and self._status.state != State.STANDBY:
            with self._lock:
                self._logbook.count_spikes(len(found.spikes), found.searched_s, at_s)

    def _refresh(self) -> None:
        with self._changing():
            pass

    def _keep_step(self) -> None:
        if self._wait_for_disk and self._disk_has_work:
            self._disk_has_work = False
            self._scribe.wait()

    def _guard(self, finished: threading.Event) -> None:
        """Keeps the timers running if the loop freezes, so that its silence becomes a fault like any other."""
        seen, stuck = None, 0
        while not finished.wait(_GUARD_S):
            progress = self._turns, self._logbook.latest
            seen, stuck = progress, stuck + 1 if progress == seen else 0
            if stuck >= _FROZEN_AFTER_CHECKS:
                with self._changing() as watch:
                    watch.faults.frozen = _FROZEN
            else:
                self._watch.faults.frozen = None


def _failure_in_words(failure: Exception | None) -> str | None:
    if failure is None:
        return None
    if isinstance(failure, IctalogError):
        return f"The detector has failed. {failure}"
    return f"The detector has failed ({type(failure).__name__}). Restart ictalog, and run 'ictalog doctor'."
