"""A seizure model, checked against the features that this runtime computes."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import parse_label
from ictalog.detection import background
from ictalog.detection.background import BackgroundOffsets
from ictalog.detection.false_alarm_memory import FalseAlarmMemory, read_memory
from ictalog.detection.features.sets import FeatureSet, feature_set_of
from ictalog.detection.features.stream import Features
from ictalog.detection.pooling import POOLED_COUNT, evidence, raised, shifted
from ictalog.errors import IctalogError
from ictalog.inference.folder import MAIN_GRAPH, ModelFolder, open_folder, refusal
from ictalog.inference.graph import Graph

KIND = "seizure"
POOLING_GRAPH = "pooling.onnx"
PERSONAL_GRAPH = "personal.onnx"
SENSITIVITIES = ("low", "normal", "high")


@dataclass(frozen=True, eq=False)
class SeizureModel:
    folder: ModelFolder
    feature_set: FeatureSet
    channels: tuple[str, ...] | None
    """The derivations that it needs, or None if it takes any."""
    thresholds: dict[str, float]
    offsets: list[list[float]]
    memory: FalseAlarmMemory | None = None
    background_offsets: BackgroundOffsets | None = None

    @property
    def name(self) -> str:
        return self.folder.name

    def threshold(self, sensitivity: str) -> float:
        if sensitivity not in SENSITIVITIES:
            raise IctalogError(f"The sensitivity '{sensitivity}' is unknown. Use low, normal or high.")
        return self.thresholds[sensitivity]

    def weigh(self, features: Features) -> Floats:
        """The evidence in each derivation and second. A personal graph has as much say as the general one."""
        graphs = [self.folder.graphs[name] for name in (MAIN_GRAPH, PERSONAL_GRAPH) if name in self.folder.graphs]
        found = [evidence(probabilities(graph, features.rows), features.usable) for graph in graphs]
        mean = np.asarray(sum(found) / len(found))
        return self._finite(self.memory.lowered(mean, features.rows) if self.memory else mean)

    def score(self, pooled: Floats, features: Features) -> Floats:
        scores = self._finite(self.folder.graphs[POOLING_GRAPH].run(pooled)[:, 1])
        scores = shifted(scores, features.usable.sum(axis=1), self.offsets)
        if self.background_offsets and features.usual:
            return raised(scores, self.background_offsets.log_odds(*features.usual, features.usable))
        return scores

    def _finite(self, scores: Floats) -> Floats:
        """NaN reaches no threshold, so it would pass for calm."""
        if not np.isfinite(scores).all():
            raise refusal(self.folder.path, "it gives scores that are not numbers")
        return scores


def probabilities(graph: Graph, rows: Floats) -> Floats:
    """(seconds, derivations, features) to each window's probability of a seizure."""
    return graph.run(rows.reshape(-1, rows.shape[-1]))[:, 1].reshape(rows.shape[:-1])


def load_model(model: "str | os.PathLike[str] | SeizureModel") -> SeizureModel:
    if isinstance(model, SeizureModel):
        return model
    return _checked(open_folder(model, KIND))


def _checked(folder: ModelFolder) -> SeizureModel:
    manifest = folder.manifest
    feature_set = feature_set_of(manifest)
    if feature_set is None:
        raise refusal(folder.path, f"its feature_set {manifest.get('feature_set')!r} is unknown")
    for key, expected in feature_set.manifest.items():
        if key == "feature_names":
            # Models of the first release list none.
            if manifest.get(key, expected if feature_set.version == 1 else None) != expected:
                raise refusal(folder.path, "its feature_names are not those that this version computes")
        elif manifest.get(key) != expected:
            raise refusal(folder.path, f"its {key} is {manifest.get(key)!r}, not {expected!r}")
    channels = _channels(manifest.get("channels"), folder.path)
    if POOLING_GRAPH not in folder.graphs:
        raise refusal(folder.path, f"it lacks {POOLING_GRAPH}")
    for name, graph in folder.graphs.items():
        if graph.feature_count != (POOLED_COUNT if name == POOLING_GRAPH else feature_set.row_length(channels)):
            raise refusal(folder.path, f"{name} takes a different number of features")
    thresholds = manifest.get("thresholds")
    if not isinstance(thresholds, dict) or not all(
        isinstance(thresholds.get(name), float) and 0 < thresholds[name] < 1 for name in SENSITIVITIES
    ):
        raise refusal(folder.path, "its thresholds are not low, normal and high, each between 0 and 1")
    offsets = _offsets(manifest.get("offsets"), folder.path)
    memory = read_memory(folder, feature_set.row_length(channels))
    background_offsets = _background_offsets(manifest.get(background.KEY), folder.path)
    return SeizureModel(folder, feature_set, channels, thresholds, offsets, memory, background_offsets)


def _background_offsets(named: Any, path: Path) -> BackgroundOffsets | None:
    if named is None:
        return None
    with suppress(TypeError):
        offsets = BackgroundOffsets(**named)
        if all(0 <= log_odds < 5 for log_odds in offsets):
            return offsets
    raise refusal(path, f"its {background.KEY} are not small log odds for {' and '.join(BackgroundOffsets._fields)}")


def _offsets(listed: Any, path: Path) -> list[list[float]]:
    with suppress(TypeError, ValueError):
        offsets = sorted([float(count), float(log_odds)] for count, log_odds in listed)
        if offsets and all(count >= 0 and abs(log_odds) < 5 for count, log_odds in offsets):
            return offsets
    raise refusal(path, "its offsets are not pairs of a count and small log odds")


def _channels(listed: object, path: Path) -> tuple[str, ...] | None:
    if listed == "any":
        return None
    sites = [parse_label(str(name)) for name in listed] if isinstance(listed, list) else []
    if not sites or not all(sites):
        raise refusal(path, 'its channels are neither "any" nor a list of electrodes')
    return tuple(map(str, sites))
