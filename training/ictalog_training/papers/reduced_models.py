"""How knn15 and forest15 are made."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ictalog.conditioning.montage import HOSPITAL
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.fitting.model_writing import Recipe
from ictalog_training.fitting.shipped import write_shipped
from ictalog_training.papers.channel_study import clustered, recorded_in_full
from ictalog_training.scenes.examples import View
from ictalog_training.scenes.pieces import cut_corpus

# The Daisy's default sixteen electrodes are all but the midline.
DAISY = tuple(name for name in HOSPITAL if "z" not in name)
_CHANNEL_COUNT = 15
# Training shams are harder than those of the hospital cases, on which these models must stay under 5%.
_SHAM_SHARES = (("low", 0.03), ("normal", 0.06), ("high", 0.1))
_FEATURE_VERSION = 1


def rebuild_reduced(name: str, corpus: Sequence[Labelled], out: Path, folds_dir: Path | None, features: str) -> None:
    write_shipped(corpus, partial(_recipe, name.removesuffix(str(_CHANNEL_COUNT)), features), out, folds_dir)


def _recipe(classifier: str, features: str, corpus: Sequence[Labelled]) -> Recipe:
    daisy = View(features, DAISY)
    chosen = clustered(recorded_in_full(cut_corpus(corpus), daisy), daisy, _CHANNEL_COUNT, seed=0)
    view = View(features, tuple(DAISY[number] for number in chosen), _FEATURE_VERSION)
    # The paper's features go with its plain classifiers.
    return Recipe(classifier if features == "paper" else f"learnt-{classifier}", view, sham_shares=_SHAM_SHARES)
