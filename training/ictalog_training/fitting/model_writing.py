"""A fitted seizure model as a folder, with its card."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ictalog.detection import background
from ictalog.detection.model import KIND, SeizureModel, load_model
from ictalog.inference.folder import write_folder
from ictalog.wording import DISCLAIMER, SEIZURE_MODEL_LIMITS
from ictalog_training.corpus.credits import credits_for
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.fitting.calibration import BACKGROUND_OFFSETS, SHAM_SHARES
from ictalog_training.fitting.classifiers import CLASSIFIERS
from ictalog_training.fitting.trainer import Fitted, Trainer
from ictalog_training.scenes.examples import View, make_examples
from ictalog_training.scenes.pieces import cut_corpus


@dataclass(frozen=True)
class Recipe:
    classifier: str = "network"
    view: View = View()  # noqa: RUF009 (it is frozen)
    scenes_a_patient: int | None = None
    seed: int = 0
    sham_shares: tuple[tuple[str, float], ...] = tuple(SHAM_SHARES.items())


class ModelMaker:
    """Computes the features once, and writes a model for any choice of folds."""

    def __init__(self, corpus: Sequence[Labelled], recipe: Recipe) -> None:
        self._corpus = corpus
        self._recipe = recipe
        scenes = recipe.scenes_a_patient or CLASSIFIERS[recipe.classifier].scenes_a_patient
        examples = make_examples(cut_corpus(corpus), recipe.view, scenes, recipe.seed)
        self._people = {example.person for example in examples}
        self._trainer = Trainer(examples, recipe.classifier, not recipe.view.channels, recipe.seed)

    def write(self, out: Path, without_fold: int | None = None, card: str | None = None) -> SeizureModel:
        sham_shares = dict(self._recipe.sham_shares)
        fitted = self._trainer.fit(() if without_fold is None else (without_fold,), sham_shares)
        used = [item for item in self._corpus if item.fold != without_fold and item.person in self._people]
        channels = self._recipe.view.channels
        name = out.resolve().name
        where = f"{len(channels)} named channels" if channels else "any electrodes"
        summary = f"finds seizure patterns on {where}, with {CLASSIFIERS[self._recipe.classifier].title}"
        is_like_default = (self._recipe.classifier, self._recipe.view) == (Recipe.classifier, Recipe.view)
        manifest = {
            "name": name,
            "kind": KIND,
            "summary": summary,
            **self._recipe.view.computed.manifest,
            "channels": list(channels) if channels else "any",
            "thresholds": fitted.calibration.thresholds,
            "offsets": fitted.calibration.offsets,
            **({background.KEY: BACKGROUND_OFFSETS._asdict()} if is_like_default else {}),
            "limits": SEIZURE_MODEL_LIMITS,
            "trained_on": {
                "sources": sorted({item.source for item in used}),
                "seizures": sum(len(item.seizures) for item in used),
                "people": len({item.person for item in used}),
                "people_by_source": _people_by_source(used),
                "classifier": self._recipe.classifier,
                "seed": self._recipe.seed,
            },
        }
        write_folder(out, manifest, fitted.graphs, card or _card(name, summary, used, fitted, sham_shares))
        return load_model(out)


def _people_by_source(used: Sequence[Labelled]) -> dict[str, str]:
    sources = sorted({item.source for item in used})
    return {source: ", ".join(sorted({item.person for item in used if item.source == source})) for source in sources}


def _card(name: str, summary: str, used: Sequence[Labelled], fitted: Fitted, sham_shares: Mapping[str, float]) -> str:
    seizures = sum(len(item.seizures) for item in used)
    people = len({item.person for item in used})
    lines = [f"# {name}", "", f"It {summary}. Trained on {seizures} seizures and the EEG of {people} people.", ""]
    if fitted.held_out:
        lines += [
            "On composed training scenes of people whom the classifier had not seen:",
            "",
            "| Sensitivity | Seizures caught | Shams alarmed |",
            "|---|---|---|",
            *(
                f"| {level} | {share:.0%} | {sham_shares[level]:.0%} |"
                for level, share in fitted.calibration.caught.items()
            ),
            "",
            "The thresholds were set on those shams. Score it on other people with `ictalog-train evaluate`.",
        ]
    else:
        lines.append(
            "Too few people had seizures to leave any out, so its accuracy is unknown and its thresholds are a guess."
        )
    lines += [
        "",
        *(f"- {limit}" for limit in SEIZURE_MODEL_LIMITS),
        "",
        DISCLAIMER,
        "",
        credits_for({item.source for item in used}),
    ]
    return "\n".join(lines).rstrip() + "\n"
