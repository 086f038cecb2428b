"""What the diary's commands share: typed times, and opening the diary that --data names."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ictalog.cli.output import print_note

if TYPE_CHECKING:
    from ictalog.diary import Diary


def when(ctx: click.Context, param: click.Parameter, text: str | None) -> datetime | None:
    from ictalog.clock import typed_time

    if text is None:
        return None
    try:
        moment, note = typed_time(datetime.fromisoformat(text.strip()))
    except (ValueError, OverflowError, OSError):
        raise click.BadParameter(f"'{text}' is not a time. Write it as 2027-03-31 or '2027-03-31 21:45'.") from None
    if note:
        print_note(f"{note} To choose, add the offset from UTC, as in '{moment.isoformat(' ', 'minutes')}'.")
    return moment


def open_diary(data_dir: Path | None, create: bool = False) -> "Diary":
    """To change it. It is closed when the command ends."""
    from ictalog.diary import Diary

    return click.get_current_context().with_resource(Diary(_chosen(data_dir), create=create))


def read_diary(data_dir: Path | None) -> "Diary":
    """To show it. Of a damaged diary this gives what can be read, with a note."""
    from ictalog.diary.opening import open_to_read

    opened = open_to_read(_chosen(data_dir))
    for notice in opened.notices:
        print_note(notice)
    return click.get_current_context().with_resource(opened.diary)


def _chosen(data_dir: Path | None) -> Path:
    """--data may stand before a subcommand or after it."""
    from ictalog.settings import chosen_data_dir

    parent = click.get_current_context().parent
    return chosen_data_dir(data_dir or (parent.params.get("data_dir") if parent else None))
