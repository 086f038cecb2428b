"""A recording's progress bar and each electrode's contact, on standard error."""

from collections.abc import Mapping, Sequence
from typing import Self

from rich.columns import Columns
from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from ictalog.cli.headset.contact import GOOD
from ictalog.cli.output import clock_time, printable
from ictalog_bridge.stream import Health, StreamInfo

_MOVING_G = 0.15
_LOG_EVERY_S = 5


class RecordingDisplay:
    """Redrawn in place on a terminal. Into a file or a pipe it prints a line when the contact changes."""

    def __init__(self, total_s: float | None) -> None:
        self._console = Console(stderr=True)
        self._live = Live(console=self._console, auto_refresh=False, redirect_stdout=False)
        self._total_s = total_s
        self._health = Health()
        self._trouble: str | None = None
        self._logged: tuple[float, Mapping[str, str]] = 2 - _LOG_EVERY_S, {}

    def __enter__(self) -> Self:
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def show_device(self, info: StreamInfo) -> None:
        self._say(f"{info.device}: {', '.join(info.labels)} at {info.rate_hz:g} Hz. Ctrl-C stops and saves.")
        for note in info.notes:
            self._say(f"Note: {note}")

    def show_health(self, health: Health) -> None:
        if health.warning and health.warning != self._health.warning:
            self._say(f"Note: {health.warning}")
        self._health = health

    def show_trouble(self, reason: str | None) -> None:
        self._trouble = reason
        self._say(f"Note: {reason} Trying again." if reason else "Note: EEG is coming in.")

    def show_progress(self, done_s: float, contact: Mapping[str, str], remedies: Sequence[str] = ()) -> None:
        if self._trouble or self._health.skin_contact is False:
            contact = dict.fromkeys(contact, "no signal" if self._trouble else "off the skin")
            remedies = ()
        time = clock_time(done_s) + (f" of {clock_time(self._total_s)}" if self._total_s else "")
        if self._console.is_terminal:
            bar = Table.grid(padding=(0, 2))
            bar.add_row(ProgressBar(self._total_s, done_s, width=40), time)
            cells = [Text(printable(f"{name} {word}"), _colour(word)) for name, word in contact.items()]
            advice = [Text(printable(remedy)) for remedy in remedies]
            self._live.update(Group(bar, Columns(cells, width=18), *advice, Text(self._condition())), refresh=True)
        elif contact != self._logged[1] and done_s - self._logged[0] >= _LOG_EVERY_S:
            self._logged = done_s, contact
            self._say(f"{time}  {', '.join(f'{name} {word}' for name, word in contact.items())}  {self._condition()}")
            for remedy in remedies:
                self._say(f"Note: {remedy}")

    def _condition(self) -> str:
        health = self._health
        parts = []
        if health.battery_percent is not None:
            parts.append(f"battery {health.battery_percent:.0f}%")
        if health.loss_fraction is not None:
            parts.append(f"{health.loss_fraction:.1%} lost")
        if (health.movement_g or 0) > _MOVING_G:
            parts.append("the head is moving")
        return ", ".join(parts)

    def _say(self, text: str) -> None:
        self._console.print(Text(printable(text)), soft_wrap=True)


def _colour(word: str) -> str:
    return {GOOD: "green", "settling": "yellow"}.get(word, "bold red")
