"""Tunes a model in the way that the diary allows, and decides whether the result is safe to use."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec

from ictalog.detection.model import SeizureModel
from ictalog.errors import IctalogError
from ictalog.language import Phrase, listed, phrase, sentences
from ictalog_training.feedback import note, progress
from ictalog_training.personal.clips import ADDED_SEIZURE, FALSE_ALARM, SEIZURE, Clip, Outcome, compare
from ictalog_training.personal.from_false_alarms import FalseAlarmTuner, too_little_quiet_eeg

_LEAST_ADDED_CAUGHT = 15
_MOST_ADDED_LOST = 0.05


@dataclass(frozen=True, eq=False)
class Tuning:
    model: SeizureModel
    classifier: bytes | None
    """The graph of the personal classifier, if one was fitted."""
    unseen: list[Outcome]
    """Before and after, on clips that were left out of the tuning."""
    refusal: Phrase | None
    """Why it must not be installed."""


def can_fit_classifier() -> bool:
    return all(find_spec(name) for name in ("sklearn", "skl2onnx"))


def tune(
    base: SeizureModel,
    clips: Sequence[Clip],
    in_use: SeizureModel | None,
    sensitivity: str,
    seed: int = 0,
    *,
    may_fit_classifier: bool = True,
) -> Tuning:
    """`in_use` is the personal model that this one would replace."""
    seizures = [clip for clip in clips if clip.kind == SEIZURE]
    classifier: bytes | None = None
    if len(seizures) >= 2 and may_fit_classifier and can_fit_classifier():
        from ictalog_training.personal.from_seizures import SeizureTuner, groups_of

        tuner = SeizureTuner(base, groups_of(clips), seed)
        unseen = list(progress(tuner.left_out(sensitivity), "Checking on clips left out", len(clips)))
        classifier = tuner.fit()
        model = tuner.with_graph(classifier)
        refusal = _if_noisier(unseen)
    elif any(clip.kind == FALSE_ALARM for clip in clips):
        if len(seizures) >= 2:
            note("Only the false alarms are learnt from. To learn the wearer's seizures too, add the 'train' extra.")
        rememberer = FalseAlarmTuner(base, clips, seed)
        model = rememberer.fit()
        if not model.memory:
            raise IctalogError(
                phrase("These false alarms no longer mislead the detector, so there is nothing to learn.")
            )
        unseen = rememberer.left_out(sensitivity) + rememberer.on_added_seizures(model, sensitivity)
        refusal = _if_deaf(unseen)
    elif len(seizures) >= 2:
        raise IctalogError(
            phrase("This computer can learn only from false alarms. Mark one in the diary, and try again.")
        )
    else:
        raise IctalogError(
            phrase("Tuning needs the EEG of a false alarm, or of two confirmed seizures. Mark them in the diary first.")
        )
    final = [compare(clip, old, model, sensitivity) for clip in seizures for old in (base, in_use) if old]
    if refusal := _if_seizure_lost([*unseen, *final]) or refusal:
        remedy = phrase(
            "Nothing was changed. Check the answers and times in the diary, or try again when it holds more."
        )
        refusal = sentences(refusal, remedy)
    return Tuning(model, classifier, unseen, refusal)


def _if_seizure_lost(outcomes: Sequence[Outcome]) -> Phrase | None:
    lost = sorted({outcome.name for outcome in outcomes if outcome.kind == SEIZURE and outcome.change < 0})
    return phrase("The tuned model misses the confirmed seizure of {times}.", times=listed(lost)) if lost else None


def _if_noisier(outcomes: Sequence[Outcome]) -> Phrase | None:
    gained = sum(outcome.change if outcome.kind == SEIZURE else -outcome.change for outcome in outcomes)
    return phrase("The tuned model adds more false alarms than it catches further seizures.") if gained < 0 else None


def _if_deaf(outcomes: Sequence[Outcome]) -> Phrase | None:
    caught = [outcome for outcome in outcomes if outcome.kind == ADDED_SEIZURE and outcome.before_s is not None]
    if len(caught) < _LEAST_ADDED_CAUGHT:
        raise too_little_quiet_eeg()
    lost = sum(outcome.after_s is None for outcome in caught)
    if lost <= _MOST_ADDED_LOST * len(caught):
        return None
    return phrase(
        "The tuned model misses {lost} of {caught} simulated seizures that are caught now.",
        lost=lost,
        caught=len(caught),
    )
