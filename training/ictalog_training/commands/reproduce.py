"""ictalog-train reproduce"""

from dataclasses import asdict
from pathlib import Path

import click

from ictalog.cli.options import json_option
from ictalog.cli.output import print_json
from ictalog_training.commands._options import seed_option


@click.command("reproduce")
@click.argument("file", type=click.Path(path_type=Path))
@seed_option
@json_option
def command(file: Path, seed: int, as_json: bool) -> None:
    """Redo the kNN paper's experiment on the Bonn set's zip or the UCI CSV."""
    from ictalog_training.papers.bonn import read_bonn
    from ictalog_training.papers.reproduction import reproduce

    rows = list(reproduce(read_bonn(file), seed))
    if as_json:
        for row in rows:
            print_json(asdict(row))
        return
    click.echo("Columns  Chosen by   Windows  Model     F1 shuffled  F1 by recording")
    for row, apart in zip(rows[: len(rows) // 2], rows[len(rows) // 2 :], strict=True):
        windows = "yes" if row.windowed else "no"
        click.echo(f"{row.columns:7}  {row.reduction:10}  {windows:7}  {row.model:8}  {row.f1:11.3f}  {apart.f1:15.3f}")
    click.echo("The columns are consecutive samples of one electrode. Shuffling puts one recording on both sides.")
