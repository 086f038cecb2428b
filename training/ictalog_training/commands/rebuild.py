"""ictalog-train rebuild"""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ictalog_training.commands._options import corpus_argument, features_option
from ictalog_training.feedback import note

if TYPE_CHECKING:
    from ictalog_training.corpus.labelled import Labelled

_SEIZURE_MODELS = ("default", "knn15", "forest15")
_HISTOGRAM_MODEL = "histogram-svm"


@click.command("rebuild")
@corpus_argument
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR", help="Write here, and not over the shipped models."
)
@click.option("--only", type=click.Choice([*_SEIZURE_MODELS, _HISTOGRAM_MODEL]), multiple=True, help="Only this model.")
@click.option(
    "--folds", type=click.Path(path_type=Path), metavar="DIR", help="Also write NAME-without-fold-K here, for scoring."
)
@click.option(
    "--home",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Seizure-free EEG of home life, for the seizure models. Without it, the folder 'home' beside CORPUS.",
)
@features_option
def command(
    corpus: Path, out: Path | None, only: tuple[str, ...], folds: Path | None, home: Path | None, features: str
) -> None:
    """Train the shipped models again, seeded. --features applies to knn15 and forest15."""
    from ictalog.inference.folder import SHIPPED
    from ictalog_training.commands.histogram import SHIPPED_FLAGS
    from ictalog_training.commands.histogram import command as histogram
    from ictalog_training.corpus.credits import credits_for
    from ictalog_training.corpus.labelled import read_corpus
    from ictalog_training.fitting.shipped import rebuild_default
    from ictalog_training.papers.reduced_models import rebuild_reduced

    items = read_corpus(corpus)
    for name in only or (*_SEIZURE_MODELS, _HISTOGRAM_MODEL):
        folder = (out or SHIPPED) / name
        if name == _HISTOGRAM_MODEL:
            credit = credits_for({item.source for item in items})
            histogram.main(
                [str(corpus), "--out", str(folder), *SHIPPED_FLAGS, "--credit", credit], standalone_mode=False
            )
        elif name == "default":
            rebuild_default(items + _home_life(corpus, home), folder, folds)
        else:
            rebuild_reduced(name, items + _home_life(corpus, home), folder, folds, features)
        click.echo(f"Wrote {folder}")


def _home_life(corpus: Path, home: Path | None) -> "list[Labelled]":
    from ictalog_training.corpus.labelled import read_corpus

    beside = corpus.resolve().with_name("home")
    if home or beside.is_dir():
        return read_corpus(home or beside)
    note(f"There is no {beside}, so the model will raise more false alarms at home. Name one with --home.")
    return []
