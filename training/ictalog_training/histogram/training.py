"""From labelled recordings to a model folder."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ictalog.analysis.histogram import STRETCH_S
from ictalog.analysis.histogram.counting import Sampling
from ictalog.analysis.histogram.familiarity import Equipment, Familiar
from ictalog.analysis.histogram.model import COMPATIBILITY, FEATURE_VERSION, KIND, roots_of
from ictalog.arrays import Floats
from ictalog.errors import IctalogError
from ictalog.inference.folder import MAIN_GRAPH, write_folder
from ictalog.recordings.reader import read
from ictalog_training.histogram import card, svm
from ictalog_training.histogram.confounds import confounds
from ictalog_training.histogram.familiar import familiar
from ictalog_training.histogram.labels import SEIZURE, Label, read_seizure_corpus, read_table
from ictalog_training.histogram.tasks import Example, Reader, Task, choose_classes, count_each, load_example, make_task
from ictalog_training.parallel import parallel_map

_GRAPHS = {"condition": MAIN_GRAPH, "outcome": "outcome.onnx"}


@dataclass(frozen=True, kw_only=True)
class Plan:
    sampling: Sampling
    feature: str = "combined"
    duration_s: float = STRETCH_S
    bipolar: bool = False
    any_rate: bool = False
    second_snippet_s: float | None = None
    positive: str | None = None
    positive_outcome: str | None = None
    outcome_snippet_s: float = 1.0
    study: Path | None = None
    drops: Sequence[Sequence[str]] = ()
    credits: Sequence[str] = ()


def train(source: Path, out: Path, plan: Plan, reader: Reader = read) -> dict[str, Any]:
    """Write the model, and the study if the plan asks for one. Returns what was measured."""
    labels, others = read_seizure_corpus(source) if source.is_dir() else (read_table(source), [])
    for folder in filter(None, (out, plan.study)):
        folder.mkdir(parents=True, exist_ok=True)
    tasks = _tasks(labels, plan, reader)
    fitted = [svm.fit(task.rows, task.truth, task.people) for task in tasks]
    known = [familiar(task.rows, task.people) for task in tasks]
    stages = [_stage(task, plan) for task in tasks]
    first = tasks[0]
    name = out.resolve().name
    equipment = _equipment(first.examples, plan)
    checks = _checks(_examples(others, plan, reader) if others else [], first, fitted[0], known[0], equipment)
    warnings = [warning for task in tasks for warning in confounds(task)]
    manifest = {
        "name": name,
        "kind": KIND,
        "summary": f"tells {first.positive} from {first.negative} by the correlation histogram",
        **COMPATIBILITY,
        "feature_version": FEATURE_VERSION,
        "window_s": plan.duration_s,
        "bipolar": plan.bipolar,
        "equipment": [asdict(each) for each in equipment],
        "stages": [
            stage | {"familiar": {"radius": each.radius, "centres": each.centres.tolist()}}
            for stage, each in zip(stages, known, strict=True)
        ],
        "checks": checks,
        "warnings": warnings,
        "caution": card.caution(name, stages[0], warnings),
        "trained_on": {"sources": sorted({label.source for label in labels}), "people": len(set(first.people))},
    }
    graphs = {_GRAPHS[task.name]: svm.export(each, task.rows) for task, each in zip(tasks, fitted, strict=True)}
    write_folder(out, manifest, graphs, card.card(manifest, plan.credits))
    left_out = dict.fromkeys(str(example.label.path) for task in tasks for example in task.left_out)
    measured = {"model": str(out), "stages": stages, "checks": checks, "left_out": list(left_out), "warnings": warnings}
    if plan.study:
        from ictalog_training.histogram.study import study

        for stage, task, each in zip(stages, tasks, fitted, strict=True):
            stage |= study(task, each[-1].coef_[0], plan.drops, plan.study)
        (plan.study / "study.json").write_text(json.dumps(measured, indent=2) + "\n", encoding="utf-8")
    return measured


def _examples(labels: Sequence[Label], plan: Plan, reader: Reader) -> list[Example]:
    limit_uv = plan.sampling.limit_uv
    load = partial(load_example, read=reader, duration_s=plan.duration_s, limit_uv=limit_uv, bipolar=plan.bipolar)
    return parallel_map(load, labels, "Reading")


def _tasks(labels: Sequence[Label], plan: Plan, reader: Reader) -> list[Task]:
    # The labels are checked in full before any recording is read.
    has_seizures = any(label.condition.casefold() == SEIZURE for label in labels)
    classes = choose_classes(labels, "condition", plan.positive or (SEIZURE if has_seizures else None), "--positive")
    followed = [label for label in labels if label.condition == classes[1] and label.outcome]
    if plan.positive_outcome and not followed:
        raise IctalogError(f"No {classes[1]} recording has an outcome. Fill in the table's 'outcome' column.")
    outcomes = choose_classes(followed, "outcome", plan.positive_outcome, "--positive-outcome") if followed else None
    examples = _examples(labels, plan, reader)
    second = [replace(plan.sampling, snippet_s=plan.second_snippet_s)] if plan.second_snippet_s else []
    tasks = [make_task(examples, "condition", classes, plan.feature, (plan.sampling, *second))]
    if outcomes:
        sampling = replace(plan.sampling, snippet_s=plan.outcome_snippet_s)
        tasks.append(
            make_task([e for e in examples if e.label in followed], "outcome", outcomes, plan.feature, (sampling,))
        )
    return tasks


def _equipment(examples: Sequence[Example], plan: Plan) -> list[Equipment]:
    used = (replace(each.equipment, rate_hz=None) if plan.any_rate else each.equipment for each in examples)
    return list(dict.fromkeys(used))


def _as_answered(task: Task, plan: Plan) -> Floats:
    """The rows, with NaN where a model trained without that person would not have answered."""
    rows = task.rows
    people = np.array(task.people)
    answered = rows.copy()
    for person in set(task.people):
        others = np.flatnonzero(people != person)
        histograms = familiar(rows[others], people[others].tolist())
        equipment = _equipment([task.examples[index] for index in others], plan)
        for index in np.flatnonzero(people == person):
            if not (any(map(task.examples[index].equipment.is_like, equipment)) and histograms.knows(rows[index])):
                answered[index] = np.nan
    return answered


def _stage(task: Task, plan: Plan) -> dict[str, Any]:
    answered = _as_answered(task, plan)
    return {
        "name": task.name,
        "graph": _GRAPHS[task.name],
        "negative": task.negative,
        "positive": task.positive,
        "feature": task.feature,
        "sampling": asdict(task.sampling),
        "second_snippet_s": task.samplings[1].snippet_s if len(task.samplings) > 1 else None,
        "score": asdict(svm.leave_one_out(task.rows, task.truth, task.people, answered)),
        "not_told": int(np.isnan(answered).any(axis=1).sum()),
    }


def _checks(
    examples: Sequence[Example], task: Task, fitted: Any, histograms: Familiar, equipment: Sequence[Equipment]
) -> list[dict[str, Any]]:
    """For each source that was not trained on: how many got an answer, and how many the positive label."""
    tallies = defaultdict[str, Counter[str]](lambda: Counter(people=0, answered=0, positive=0))
    for example in examples:
        tally = tallies[example.label.source]
        tally["people"] += 1
        if any(map(example.equipment.is_like, equipment)):
            roots = roots_of(count_each(example.eeg, task.samplings), task.feature)
            if roots is not None and histograms.knows(roots):
                tally.update(answered=1, positive=int(fitted.predict(roots[None])[0]))
    return [{"source": name, **tally} for name, tally in sorted(tallies.items())]
