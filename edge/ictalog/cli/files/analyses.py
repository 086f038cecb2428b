"""What the four analysis commands share: their files, `--plot`, `--json`, and carrying on past a bad file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import click

from ictalog.cli.options import Command, FiniteRange, ReadOptions, json_option, read_options
from ictalog.cli.output import print_error, print_json, print_note, printable
from ictalog.errors import IctalogError
from ictalog.wording import DISCLAIMER

if TYPE_CHECKING:
    from ictalog.plots.svg import Svg
    from ictalog.recordings.recording import Recording

SECONDS = FiniteRange(min=0)


class Noted(Protocol):
    @property
    def notes(self) -> tuple[str, ...]: ...


Result = TypeVar("Result", bound=Noted)


def analysis_options(command: Command) -> Command:
    """The arguments of `Job`."""
    path = click.Path(dir_okay=False, path_type=Path)
    command = click.option("--plot", type=path, metavar="FILE.svg", help="Also draw the result.")(command)
    return click.argument("files", metavar="FILE...", nargs=-1, required=True)(read_options(json_option(command)))


def sampling_options(command: Command) -> Command:
    """The correlation histogram's parameters, with the paper's letters."""
    for flag, name, kind, metavar, text in (
        ("--seed", "seed", click.IntRange(0, 2**32), "N", "Of the random draws; default 0."),
        ("--limit", "limit_uv", FiniteRange(1, 1e6), "UV", "Tn: a larger sample spoils a snippet; default 350."),
        ("--draws", "draws", click.IntRange(1, 1_000_000), "N", "S: for each channel and pair; default 10000."),
        ("--bins", "bins", click.IntRange(2, 200), "N", "B; default 20."),
        ("--snippet", "snippet_s", FiniteRange(0.05, 10), "S", "T2: a snippet's length; default 0.5."),
        ("--duration", "duration_s", FiniteRange(5, 1200), "S", "T1: the stretch's length; default 120."),
    ):
        command = click.option(flag, name, type=kind, metavar=metavar, help=text)(command)
    return click.option("--bipolar", is_flag=True, help="Subtract neighbouring electrodes first.")(command)


def exact_time(seconds: float) -> str:
    minutes, hundredths = divmod(round(seconds * 100), 6000)
    return f"{minutes // 60}:{minutes % 60:02}:{hundredths / 100:05.2f}"


@dataclass(frozen=True, kw_only=True)
class Job(ReadOptions):
    files: tuple[str, ...]
    plot: Path | None
    as_json: bool

    @classmethod
    def split(cls, given: Mapping[str, Any]) -> tuple["Job", dict[str, Any]]:
        """The job, and those of the command's own options that the user gave."""
        shared = {field.name: given[field.name] for field in fields(cls)}
        return cls(**shared), {name: value for name, value in given.items() if name not in shared and value is not None}

    def check_output(self, path: Path | None, flag: str) -> None:
        if path and path.exists() and any(Path(file).exists() and path.samefile(file) for file in self.files):
            raise IctalogError(f"{flag} would overwrite the recording {path}. Give another name.")

    def run(
        self,
        analyse: Callable[["Recording"], Result],
        as_dict: Callable[[Result], Mapping[str, Any]],
        describe: Callable[[Result], list[str]],
        figure: Callable[[Result], "Svg"],
    ) -> None:
        if self.plot and len(self.files) > 1:
            raise click.UsageError("--plot draws one recording. Give one FILE.")
        if self.plot and self.plot.suffix.lower() != ".svg":
            raise click.UsageError(f"--plot writes SVG, so its file must end in .svg, unlike {self.plot.name}.")
        failed = False
        for file in self.files:
            try:
                result = analyse(self.read(file))
            except IctalogError as error:
                print_error(str(error))
                failed = True
                continue
            if self.as_json:
                print_json({"file": file, **as_dict(result)})
            else:
                headline, *lines = describe(result)
                click.echo("\n  ".join(map(printable, [f"{file}: {headline}", *lines])))
                for note in result.notes:
                    print_note(note)
            if self.plot:
                figure(result).save(self.plot)
        if not self.as_json:
            click.echo(DISCLAIMER, err=True)
        if failed:
            raise SystemExit(1)
