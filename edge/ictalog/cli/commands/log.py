"""ictalog log, and its subcommands that change the diary."""

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.diary.options import open_diary, read_diary, when
from ictalog.cli.options import Command, FiniteRange, data_option, json_option
from ictalog.cli.output import print_note

if TYPE_CHECKING:
    from ictalog.diary import Diary, Entry


@click.group("log", invoke_without_command=True)
@data_option
@click.option("--since", callback=when, metavar="WHEN", help="Only entries from this local date or time on.")
@click.option("--before", callback=when, metavar="WHEN", help="Only entries before it.")
@click.option("--tests", is_flag=True, help="Include test alarms.")
@json_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV that is safe to open in a spreadsheet.")
def command(
    data_dir: Path | None, since: datetime | None, before: datetime | None, tests: bool, as_json: bool, as_csv: bool
) -> None:
    """Show the diary, or add to it, edit it and delete from it."""
    context = click.get_current_context()
    if context.invoked_subcommand:
        return
    if as_json and as_csv:
        raise click.UsageError("Choose --json or --csv, not both.")
    import json

    from ictalog.cli.diary.lines import describe, summarise
    from ictalog.diary import export

    diary = read_diary(data_dir)
    entries = diary.entries(since, before, tests=tests)
    if as_json:
        click.echo("".join(json.dumps(export.as_json(diary, entry)) + "\n" for entry in entries), nl=False)
    elif as_csv:
        text = export.as_csv(diary, entries)
        # Excel needs the mark to read accents, and other programs trip over it, so it comes only when needed.
        click.echo(text.encode("ascii" if text.isascii() else "utf-8-sig"), nl=False)
    else:
        click.echo(
            "\n".join([*(describe(diary, entry) for entry in entries), *summarise(diary, entries, since, before)])
        )


def _details(function: Command) -> Command:
    verdicts = click.Choice(["unreviewed", "seizure", "false_alarm", "unsure"])
    for option in reversed(
        (
            click.option("--duration", "duration_s", type=FiniteRange(min=0), metavar="S", help="Seconds it lasted."),
            click.option("--verdict", type=verdicts, help="What you make of it."),
            click.option("--type", "seizure_type", metavar="TEXT", help="The type of seizure."),
            click.option("--triggers", metavar="TEXT", help="What may have set it off."),
            click.option("--medicine", metavar="TEXT", help="Any rescue medicine that was given."),
            click.option("--note", metavar="TEXT", help="Anything else."),
            data_option,
            json_option,
        )
    ):
        function = option(function)
    return function


def _print_saved(diary: "Diary", entry: "Entry", as_json: bool) -> None:
    from ictalog.cli.diary.lines import print_entry
    from ictalog.diary.entries import FUTURE_MARGIN

    print_entry(diary, entry, as_json)
    # Saved all the same, since it may be this computer's clock that is wrong.
    if entry.start > datetime.now(UTC) + FUTURE_MARGIN:
        print_note(
            "That time is in the future, so a report may leave it out. "
            f"If it is a slip, run: ictalog log edit {entry.id} --start WHEN"
        )


@command.command("add")
@click.argument("start", metavar="WHEN", callback=when)
@_details
def add(start: datetime, duration_s: float | None, data_dir: Path | None, as_json: bool, **details: Any) -> None:
    """Add an event that began at WHEN, such as '2027-03-31 21:45'."""
    diary = open_diary(data_dir, create=True)
    _print_saved(diary, diary.add(start, duration_s or 0, **details), as_json)


@command.command("edit")
@click.argument("entry_id", metavar="ID", type=int)
@click.option("--start", callback=when, metavar="WHEN", help="When it began.")
@_details
def edit(entry_id: int, data_dir: Path | None, as_json: bool, **details: Any) -> None:
    """Review or correct an entry."""
    diary = open_diary(data_dir)
    _print_saved(diary, diary.edit(entry_id, **details), as_json)


@command.command("delete")
@click.argument("entry_id", metavar="ID", type=int)
@data_option
@click.confirmation_option(prompt="Delete this entry and its EEG for good?")
def delete(entry_id: int, data_dir: Path | None) -> None:
    """Delete an entry and its EEG."""
    open_diary(data_dir).delete(entry_id)
    click.echo(f"Entry {entry_id} is deleted.")
