"""ictalog report"""

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from ictalog.cli.options import FiniteRange, data_option, eeg_options, model_option, sensitivity_option

_DATE = click.DateTime(["%Y-%m-%d"])
_FOR_THE_DIARY = ("data_dir", "first", "last", "days", "no_eeg")
_FOR_A_FILE = ("sensitivity", "age_years", "channels", "rate_hz", "unit")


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
@eeg_options
def command(file: Path | None, out: Path, model: str | None, **given: Any) -> None:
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
        _of_recording(file, out, model, **{name: given[name] for name in _FOR_A_FILE})
    else:
        _of_diary(out, model, **{name: given[name] for name in _FOR_THE_DIARY})
    click.echo(f"Wrote {click.format_filename(out)}. Open it in a browser to read or print it.", err=True)


def _is_html(path: Path) -> bool:
    with path.open("rb") as existing:
        return b"<!doctype html>".startswith(existing.read(15).lower())


def _of_diary(
    out: Path,
    model: str | None,
    data_dir: Path | None,
    first: datetime | None,
    last: datetime | None,
    days: int | None,
    no_eeg: bool,
) -> None:
    from ictalog.cli.page_serving import model_in_use, note_if_empty
    from ictalog.clock import Clock
    from ictalog.diary import Diary
    from ictalog.reports.diary import diary_report
    from ictalog.reports.period import DEFAULT_DAYS, Period
    from ictalog.reports.rendering import save
    from ictalog.settings import chosen_data_dir

    now, data_dir = Clock().now(), chosen_data_dir(data_dir)
    with Diary(data_dir, create=False) as diary:
        note_if_empty(diary)
        first_day, last_day = first.date() if first else None, last.date() if last else None
        period = Period.choose(diary, now, first=first_day, last=last_day, days=days or DEFAULT_DAYS)
        save(diary_report(diary, period, now, model_in_use(model, data_dir), eeg=not no_eeg), out)


def _of_recording(
    file: Path, out: Path, model: str | None, sensitivity: str | None, age_years: float | None, **reading: Any
) -> None:
    from ictalog.recordings.reader import read
    from ictalog.reports.recording import recording_report
    from ictalog.reports.rendering import save

    html = recording_report(
        read(file, **reading),
        file.name,
        model=model or "default",
        sensitivity=sensitivity or "normal",
        age_years=age_years,
    )
    save([html], out)
