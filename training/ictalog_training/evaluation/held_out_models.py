"""Finds, for each recording, a model that has never seen its person."""

from collections.abc import Sequence
from pathlib import Path

from ictalog.detection.model import SeizureModel, load_model
from ictalog.errors import IctalogError
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.feedback import note
from ictalog_training.fitting.model_writing import ModelMaker, Recipe

_LEAD_NEEDED_S = 10


def pair_with_models(
    corpus: Sequence[Labelled], model: str | None, scratch: Path, scenes: int | None
) -> list[tuple[Labelled, Path]]:
    folds = sorted({item.fold for item in corpus})
    models = {fold: load_model((model or "default").replace("{fold}", str(fold))) for fold in folds}
    new = [item for item in corpus if not _has_seen(models[item.fold], item)]
    if not new and model:
        raise IctalogError(
            f"'{model}' was trained on everyone in this corpus, so its scores would mean nothing. "
            "Give other people's recordings, or leave out --model to train a model without each fold."
        )
    if not new:
        note("The default model has seen everyone here, so a model is trained without each fold.")
        maker = ModelMaker(corpus, Recipe(scenes_a_patient=scenes))
        models = {fold: maker.write(scratch / f"without-fold-{fold}", fold) for fold in folds}
        new = list(corpus)
    if seen := sorted({item.person for item in corpus} - {item.person for item in new}):
        note(f"Left out, because the model was trained on them: {', '.join(seen)}.")
    if sudden := sum(seizure.onset_s < _LEAD_NEEDED_S for item in new for seizure in item.seizures):
        note(f"{sudden} seizures start with their file, so the detector has no baseline to compare them with.")
    return [(item, models[item.fold].folder.path) for item in new]


def _has_seen(model: SeizureModel, item: Labelled) -> bool:
    trained_on = model.folder.manifest.get("trained_on")
    by_source = trained_on.get("people_by_source", {}) if isinstance(trained_on, dict) else {}
    # Names such as sub-01 recur in every data set. Others are matched even if their folder was renamed.
    sources = [item.source] if item.person.startswith("sub-") or item.person.isdigit() else list(by_source)
    return any(item.person in by_source.get(source, "").split(", ") for source in sources)
