"""Writes a shipped seizure model, and its twins that each leave out a fold."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from ictalog.inference.folder import CARD
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.fitting.model_writing import ModelMaker, Recipe


def write_shipped(
    corpus: Sequence[Labelled], recipe_for: Callable[[Sequence[Labelled]], Recipe], out: Path, folds_dir: Path | None
) -> None:
    """`recipe_for` sees only the people to train on. A card in `out` is kept, as its figures were measured later."""
    maker = cache(lambda recipe: ModelMaker(corpus, recipe))
    card = (out / CARD).read_text(encoding="utf-8") if (out / CARD).exists() else None
    maker(recipe_for(corpus)).write(out, card=card)
    if folds_dir is None:
        return
    for fold in sorted({item.fold for item in corpus}):
        recipe = recipe_for([item for item in corpus if item.fold != fold])
        maker(recipe).write(folds_dir / f"{out.name}-without-fold-{fold}", fold)


def rebuild_default(corpus: Sequence[Labelled], out: Path, folds_dir: Path | None) -> None:
    write_shipped(corpus, lambda _: Recipe(), out, folds_dir)
