"""A folder of one or two linear SVMs over the histogram."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ictalog.analysis.histogram.counting import Counts, Sampling, count
from ictalog.analysis.histogram.familiarity import Equipment, Familiar
from ictalog.analysis.signal import Excerpt
from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.errors import IctalogError
from ictalog.inference.folder import open_folder, refusal
from ictalog.inference.graph import Graph

KIND = "histogram"
COMPATIBILITY = {"feature_set": "correlation-histogram", "rate_hz": RATE_HZ, "channels": "any"}
# Version 1 gives the SVM the shares, and does not say what it was trained on. Version 2 gives it their roots.
FEATURE_VERSION = 2
FEATURES = ("within", "between", "combined")


class Answer(NamedTuple):
    label: str | None
    score: float | None
    doubt: str = ""
    """Why there is no label."""


def roots_of(counts: Sequence[Counts], feature: str, without: frozenset[int] = frozenset()) -> Floats | None:
    """The roots of the shares, for each length of snippet in turn. None without enough clean signal."""
    shares = [each.shares(without) for each in counts]
    return np.sqrt(np.concatenate([each[feature] for each in shares])) if all(feature in s for s in shares) else None


@dataclass(frozen=True, eq=False)
class Stage:
    graph: Graph
    samplings: tuple[Sampling, ...]
    feature: str
    negative: str
    positive: str
    familiar: Familiar | None
    """None in version 1."""

    def classify(self, eeg: Excerpt) -> Answer:
        """The score is the logistic of the SVM's margin."""
        roots = roots_of([count(eeg, sampling) for sampling in self.samplings], self.feature)
        if roots is None:
            return Answer(None, None, "there is too little clean signal")
        if self.familiar and not self.familiar.knows(roots):
            return Answer(None, None, "this histogram is unlike any that it was trained on")
        score = float(self.graph.run((roots if self.familiar else roots**2)[None])[0, 1])
        return Answer(self.positive if score > 0.5 else self.negative, round(score, 4))


@dataclass(frozen=True, eq=False)
class HistogramModel:
    """A second stage judges only what the first calls positive."""

    name: str
    stages: tuple[Stage, ...]
    bipolar: bool
    caution: str
    equipment: tuple[Equipment, ...]
    """Empty in version 1."""


def load_histogram_model(model: str | os.PathLike[str] | HistogramModel) -> HistogramModel:
    if isinstance(model, HistogramModel):
        return model
    folder = open_folder(model, KIND)
    manifest = folder.manifest
    version = folder.manifest.get("feature_version")
    for key, expected in COMPATIBILITY.items():
        if manifest.get(key) != expected:
            raise refusal(folder.path, f"its {key} is {manifest.get(key)!r}, not {expected!r}")
    if version not in (1, FEATURE_VERSION):
        raise refusal(folder.path, f"its feature_version is {version!r}, not 1 or {FEATURE_VERSION}")
    try:
        first, *later = (_stage(entry, folder.graphs[entry["graph"]], version) for entry in manifest["stages"])
        equipment = () if version == 1 else tuple(map(_equipment, manifest["equipment"]))
    except (KeyError, TypeError, ValueError, IctalogError) as error:
        raise refusal(folder.path, "its stages are damaged, or do not match its ONNX files") from error
    bipolar = bool(manifest.get("bipolar"))
    caution = str(manifest.get("caution", ""))
    return HistogramModel(folder.name, (first, *later), bipolar, caution, equipment)


def _equipment(entry: dict[str, Any]) -> Equipment:
    return Equipment(tuple(map(str, entry["channels"])), None if entry["rate_hz"] is None else float(entry["rate_hz"]))


def _stage(entry: dict[str, Any], graph: Graph, version: int) -> Stage:
    samplings = [Sampling(**entry["sampling"])]
    feature = entry["feature"]
    familiar = None
    if version > 1:
        if entry["second_snippet_s"]:
            samplings.append(replace(samplings[0], snippet_s=entry["second_snippet_s"]))
        centres = np.array(entry["familiar"]["centres"], float)
        if centres.shape[1:] != (graph.feature_count,):
            raise ValueError(centres.shape)
        familiar = Familiar(centres, float(entry["familiar"]["radius"]))
    width = len(samplings) * samplings[0].bins * (1 + (feature == "combined"))
    if feature not in FEATURES or graph.feature_count != width:
        raise ValueError(feature)
    return Stage(graph, tuple(samplings), feature, str(entry["negative"]), str(entry["positive"]), familiar)
