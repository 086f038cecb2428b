"""The model's card, and the caution that goes with each of its labels."""

from collections.abc import Mapping, Sequence
from typing import Any

from ictalog.analysis.histogram.familiarity import Equipment
from ictalog.wording import DISCLAIMER
from ictalog_training.histogram.labels import SEIZURE

_NOT_ENCEPHALOPATHY = """\
**It is not an encephalopathy model.** The method (Nishiyama, Usui, Iwai, Oguri and Maegaki) was made to recognise an
acute encephalopathy of children. Their recordings are not public, and ictalog has no others with that diagnosis, so
no such model can be trained, checked or shipped. A clinic can train its own with `ictalog-train histogram`.

**It is not the seizure detector**: use `ictalog detect` for that. It gives one label to a whole stretch. Its
background is what was not marked as seizure in the same sources, including the minutes just after a seizure."""


def caution(name: str, stage: Mapping[str, Any], warnings: Sequence[str]) -> str:
    score = stage["score"]
    text = (
        f"On people it never saw, {name} had a balanced accuracy of {score['balanced_accuracy']:.2f} (chance is 0.50) "
        f"and labelled {score['correct']} of {score['examples']} stretches rightly. Its label is not a diagnosis."
    )
    if warnings:
        text += " Its classes were recorded differently, so it may have learnt that instead. Its card says how."
    if stage["positive"] == SEIZURE:
        text += " It does not rule a seizure in or out, and it is not an encephalopathy model."
    return text


def describe(stage: Mapping[str, Any]) -> str:
    score = stage["score"]
    low, high = score["interval_95"]
    return (
        f"{stage['positive']} against {stage['negative']}: balanced accuracy {score['balanced_accuracy']:.2f} "
        f"(95% interval {low:.2f} to {high:.2f}), sensitivity {score['sensitivity']:.2f}, "
        f"specificity {score['specificity']:.2f}; {score['correct']} of {score['examples']} stretches right, "
        f"from {score['people']} people; it could not tell for {stage['not_told']}"
    )


def describe_check(check: Mapping[str, Any]) -> str:
    return (
        f"{check['source']}, not trained on: {check['positive']} of {check['people']} called seizure; "
        f"it could not tell for {check['people'] - check['answered']}"
    )


def _snippets(stage: Mapping[str, Any]) -> str:
    return " and ".join(f"{each:g}" for each in (stage["sampling"]["snippet_s"], stage["second_snippet_s"]) if each)


def card(manifest: Mapping[str, Any], credits: Sequence[str]) -> str:
    stages = manifest["stages"]
    parts = [f"# {manifest['name']}", f"It {manifest['summary']}, with a linear SVM. {DISCLAIMER}"]
    if stages[0]["positive"] == SEIZURE:
        parts.append(_NOT_ENCEPHALOPATHY)
    parts += [
        "## Measured score",
        "Each person was scored by an SVM fitted without them, and counts once in each class. Chance is 0.50.\n"
        "The interval comes from resampling people. An answer of 'could not tell' counts as wrong.",
        "\n".join(
            f"- {describe(stage)}. Histogram `{stage['feature']}`, {stage['sampling']['bins']} bins, "
            f"snippets of {_snippets(stage)} s, "
            f"channels {'made bipolar' if manifest['bipolar'] else 'as recorded'}."
            for stage in stages
        ),
    ]
    if len(stages) > 1:
        parts.append(
            "The second stage was scored on those who truly have the condition: the first's errors add to its."
        )
    if checks := manifest["checks"]:
        parts.append("On seizure-free recordings from other equipment, one for each person:")
        parts.append("\n".join(f"- {describe_check(check)}." for check in checks))
    parts += [f"**Warning:** {warning}" for warning in manifest["warnings"]]
    parts += [
        "## Equipment",
        "It answers only for these channels, or at least three quarters of them, and for a histogram like its own.",
        "\n".join(f"- {Equipment(**each)}" for each in manifest["equipment"]),
    ]
    parts += ["## Data", f"Trained on: {', '.join(manifest['trained_on']['sources'])}.", *credits]
    return "\n\n".join(parts) + "\n"
