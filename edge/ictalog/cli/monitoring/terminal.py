"""The monitor in a terminal. Printing has its own thread, so that a stalled pipe cannot hold up the alarm."""

import os
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial

import click

from ictalog.cli.output import clock_time, print_json, print_note, printable
from ictalog.monitor.publisher import Change
from ictalog.monitor.status import Controls, Notice, State, Status

_COLOURS = {State.OK: "green", State.WARNING: "yellow", State.ALARM: "red", State.FAULT: "magenta"}


def styled(state: str) -> str:
    return click.style(f"{state.upper():8}", fg=_COLOURS.get(State(state)), bold=True)


class Terminal:
    """Prints each change of state and, as an Output, whatever else is new."""

    def __init__(self, as_json: bool) -> None:
        self.before_alarm: Callable[[], None] = lambda: None
        self.on_closed_pipe: Callable[[], None] = lambda: None
        self._as_json = as_json
        self._said: set[str] = set()
        self._state: State | None = None
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._print_all, name="terminal", daemon=True)
        self._thread.start()

    def announce(self, change: Change) -> None:
        self._jobs.put(partial(self._print_change, change))

    def show(self, status: Status) -> None:
        pause = status.pause.text if status.pause else None
        beneath = status.fault if status.state == State.ALARM else None
        texts = [status.escalation, status.instructions, beneath, pause, *(notice.text for notice in status.notices)]
        # A new state's reason is printed with it. A fault whose cause changes is news of its own.
        news = [status.reason, *texts] if status.state == self._state == State.FAULT else texts
        for text in news:
            if text and text not in self._said:
                self._jobs.put(partial(print_note, text))
        self._state, self._said = status.state, set(filter(None, [status.reason, *texts]))

    def notices(self) -> list[Notice]:
        return []

    def close(self) -> None:
        """Printing goes on until `finish`."""

    def finish(self) -> None:
        self._jobs.put(None)
        self._thread.join()

    def _print_all(self) -> None:
        while job := self._jobs.get():
            try:
                job()
            except OSError:
                self.on_closed_pipe()

    def _print_change(self, change: Change) -> None:
        if change.state == State.ALARM:
            self.before_alarm()
        if self._as_json:
            print_json(asdict(change))
        else:
            click.echo(f"{clock_time(change.t_s)}  {styled(change.state)} {printable(change.reason)}")


def acknowledge_on_enter(controls: Controls) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        return
    # Otherwise a monitor that is put in the background would be stopped by its first read.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)

    def listen() -> None:
        with suppress(OSError):
            while os.read(sys.stdin.fileno(), 1024):
                controls.acknowledge()

    click.echo("Press Enter to acknowledge an alarm, and Ctrl-C to stop.", err=True)
    threading.Thread(target=listen, name="keyboard", daemon=True).start()
