"""Fits both stages of a seizure model, and sets its thresholds, on any choice of folds."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.detection.model import POOLING_GRAPH, probabilities
from ictalog.detection.pooling import Pooler, evidence
from ictalog.errors import IctalogError
from ictalog.inference.folder import MAIN_GRAPH
from ictalog.inference.graph import Graph
from ictalog_training.feedback import progress
from ictalog_training.fitting.calibration import Calibration, calibrate
from ictalog_training.fitting.classifiers import CLASSIFIERS, fit_network
from ictalog_training.fitting.export import export_classifier
from ictalog_training.fitting.sampling import FILLED_S, draw
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import Example

_CHECKED_ROWS = 2000
_EARLY_S = 20


@dataclass(frozen=True, eq=False)
class Fitted:
    graphs: dict[str, bytes]
    calibration: Calibration
    held_out: bool
    """Whether the calibration is that of people whom the classifier had not seen."""


def _fit_rough(rows: Floats, labels: Bools, seed: int) -> Any:
    """Good enough to tell which derivations show a seizure."""
    return fit_network(rows, labels, seed, (32,), steps=900)


class Trainer:
    """Remembers its classifiers, since models that leave out different folds need many of the same."""

    def __init__(self, examples: Sequence[Example], classifier: str, any_montage: bool, seed: int) -> None:
        self._examples, self._classifier, self._seed = examples, CLASSIFIERS[classifier], seed
        self._refine, self._any_montage = classifier == "network", any_montage
        self._fitted: dict[frozenset[int], bytes] = {}
        self.folds = frozenset(example.fold for example in examples)

    def fit(self, without: Collection[int] = ()) -> Fitted:
        folds = self.folds - set(without)
        with_seizures = {e.fold for e in self._examples if e.kind == Kind.SEIZURE} & folds
        if not with_seizures:
            raise IctalogError("There is no seizure to learn from. Check the corpus's TSV files and its channels.")
        # The second stage and the thresholds must see how the first does on people whom it has not seen.
        held_out = len(with_seizures) > 1
        examples, pooled = [], []
        for fold in progress(sorted(folds), "Fitting"):
            graph = Graph(self._first_stage(folds - {fold} if held_out else folds))
            for example in self._of({fold}):
                examples.append(example)
                pooled.append(
                    Pooler().push(evidence(probabilities(graph, example.rows), example.usable), example.usable)
                )
        pooling = self._second_stage(examples, pooled)
        graph = Graph(pooling)
        peaks = [
            (graph.run(rows)[:, 1] * example.usable.any(axis=1))[example.into_s > 0].max(initial=0)
            for example, rows in zip(examples, pooled, strict=True)
        ]
        graphs = {MAIN_GRAPH: self._first_stage(folds), POOLING_GRAPH: pooling}
        return Fitted(graphs, calibrate(examples, np.array(peaks), self._any_montage), held_out)

    def _of(self, folds: Collection[int]) -> list[Example]:
        return [example for example in self._examples if example.fold in folds]

    def _first_stage(self, folds: frozenset[int]) -> bytes:
        if folds not in self._fitted:
            examples, shown = self._of(folds), None
            if self._refine:
                rough = Graph(self._classify(examples, None, _fit_rough))
                shown = [probabilities(rough, example.rows) for example in examples]
            self._fitted[folds] = self._classify(examples, shown, self._classifier.fit)
        return self._fitted[folds]

    def _classify(
        self, examples: list[Example], shown: list[Floats] | None, fit: Callable[[Floats, Bools, int], Any]
    ) -> bytes:
        rows, labels = draw(examples, self._classifier.most_rows, np.random.default_rng(self._seed), shown)
        if labels.all() or not labels.any():
            raise IctalogError("The corpus needs usable seizures and usable seizure-free EEG. Check its TSV files.")
        return export_classifier(fit(rows, labels, self._seed), rows[:_CHECKED_ROWS])

    def _second_stage(self, examples: list[Example], pooled: list[Floats]) -> bytes:
        rows, labels = [], []
        for example, scene_rows in zip(examples, pooled, strict=True):
            into_s = example.into_s
            kept = example.usable.any(axis=1) & (into_s > -8)
            if example.has_seizure:
                # The later seconds are thinned, so that it learns to decide early.
                kept &= (into_s <= 0) | ((into_s > FILLED_S) & ((into_s < _EARLY_S) | (into_s % 3 == 0)))
            rows.append(scene_rows[kept])
            labels.append((into_s[kept] > 0) & example.has_seizure)
        all_rows = np.concatenate(rows)
        network = fit_network(all_rows, np.concatenate(labels), self._seed, (16,), alpha=0.02, steps=1500)
        return export_classifier(network, all_rows[:: 1 + len(all_rows) // _CHECKED_ROWS])
