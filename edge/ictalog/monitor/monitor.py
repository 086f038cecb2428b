"""A running monitor: its parts put together, and its controls."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import Self

from ictalog.clock import Clock
from ictalog.detection.model import SeizureModel
from ictalog.diary.entries import checked_text
from ictalog.diary.folder import require_folder
from ictalog.language import phrase, sentences
from ictalog.monitor.coordinator import Coordinator
from ictalog.monitor.detection_loop import DetectionLoop
from ictalog.monitor.model_choice import choose_model, model_for_visitors
from ictalog.monitor.outputs import Output, Outputs
from ictalog.monitor.publisher import Change, Publisher
from ictalog.monitor.rules.inputs import AskPause, AskTest, Press
from ictalog.monitor.status import Notice, Second, SeizureListener, Silenced, Status, VisitRecorder
from ictalog.settings import Settings
from ictalog_bridge.stream import Source

__all__ = ["Change", "Monitor"]

_NOT_APPLIED = phrase("A change of settings has not taken effect. Switch the Pi off and on.")


class Monitor:
    """Watches `source`, which stays the caller's to close. It implements `Controls`.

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
        keep_model: bool = False,
        clock: Clock | None = None,
        outputs: Sequence[Output] | None = None,
        announce: Callable[[Change], None] | None = None,
        adjust_settings: Callable[[Settings], Settings] = lambda settings: settings,
        on_settings: Callable[[Settings], None] = lambda _: None,
        signal_time: bool = False,
        wait_for_disk: bool = False,
    ) -> None:
        """`outputs` stand in for those of the settings. `keep_model` holds to `model` whatever the settings say.

        Settings that are applied later pass through `adjust_settings`, and then go to `on_settings`, which may be slow.
        """
        require_folder(data_dir)
        model, notices = (model, []) if model else choose_model(None, settings.detection, data_dir)
        self.unsaved: str | None = None
        """After `close`, why the last of the diary could not be saved."""
        self._data_dir = data_dir
        self._keep_model = keep_model
        self._signal_time = signal_time
        self._adjust_settings = adjust_settings
        self._on_settings = on_settings
        self._is_closed = False
        self._applier = ThreadPoolExecutor(1, "settings")
        clock = clock or Clock()
        self._publisher = Publisher(announce)
        self._coordinator = Coordinator(settings, data_dir, clock, self._publisher, signal_time)
        self._loop = DetectionLoop(
            source, self._coordinator, model, settings.detection.sensitivity, clock, signal_time, wait_for_disk
        )
        self.set_notices("model", notices)
        self._outputs = Outputs(settings, self) if outputs is None else None
        for output in [self._outputs] if self._outputs else outputs or ():
            self.add_output(output)

    @property
    def model(self) -> SeizureModel:
        return self._loop.model

    def status(self) -> Status:
        return self._publisher.status

    def seconds(self, after: int = 0) -> list[Second]:
        return self._loop.live.since(after)

    def acknowledge(self) -> None:
        self._coordinator.tell(Press.ACKNOWLEDGE)

    def false_alarm(self) -> None:
        self._coordinator.tell(Press.FALSE_ALARM)

    def over(self) -> None:
        self._coordinator.tell(Press.OVER)

    def pause(self, duration_s: float, silenced: Silenced = Silenced.ALL) -> None:
        self._coordinator.tell(AskPause(duration_s, Silenced(silenced)))

    def standby(self) -> None:
        self._coordinator.tell(Press.STANDBY)

    def resume(self) -> None:
        self._coordinator.tell(Press.RESUME)

    def mark(self, note: str = "") -> Future[int]:
        return self._coordinator.mark(checked_text(note))

    def test_alarm(self, delay_s: float = 0) -> None:
        self._coordinator.tell(AskTest(delay_s))

    def set_time(self, now: datetime) -> None:
        self._coordinator.offer_time(now)

    def confirm_time(self, is_right: bool) -> None:
        self._coordinator.confirm_time(is_right)

    def begin_visit(self, recorder: VisitRecorder) -> None:
        self._coordinator.begin_visit(recorder)
        self._applier.submit(lambda: self._loop.want_for_visitors(model_for_visitors(self.model, self._data_dir)))

    def end_visit(self) -> None:
        self._coordinator.tell(Press.END_VISIT)

    def listen_after_visits(self, listener: SeizureListener) -> None:
        self._coordinator.listen_after_visits(listener)

    def apply_settings(self, settings: Settings) -> None:
        settings = self._adjust_settings(settings)
        self.set_notices("settings", [])
        self._coordinator.set_settings(settings)
        if self._outputs:
            self._outputs.follow(settings)
        self._applier.submit(self._apply_slowly, settings)

    def set_notices(self, source: str, notices: Sequence[Notice]) -> None:
        """Replace what `source` has to say."""
        self._publisher.set_notices(source, notices)

    def set_needs_headset(self, is_needed: bool, *, is_fault: bool = False) -> None:
        """None is chosen. That is a silent standby in a new home, and a fault in one that has been watched."""
        self._coordinator.set_needs_headset(is_needed, is_fault)

    def add_output(self, output: Output) -> None:
        self._publisher.add_output(output)

    def run(
        self,
        duration_s: float | None = None,
        each_turn: Callable[[], None] = lambda: None,
        keep_going: Callable[[], bool] | None = None,
    ) -> None:
        """Until `stop` or the end of the stream. After `duration_s` it goes on only while `keep_going` says so."""
        finished = threading.Event()
        self._loop.limit(duration_s, keep_going)
        threading.Thread(target=self._loop.guard, args=(finished,), name="guard", daemon=True).start()
        try:
            while not self._loop.is_over():
                self.turn()
                each_turn()
        finally:
            finished.set()

    def turn(self) -> None:
        """Deal with what the source has, waiting a moment if that is nothing."""
        now_s = self._loop.turn()
        if self._outputs:
            self._outputs.beat(now_s)

    def stop(self) -> None:
        """Safe in a signal handler."""
        self._loop.stop()

    def flush(self, timeout_s: float | None = None) -> None:
        """Wait until the disk thread has tried to save all that it has been given."""
        self._coordinator.flush(timeout_s)

    def close(self) -> None:
        """A planned end. An alarm that nobody has answered will sound again at the next start."""
        if not self._is_closed:
            self._loop.finish()
            if not self._signal_time:
                self._publisher.say_stopped()
            self.unsaved = self._coordinator.finish()
        self.abandon()

    def abandon(self) -> None:
        """Let go of everything and save nothing more, as a crash would."""
        self._is_closed = True
        self._applier.shutdown(wait=False, cancel_futures=True)
        self._coordinator.close()
        self._publisher.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _apply_slowly(self, settings: Settings) -> None:
        """Loading a model and releasing a headset take time, in which the watch goes on."""
        try:
            model = self.model
            if not self._keep_model:
                model, notices = choose_model(None, settings.detection, self._data_dir)
                self.set_notices("model", notices)
            self._loop.want_model(model, settings.detection.sensitivity)
            self._on_settings(settings)
        except Exception as error:  # Nobody waits for this thread, so only a notice can tell of it.
            self.set_notices("settings", [Notice("settings", sentences(_NOT_APPLIED, str(error)), urgent=True)])
