"""ictalog report"""

from pathlib import Path
from typing import Any

import click

from ictalog.cli.options import FiniteRange, data_option, model_option, read_options, sensitivity_option
from ictalog.language import LANGUAGES

_DATE = click.DateTime(["%Y-%m-%d"])
_FOR_THE_DIARY = ("data_dir", "first", "last", "days", "no_eeg")
_FOR_A_FILE = ("sensitivity", "name", "age_years", "history", "channels", "rate_hz", "unit", "invert")


@click.command("report")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="FILE.html", help="Where to write it.")
@data_option
@click.option("--from", "first", type=_DATE, metavar="YYYY-MM-DD", help="The diary's first day to report.")
@click.option("--to", "last", type=_DATE, metavar="YYYY-MM-DD", help="Its last day; today unless given.")
@click.option("--days", type=click.IntRange(1, 36500), metavar="N", help="How many days; 90 unless given.")
@click.option("--no-eeg", is_flag=True, help="Leave out each event's EEG.")
@model_option
@sensitivity_option
@click.option("--age", "age_years", type=FiniteRange(0, 120), metavar="YEARS", help="For a FILE: the person's age.")
@click.option("--name", metavar="TEXT", help="For a FILE: the person's name or code.")
@click.option("--history", metavar="TEXT", help="For a FILE: a few lines of history.")
@click.option("--language", type=click.Choice(list(LANGUAGES)), help="The family's language unless given.")
@read_options
def command(file: Path | None, out: Path, model: str | None, language: str | None, **given: Any) -> None:
    """Write a report for a doctor: of the diary, or of one recording."""
    from ictalog.errors import IctalogError

    for option in click.get_current_context().command.params:
        misplaced = option.name in (_FOR_THE_DIARY if file else _FOR_A_FILE)
        if misplaced and given[str(option.name)] is not None and given[str(option.name)] is not False:
            raise click.UsageError(f"{option.opts[0]} is for a report of {'the diary' if file else 'a FILE'}.")
    if given["first"] and given["days"]:
        raise click.UsageError("Give --from or --days, not both.")
    if out.is_file() and out.suffix.lower() not in (".html", ".htm") and not _is_html(out):
        raise IctalogError(f"{out} is not a report, and would be lost. Give --out a name that ends in .html.")
    if file:
        _of_recording(file, out, model, language, **{name: given[name] for name in _FOR_A_FILE})
    else:
        from ictalog.cli.diary.report import write_diary_report

        write_diary_report(out, model, language, **{name: given[name] for name in _FOR_THE_DIARY})
    click.echo(f"Wrote {click.format_filename(out)}. Open it in a browser to read or print it.", err=True)


def _is_html(path: Path) -> bool:
    with path.open("rb") as existing:
        return b"<!doctype html>".startswith(existing.read(15).lower())


def _of_recording(
    file: Path,
    out: Path,
    model: str | None,
    language: str | None,
    sensitivity: str | None,
    name: str | None,
    age_years: float | None,
    history: str | None,
    **reading: Any,
) -> None:
    from ictalog.recordings.reader import read
    from ictalog.reports.recording import Person, recording_report
    from ictalog.reports.rendering import save
    from ictalog.settings import load_for_watching

    html = recording_report(
        read(file, **reading),
        file.name,
        model=model or "default",
        sensitivity=sensitivity or "normal",
        person=Person(name=name or "", age_years=age_years, history=history or ""),
        # A mistake in the settings must not stop a report that needs nothing else from them.
        language=language or load_for_watching(remember=False)[0].family.language,
    )
    save([html], out)
