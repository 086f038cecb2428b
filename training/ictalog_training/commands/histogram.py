"""ictalog-train histogram"""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click

from ictalog.cli.files.analyses import sampling_options
from ictalog.cli.options import FiniteRange, json_option, read_options
from ictalog.cli.output import print_json, print_note, printable

_FOLDER = click.Path(file_okay=False, path_type=Path)
# How histogram-svm is trained. Its corpus was resampled, so that the files' rate says nothing of the equipment.
SHIPPED_FLAGS = ("--bipolar", "--snippet", "2", "--second-snippet", "0.1", "--limit", "1500", "--any-rate")


@click.command("histogram")
@click.argument("source", metavar="LABELS.csv|CORPUS", type=click.Path(path_type=Path))
@click.option("--out", type=_FOLDER, required=True, metavar="DIR", help="The model's folder, which also names it.")
@click.option("--positive", metavar="CONDITION", help="The condition to tell from all the others.")
@click.option("--positive-outcome", metavar="OUTCOME", help="The outcome that the second stage looks for.")
@click.option("--feature", type=click.Choice(["within", "between", "combined"]), help="Default: combined.")
@sampling_options
@click.option(
    "--second-snippet", "second_snippet_s", type=FiniteRange(0.05, 10), metavar="S", help="Also count at this length."
)
@click.option("--any-rate", is_flag=True, help="Let the model answer at rates that it was not trained on.")
@click.option("--outcome-snippet", "outcome_snippet_s", type=FiniteRange(0.05, 10), metavar="S", help="Default 1.")
@click.option("--study", type=_FOLDER, metavar="DIR", help="Write the sweep, baseline, drop test and plots here.")
@click.option("--drop", multiple=True, metavar="A,B,...", help="Electrodes the study tests without; default O1, O2.")
@click.option("--credit", "credits", multiple=True, metavar="TEXT", help="A data credit for the model's card.")
@read_options
@json_option
def command(source: Path, out: Path, drop: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Train a linear SVM on correlation histograms, leaving one person out.

    LABELS.csv has the columns file, person and condition, and optionally outcome, start_s and day. With outcomes, a
    second stage learns them among those who have the condition. A CORPUS folder of EDF and SzCORE TSV files gives
    seizure against background.
    """
    if drop and not given["study"]:
        raise click.UsageError("--drop is part of the study. Add --study DIR.")
    from ictalog.analysis.histogram.counting import RANGES, Sampling
    from ictalog.recordings.reader import read
    from ictalog_training.histogram.card import describe_check
    from ictalog_training.histogram.training import Plan, train

    reader = partial(read, **{name: given.pop(name) for name in ("channels", "rate_hz", "unit", "invert")})
    given = {name: value for name, value in given.items() if value is not None}
    sampling = Sampling(**{name: given.pop(name) for name in RANGES if name in given})
    drops = [[name.strip() for name in names.split(",")] for names in drop]
    measured = train(source, out, Plan(sampling=sampling, drops=drops, **given), reader)
    for path in measured["left_out"]:
        print_note(f"A stretch of {path} was left out: it has too little clean signal, or too few channels.")
    for warning in measured["warnings"]:
        print_note(f"Warning: {warning}")
    if as_json:
        print_json(measured)
        return
    for stage in measured["stages"]:
        click.echo("\n  ".join(map(printable, _describe(stage))))
    for check in measured["checks"]:
        click.echo(printable(describe_check(check)))
    click.echo(f"Wrote {out}. Use it with: ictalog histogram FILE --model {out}")


def _describe(stage: Mapping[str, Any]) -> Iterator[str]:
    from ictalog_training.histogram.card import describe

    yield describe(stage)
    if "sweep" not in stage:
        return
    if scores := [row["balanced_accuracy"] for row in stage["sweep"]]:
        yield f"over {len(scores)} settings: {min(scores):.2f} to {max(scores):.2f} (picking the best flatters it)"
    yield f"cross-correlation baseline: {stage['baseline']['balanced_accuracy']:.2f}"
    for test in stage["dropped"]:
        changed = f"{test['examples_changed']} stretches had them"
        yield f"without {', '.join(test['electrodes'])}: {test['balanced_accuracy']:.2f} ({changed})"
    for telling in stage["telling_bins"]:
        pairs = "; ".join(" with ".join(pair["channels"]) for pair in telling["pairs"][:3])
        yield f"r from {telling['r'][0]:g} to {telling['r'][1]:g} speaks for {stage['positive']}, most from {pairs}"
