"""Options that several commands share."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from ictalog.recordings.recording import Recording

Command = TypeVar("Command", bound=Callable[..., Any])


class FiniteRange(click.FloatRange):
    """click's own range lets 'nan' and 'inf' through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


POSITIVE = FiniteRange(min=0, min_open=True)


def split_names(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[str, ...] | None:
    return None if text is None else tuple(name.strip() for name in text.split(","))


json_option = click.option("--json", "as_json", is_flag=True, help="Print only JSON, one object a line.")
data_option = click.option(
    "--data", "data_dir", type=click.Path(path_type=Path), metavar="DIR", help="The folder of the diary."
)
model_option = click.option("--model", metavar="M", help="A shipped model's name, or a model's folder.")
sensitivity_option = click.option(
    "--sensitivity",
    type=click.Choice(["low", "normal", "high"]),
    help="Higher catches more seizures and raises more false alarms.",
)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What `read_options` passes on."""

    channels: tuple[str, ...] | None
    rate_hz: float | None
    unit: str | None
    invert: bool = False

    def read(self, file: str | Path) -> "Recording":
        from ictalog.recordings.reader import read

        return read(file, channels=self.channels, rate_hz=self.rate_hz, unit=self.unit, invert=self.invert)


def read_options(command: Command) -> Command:
    """--channels, --rate, --unit and --invert, passed on as the fields of `ReadOptions`."""
    return eeg_options(click.option("--invert", is_flag=True, help="Turn the signal upside down.")(command))


def eeg_options(command: Command) -> Command:
    """--channels, --rate and --unit, passed on as `channels`, `rate_hz` and `unit`."""
    units = click.Choice(["uV", "mV", "V", "nV"])
    command = click.option("--unit", type=units, help="The samples' unit, if not stated.")(command)
    command = click.option("--rate", "rate_hz", type=POSITIVE, metavar="HZ", help="The sample rate.")(command)
    return click.option("--channels", callback=split_names, metavar="A,B,...", help="The electrodes' names, in order.")(
        command
    )
