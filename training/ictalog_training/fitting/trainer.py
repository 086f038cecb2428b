"""Fits both stages of a seizure model, and sets its thresholds, on any choice of folds."""

from collections.abc import Collection, Mapping, Sequence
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
from ictalog_training.fitting.calibration import SHAM_SHARES, Calibration, calibrate
from ictalog_training.fitting.classifiers import CLASSIFIERS, fit_network
from ictalog_training.fitting.export import export_classifier
from ictalog_training.fitting.sampling import draw
from ictalog_training.fitting.second_stage import fit_second_stage
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import Example

_CHECKED_ROWS = 2000


@dataclass(frozen=True, eq=False)
class Fitted:
    graphs: dict[str, bytes]
    calibration: Calibration
    held_out: bool
    """Whether the calibration is that of people whom the classifier had not seen."""


def _fit_rough(rows: Floats, labels: Bools, seed: int) -> Any:
    """Good enough to tell which derivations show a seizure."""
    return fit_network(rows, labels, seed, (32,), steps=600)


class Trainer:
    """Remembers its classifiers, since models that leave out different folds need many of the same."""

    def __init__(self, examples: Sequence[Example], classifier: str, any_montage: bool, seed: int) -> None:
        self._examples = examples
        self._classifier = CLASSIFIERS[classifier]
        self._seed = seed
        self._refine = self._classifier.refined
        self._any_montage = any_montage
        self._fitted: dict[frozenset[int], bytes] = {}
        self._windows: dict[int, tuple[Floats, Bools]] = {}
        self.folds = frozenset(example.fold for example in examples)

    def fit(self, without: Collection[int] = (), sham_shares: Mapping[str, float] = SHAM_SHARES) -> Fitted:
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
        pooling = fit_second_stage(examples, pooled, self._seed)
        graph = Graph(pooling)
        peaks = [
            (graph.run(rows)[:, 1] * example.usable.any(axis=1))[example.into_s > 0].max(initial=0)
            for example, rows in zip(examples, pooled, strict=True)
        ]
        graphs = {MAIN_GRAPH: self._first_stage(folds), POOLING_GRAPH: pooling}
        return Fitted(graphs, calibrate(examples, np.array(peaks), self._any_montage, sham_shares), held_out)

    def _of(self, folds: Collection[int]) -> list[Example]:
        return [example for example in self._examples if example.fold in folds]

    def _first_stage(self, folds: frozenset[int]) -> bytes:
        if folds not in self._fitted:
            drawn = [self._windows_of(fold) for fold in sorted(folds)]
            rows, labels = (np.concatenate(parts) for parts in zip(*drawn, strict=True))
            if labels.all() or not labels.any():
                raise IctalogError("The corpus needs usable seizures and usable seizure-free EEG. Check its TSV files.")
            kept = np.random.default_rng(self._seed).permutation(len(rows))[: self._classifier.most_rows]
            rows, labels = rows[kept], labels[kept]
            self._fitted[folds] = export_classifier(
                self._classifier.fit(rows, labels, self._seed), rows[:_CHECKED_ROWS]
            )
        return self._fitted[folds]

    def _windows_of(self, fold: int) -> tuple[Floats, Bools]:
        """Drawn from this fold alone, so that they serve every model that may see it."""
        if fold not in self._windows:
            examples = self._of({fold})
            rng = np.random.default_rng([self._seed, fold])
            rows, labels = draw(examples, self._classifier.most_rows, rng)
            if self._refine and labels.any() and not labels.all():
                rough = Graph(export_classifier(_fit_rough(rows, labels, self._seed), rows[:_CHECKED_ROWS]))
                shown = [probabilities(rough, example.rows) for example in examples]
                rows, labels = draw(examples, self._classifier.most_rows, rng, shown)
            self._windows[fold] = rows, labels
        return self._windows[fold]
