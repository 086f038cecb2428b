"""ictalog-train channels"""

from dataclasses import asdict
from pathlib import Path

import click

from ictalog.cli.options import json_option
from ictalog.cli.output import print_json
from ictalog_training.commands._options import corpus_argument, features_option, plot_option, seed_option


@click.command("channels")
@corpus_argument
@click.option("--daisy", is_flag=True, help="Choose only among the 16 channels that a Cyton with Daisy gives.")
@features_option
@plot_option
@seed_option
@json_option
def command(corpus: Path, daisy: bool, features: str, plot: Path | None, seed: int, as_json: bool) -> None:
    """Choose fewer channels, by k-means and by forest importance, and score each choice."""
    from ictalog.conditioning.montage import HOSPITAL
    from ictalog_training.corpus.labelled import read_corpus
    from ictalog_training.papers.channel_plot import plot_channels
    from ictalog_training.papers.channel_study import study
    from ictalog_training.papers.reduced_models import DAISY
    from ictalog_training.scenes.examples import View
    from ictalog_training.scenes.pieces import cut_corpus

    results = list(study(cut_corpus(read_corpus(corpus)), View(features, DAISY if daisy else HOSPITAL), seed))
    if not as_json:
        click.echo("Count  Chosen by   Model   F1     Channels")
    for row in results:
        if as_json:
            print_json(asdict(row))
        else:
            click.echo(f"{row.count:5}  {row.reduction:10}  {row.model:6}  {row.f1:.3f}  {','.join(row.channels)}")
    if plot:
        plot_channels(results, plot)
