"""ictalog restore"""

from pathlib import Path

import click

from ictalog.cli.options import data_option
from ictalog.cli.output import print_note


@click.command("restore")
@click.argument("file", type=click.Path(path_type=Path))
@data_option
@click.option("--replace", is_flag=True, help="Set aside the diary that is there.")
@click.option("--merge", is_flag=True, help="Add what the diary lacks. The monitor can keep running.")
@click.option("--cut-short", is_flag=True, help="Restore the part that is there of a file whose end is missing.")
def command(file: Path, data_dir: Path | None, replace: bool, merge: bool, cut_short: bool) -> None:
    """Bring back a diary from a backup. Stop the monitor first, or use --merge."""
    from ictalog.diary import Diary
    from ictalog.diary.backup import merge_backup, restore_backup
    from ictalog.diary.backup.archive import CutShortError
    from ictalog.diary.database.errors import DamagedDiaryError
    from ictalog.errors import IctalogError
    from ictalog.settings import chosen_data_dir

    if replace and merge:
        raise click.UsageError("Choose --replace or --merge, not both.")
    data_dir = chosen_data_dir(data_dir)
    try:
        if merge:
            with Diary(data_dir) as diary:
                outcome = merge_backup(file, diary, cut_short=cut_short)
        else:
            outcome = restore_backup(file, data_dir, replace=replace, cut_short=cut_short)
    except CutShortError as error:
        raise IctalogError(f"{error} For that, add --cut-short.") from error
    except DamagedDiaryError as error:
        raise IctalogError(f"{error} To restore now, use --replace in place of --merge.") from error
    click.echo(f"Restored to {data_dir}. Entries{' added' if merge else ''}: {outcome.entry_count}.")
    if outcome.aside:
        click.echo(f"What was there before is now in {outcome.aside}.")
    for warning in outcome.warnings:
        print_note(warning)
