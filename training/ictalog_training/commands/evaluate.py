"""ictalog-train evaluate"""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from ictalog.cli.options import json_option, sensitivity_option
from ictalog_training.commands._options import corpus_argument, plot_option, scenes_option


@click.command("evaluate")
@corpus_argument
@click.option("--model", metavar="M", help="The model to score; {fold} becomes each person's fold.")
@sensitivity_option
@click.option("--personal", is_flag=True, help="Measure personal tuning, leaving one seizure out at a time.")
@plot_option
@scenes_option
@json_option
def command(
    corpus: Path,
    model: str | None,
    sensitivity: str | None,
    personal: bool,
    plot: Path | None,
    scenes: int | None,
    as_json: bool,
) -> None:
    """Give SzCORE event scores, by person, on a folder of EDF with TSV labels or a BIDS data set.

    Nobody is scored by a model that has seen them. Without --model, the default model is scored on the people
    who are new to it. If none is, a model is trained without each fold and scored on that fold.
    """
    from ictalog_training.commands._score_tables import plot_scores, print_scores
    from ictalog_training.commands._tuning_table import print_tuning
    from ictalog_training.corpus.labelled import read_corpus
    from ictalog_training.evaluation.event_scores import tally_corpus
    from ictalog_training.evaluation.held_out_models import pair_with_models
    from ictalog_training.personal.study import study

    if personal and plot:
        raise click.UsageError("--plot does not go with --personal.")
    sensitivity = sensitivity or "normal"
    with TemporaryDirectory(prefix="ictalog-") as scratch:
        jobs = pair_with_models(read_corpus(corpus), model, Path(scratch), scenes)
        if personal:
            print_tuning(study(jobs, sensitivity), as_json)
            return
        tallies = tally_corpus(jobs, sensitivity)
    print_scores(tallies[sensitivity], as_json)
    if plot:
        plot_scores(tallies, plot)
