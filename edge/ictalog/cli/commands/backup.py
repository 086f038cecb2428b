"""ictalog backup"""

from pathlib import Path

import click

from ictalog.cli.options import data_option
from ictalog.cli.output import print_note


@click.command("backup")
@data_option
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="FILE.zip", help="The file to make.")
def command(data_dir: Path | None, out: Path) -> None:
    """Save the diary and its EEG as one file. The monitor can keep running."""
    from ictalog.diary.backup.writing import has_anything_to_back_up, write_backup
    from ictalog.errors import IctalogError
    from ictalog.settings import chosen_data_dir

    data_dir = chosen_data_dir(data_dir)
    if not has_anything_to_back_up(data_dir):
        raise IctalogError(f"There is no diary in {data_dir}. Name its folder with --data.")
    if out.exists():
        raise IctalogError(f"{out} exists already. Choose another name, so that no older backup is lost.")
    if not out.parent.is_dir():
        raise IctalogError(f"The folder {out.parent} does not exist. Is the USB stick plugged in?")
    outcome = write_backup(data_dir, out)
    click.echo(f"Saved to {out}. Entries: {outcome.entry_count}.")
    for warning in outcome.warnings:
        print_note(warning)
    if outcome.warnings:
        print_note("Keep your older backups too.")
