"""Holds the latest status, shows it to the outputs when it has changed, and gathers everyone's notices."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ictalog.monitor.outputs import Output
from ictalog.monitor.outputs.worker import failure_notice
from ictalog.monitor.rules.words import STARTING
from ictalog.monitor.status import Notice, State, Status


@dataclass(frozen=True)
class Change:
    """A change of state, or a further alarm while one is still unanswered."""

    state: State
    t_s: float
    reason: str


class Publisher:
    """`publish` is for one thread at a time. The rest replace what they change whole, so any thread may call them."""

    def __init__(self, announce: Callable[[Change], None] | None) -> None:
        self.status = Status(state=State.STARTING, reason=STARTING)
        self._announce = announce
        self._outputs: tuple[Output, ...] = ()
        self._notices: dict[str, Sequence[Notice]] = {}
        self._shown: object = None
        self._announced: tuple[State, int] | None = None

    def add_output(self, output: Output) -> None:
        self._outputs = (*self._outputs, output)

    def set_notices(self, source: str, notices: Sequence[Notice]) -> None:
        self._notices[source] = notices

    def notices(self) -> list[Notice]:
        notices: list[Notice] = []
        for output in self._outputs:
            with suppress(Exception):
                notices += output.notices()
        for group in self._notices.copy().values():
            notices += group
        return notices

    def cannot_ring(self) -> bool:
        """Only some outputs are meant to ring, and they say whether they can."""
        try:
            answers = [output.can_ring() for output in self._outputs if hasattr(output, "can_ring")]
        except Exception:  # An output that cannot even answer is not to be relied on.
            return True
        return bool(answers) and not any(answers)

    def publish(self, status: Status, alarms: int) -> None:
        """A change in `alarms` is announced even if the state stays the same."""
        self.status = status
        pause = status.pause and status.pause.text
        is_timing = status.timer_s is not None
        heard = status.state, status.reason, status.sound, status.alarm_count, status.escalation, status.fault
        shown = heard, status.notices, pause, is_timing, self._outputs
        if shown != self._shown:
            self._shown = shown
            self._show(status)
        if (status.state, alarms) != self._announced and self._announce:
            self._announced = status.state, alarms
            self._announce(Change(status.state, status.t_s, status.reason))

    def say_stopped(self) -> None:
        self._show(replace(self.status, stopped=True))

    def close(self) -> None:
        outputs = self._outputs
        self._outputs = ()
        for output in outputs:
            with suppress(Exception):
                output.close()

    def _show(self, status: Status) -> None:
        for output in self._outputs:
            try:
                output.show(status)
            except Exception as error:  # One broken output must not silence the others.
                name = type(output).__name__
                self._notices[name] = [replace(failure_notice(name, error), topic="output")]
