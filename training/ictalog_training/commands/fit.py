"""ictalog-train fit"""

from pathlib import Path

import click

from ictalog.cli.options import split_names
from ictalog.errors import IctalogError
from ictalog_training.commands._options import corpus_argument, features_option, scenes_option, seed_option


@click.command("fit")
@corpus_argument
@click.option("--out", type=click.Path(path_type=Path), required=True, metavar="DIR", help="The model's folder.")
@click.option(
    "--classifier",
    type=click.Choice(["network", "knn", "forest", "logistic", "boosted"]),
    default="network",
    show_default=True,
)
@features_option
@click.option(
    "--channels", callback=split_names, metavar="A-B,...", help="Use only these derivations, as in Fp1-F7,F7-T7."
)
@click.option("--without-fold", type=int, metavar="K", help="Leave this fold out, to score the model on it.")
@scenes_option
@seed_option
def command(
    corpus: Path,
    out: Path,
    classifier: str,
    features: str,
    channels: tuple[str, ...] | None,
    without_fold: int | None,
    scenes: int | None,
    seed: int,
) -> None:
    """Train a seizure model on a folder of EDF files with SzCORE TSV labels."""
    from ictalog.conditioning.montage import HOSPITAL
    from ictalog.inference.folder import require_replaceable
    from ictalog_training.corpus.labelled import read_corpus
    from ictalog_training.fitting.model_writing import ModelMaker, Recipe
    from ictalog_training.scenes.examples import View

    view = View(features, _derivations(channels) if channels else HOSPITAL if features == "paper" else None)
    require_replaceable(out)
    items = read_corpus(corpus)
    if without_fold is not None and without_fold not in (folds := sorted({item.fold for item in items})):
        raise IctalogError(f"The corpus has no fold {without_fold}. Its folds are {', '.join(map(str, folds))}.")
    ModelMaker(items, Recipe(classifier, view, scenes, seed)).write(out, without_fold)
    click.echo(f"Wrote {out}. Use it with --model {out}")


def _derivations(names: tuple[str, ...]) -> tuple[str, ...]:
    from ictalog.conditioning.electrodes import parse_label

    if unknown := [name for name in names if not parse_label(name)]:
        raise IctalogError(f"'{unknown[0]}' names no electrode. Give 10-20 names, as in --channels Fp1-F7,F7-T7.")
    return tuple(dict.fromkeys(str(parse_label(name)) for name in names))
