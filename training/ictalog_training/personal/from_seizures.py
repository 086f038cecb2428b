"""Fits a personal classifier beside the general one, and checks it on clips that it has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ictalog.detection.model import PERSONAL_GRAPH, SeizureModel, probabilities
from ictalog.errors import IctalogError
from ictalog.inference.folder import MAIN_GRAPH
from ictalog.inference.graph import Graph
from ictalog.language import phrase
from ictalog_training.fitting.classifiers import fit_network
from ictalog_training.fitting.export import export_classifier
from ictalog_training.fitting.sampling import draw
from ictalog_training.personal.clips import FALSE_ALARM, ORDINARY, SEIZURE, Clip, Outcome, compare
from ictalog_training.scenes.compose import Kind, compose, untouched
from ictalog_training.scenes.examples import Example, View, example_of
from ictalog_training.scenes.pieces import Piece, cut
from ictalog_training.scenes.stock import Stock

_SCENES = 160
_LEAST_SCENES_A_GROUP = 12
# A false alarm is a few seconds of one clip, and must be drawn often enough to be learnt.
_CALM_DRAWS = 8
_MOST_ROWS = 40_000
_MOST_GROUPS = 8
# Every clip is checked, but only the newest of each kind are held in memory to learn from.
_MOST_LEARNT_A_KIND = 40


@dataclass(frozen=True, eq=False)
class Group:
    """Clips that are left out together, and the pieces that may be learnt from when they are not."""

    clips: list[Clip]
    pieces: list[Piece]


def groups_of(clips: Sequence[Clip]) -> list[Group]:
    """The diary's clips of each kind, dealt out evenly."""
    groups = [Group([], []) for _ in range(min(_MOST_GROUPS, sum(clip.kind == SEIZURE for clip in clips)))]
    for kind in (SEIZURE, FALSE_ALARM, ORDINARY):
        for number, clip in enumerate(clip for clip in clips if clip.kind == kind):
            group = groups[number % len(groups)]
            group.clips.append(clip)
            if clip.labelled and number < _MOST_LEARNT_A_KIND:
                group.pieces.extend(cut(clip.labelled))
    return groups


class SeizureTuner:
    def __init__(self, base: SeizureModel, groups: Sequence[Group], seed: int) -> None:
        self._base = base
        self._groups = _with_calm(groups)
        self._seed = seed
        if sum(any(piece.onset_s is not None for piece in group.pieces) for group in self._groups) < 2:
            raise IctalogError(
                phrase("Two confirmed seizures need the EEG from before them too. Try again when there are more.")
            )
        self._examples = [self._examples_of(number) for number in range(len(self._groups))]

    def left_out(self, sensitivity: str) -> Iterator[Outcome]:
        for number, group in enumerate(self._groups):
            tuned = self.with_graph(self.fit(without=number))
            for clip in group.clips:
                yield compare(clip, self._base, tuned, sensitivity)

    def fit(self, without: int | None = None) -> bytes:
        examples = [example for number, own in enumerate(self._examples) if number != without for example in own]
        shown = [probabilities(self._base.folder.graphs[MAIN_GRAPH], example.rows) for example in examples]
        rows, labels = draw(examples, _MOST_ROWS, np.random.default_rng(self._seed), shown)
        if not labels.any():
            raise IctalogError(phrase("The confirmed seizures have no usable EEG, so there is nothing to learn from."))
        return export_classifier(fit_network(rows, labels, self._seed, (24,), alpha=1, steps=450), rows[:500])

    def with_graph(self, onnx: bytes) -> SeizureModel:
        graphs = {**self._base.folder.graphs, PERSONAL_GRAPH: Graph(onnx)}
        return replace(self._base, folder=replace(self._base.folder, graphs=graphs))

    def _examples_of(self, number: int) -> list[Example]:
        pieces = self._groups[number].pieces
        features = self._base.feature_set
        view = View(features.name, self._base.channels, features.version)
        # A wearer's seizures keep to their side.
        stock = Stock(pieces, mirror=False)
        rng = np.random.default_rng([self._seed, number])
        count = max(_LEAST_SCENES_A_GROUP, _SCENES // len(self._groups))
        scenes = [compose(stock, rng, view.sites or pieces[0].sites) for _ in range(count)]
        # The general classifier already speaks for seizures that this wearer has not had.
        composed = [example_of(scene, number, view) for scene in scenes if scene.kind != Kind.SIMULATED]
        calm = [untouched(piece) for piece in pieces if piece.onset_s is None]
        return composed + [example_of(scene, number, view) for scene in calm] * _CALM_DRAWS


def _with_calm(groups: Sequence[Group]) -> list[Group]:
    """A scene needs seizure-free EEG for its lead-in, so a group with none joins one that has some."""
    calm = [group for group in groups if any(piece.onset_s is None for piece in group.pieces)]
    for number, group in enumerate(group for group in groups if calm and group not in list(calm)):
        host = calm[number % len(calm)]
        host.clips.extend(group.clips)
        host.pieces.extend(group.pieces)
    return calm
