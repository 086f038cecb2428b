"""Runs the monitor as a process, until it ends or is told to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from ictalog.appliance.watchdog import Watchdog
from ictalog.cli.headset.options import source_options
from ictalog.cli.monitoring.page import OFF, carers_page
from ictalog.cli.monitoring.terminal import Terminal, acknowledge_on_enter
from ictalog.cli.options import ReadOptions
from ictalog.cli.output import print_note
from ictalog.clock import Clock
from ictalog.diary.folder import FolderLock, require_folder
from ictalog.language import phrase
from ictalog.monitor.model_choice import choose_model
from ictalog.monitor.monitor import Change, Monitor
from ictalog.monitor.remote import Listener
from ictalog.monitor.status import Notice
from ictalog.monitor.stream.changeable_source import ChangeableSource, NoSource, opened_or_explained
from ictalog.process_memory import release_freed_heap, release_library_pages
from ictalog.settings import GpioSettings, HeadsetSettings, NotifySettings, Settings
from ictalog.system import fault_outputs
from ictalog.wording import DISCLAIMER
from ictalog_bridge.registry import open_headset
from ictalog_bridge.stream import Source

REPLAY = "replay:"
# Faster than this, a replay could outrun the buffer of samples while the disk is busy.
_RACING_SPEED = 30
_SAVE_BEFORE_PRINTING_S = 1
_SIMULATED = Notice("demo", phrase("This is a demonstration: the EEG is SIMULATED, and nobody is being watched."))
_NO_SOCKET = Notice("commands", phrase("Typed commands cannot reach this monitor. Check the SD card."))


@dataclass(frozen=True, kw_only=True)
class Run:
    """What the command line asks for, beyond the settings."""

    source: str | None
    """Without one, the headset in the settings is used, and waited for."""
    options: ReadOptions | None = None
    data_dir: Path
    model: str | None = None
    sensitivity: str | None = None
    listen: str = OFF
    duration_s: float | None = None
    keep_going: Callable[[], bool] | None = None
    """Asked once `duration_s` has passed."""
    on_page_request: Callable[[], None] | None = None
    speed: float = 1
    is_rehearsal: bool = False
    """It leaves the phones, and a running service's pins, alone."""
    simulated: bool = False
    as_json: bool = False

    def adjusted(self, settings: Settings) -> Settings:
        if self.sensitivity:
            settings = replace(settings, detection=replace(settings.detection, sensitivity=self.sensitivity))
        return replace(settings, notify=NotifySettings(), gpio=GpioSettings()) if self.is_rehearsal else settings


def watch(run: Run, settings: Settings, settings_problem: str | None = None) -> None:
    with suppress(KeyboardInterrupt), _on_stop_signals(signal.default_int_handler), ExitStack() as stack:
        monitor, watchdog = _start(run, run.adjusted(settings), settings_problem, stack)
        with _on_stop_signals(lambda *_: monitor.stop()):
            monitor.run(run.duration_s, watchdog.feed, run.keep_going)
            watchdog.stopping()
            stack.close()
        if monitor.unsaved:
            print_note(f"The last of the diary was not saved. {monitor.unsaved}")


def _start(run: Run, settings: Settings, problem: str | None, stack: ExitStack) -> tuple[Monitor, Watchdog]:
    watchdog = Watchdog()
    headset = settings.headset
    is_replay = (run.source or headset.source or "").startswith(REPLAY)
    is_racing = is_replay and not 0 < run.speed <= _RACING_SPEED
    require_folder(run.data_dir)
    # Asked before the headset is touched, as the other monitor is probably using it.
    with suppress(OSError):
        FolderLock(run.data_dir).close()
    model, model_notices = choose_model(run.model, settings.detection, run.data_dir)
    release_freed_heap()
    release_library_pages("onnxruntime_pybind11_state")
    terminal = Terminal(run.as_json)
    stack.callback(terminal.finish)
    open_source = partial(_open_source, run, run.source or headset.source, headset, wait=not run.source)
    source = ChangeableSource(open_source() if run.source or is_replay else opened_or_explained(open_source))
    stack.callback(source.close)

    def announce(change: Change) -> None:
        terminal.announce(change)
        watchdog.status(f"{change.state}: {change.reason}")

    def follow(new: Settings) -> None:
        nonlocal headset
        fault_outputs.remember(new)
        if new.headset != headset and not is_replay and not run.simulated:
            # A headset that was named on the command line stays, until another is chosen.
            named = run.source if run.source and new.headset.source == settings.headset.source else new.headset.source
            headset = new.headset
            source.change(partial(_open_source, run, named, headset, wait=True))
            monitor.set_needs_headset(not named, is_fault=True)

    monitor = Monitor(
        source,
        settings,
        run.data_dir,
        model=model,
        keep_model=bool(run.model),
        announce=announce,
        adjust_settings=run.adjusted,
        on_settings=follow,
        signal_time=is_replay,
        wait_for_disk=is_racing,
    )
    stack.enter_context(monitor)
    monitor.set_notices("model", model_notices)
    monitor.set_notices("demo", [_SIMULATED] if run.simulated else [])
    monitor.set_notices("settings", [Notice("settings", problem, urgent=True)] if problem else [])
    monitor.add_output(terminal)
    click.echo(DISCLAIMER, err=True)
    # Whoever reads "alarm" can then find its entry. The sound has not waited for this.
    terminal.before_alarm = lambda: monitor.flush(_SAVE_BEFORE_PRINTING_S)
    if is_replay:
        terminal.on_closed_pipe = monitor.stop
    # A mistake in the settings may be what has hidden the headset.
    monitor.set_needs_headset(not run.source and not headset.source, is_fault=bool(problem))
    threading.Thread(target=fault_outputs.remember, args=(settings,), daemon=True).start()
    _open_controls(run, settings, monitor, stack)
    if not is_racing:
        acknowledge_on_enter(monitor)
    return monitor, watchdog


def _open_controls(run: Run, settings: Settings, monitor: Monitor, stack: ExitStack) -> None:
    try:
        stack.enter_context(closing(Listener(monitor, run.data_dir)))
    except OSError:
        monitor.set_notices("commands", [_NO_SOCKET])
    page = carers_page(
        run.listen,
        run.data_dir,
        monitor,
        monitor.model.folder.manifest,
        open_browser=run.simulated,
        instructions=settings.alarm.emergency_instructions,
        on_request=run.on_page_request,
    )
    stack.enter_context(page)


def _open_source(run: Run, name: str | None, saved: HeadsetSettings, wait: bool) -> Source:
    """With `wait`, an absent headset is a fault to wait in, and not an error."""
    if not name:
        return NoSource()
    options = source_options(name, saved, run.options)
    if not name.startswith(REPLAY):
        return open_headset(name, options, wait)
    from ictalog.monitor.stream.replay import ReplaySource
    from ictalog.recordings.reader import read

    file = Path(name.removeprefix(REPLAY)).expanduser()
    recording = read(file, channels=options.channels, rate_hz=options.rate_hz, unit=options.unit, invert=options.invert)
    return ReplaySource(recording, run.speed, Clock())


@contextmanager
def _on_stop_signals(handler: Callable[..., Any]) -> Iterator[None]:
    before = {number: signal.signal(number, handler) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)
