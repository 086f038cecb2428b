"""Scenes as the runtime sees them: features, and when the event begins."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

import joblib
import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.conditioner import Conditioner
from ictalog.conditioning.electrodes import Site, parse_label
from ictalog.detection.features.sets import FEATURE_SETS, FeatureSet, feature_set_of
from ictalog.detection.features.stream import Features
from ictalog.recordings.recording import Recording
from ictalog_training.cache import cached, code_digest
from ictalog_training.parallel import parallel_map
from ictalog_training.scenes.compose import SEIZURE_KINDS, Kind, Scene, compose, untouched
from ictalog_training.scenes.pieces import Piece
from ictalog_training.scenes.stock import Stock
from ictalog_training.scenes.transfer import determines

_SCENES_A_JOB = 100
_LEAD_KEPT_S = 26
_HUGE_UV = 280
_cached_montage = lru_cache(maxsize=64)(FeatureSet.montage)


@dataclass(frozen=True)
class View:
    """Which features are computed, and on which derivations; None is any."""

    feature_set: str = "spectral"
    channels: tuple[str, ...] | None = None
    feature_version: int | None = None
    """None is the newest."""

    @property
    def computed(self) -> FeatureSet:
        named = feature_set_of({"feature_set": self.feature_set, "feature_version": self.feature_version})
        return named or FEATURE_SETS[self.feature_set]

    @property
    def sites(self) -> tuple[Site, ...] | None:
        return tuple(filter(None, map(parse_label, self.channels))) if self.channels else None

    def features(self, recording: Recording) -> Features:
        stream = self.computed.stream(_cached_montage(self.computed, tuple(recording.labels), self.channels))
        conditioner = Conditioner(len(recording.labels), recording.rate_hz)
        batches = [
            stream.push(seconds)
            for block in recording.blocks()
            for seconds in conditioner.push(block.uv, block.start_index)
        ]
        rows, usable = np.concatenate([b.rows for b in batches]), np.concatenate([b.usable for b in batches])
        spoilt = [b.spoilt for b in batches if b.spoilt is not None]
        return Features(rows, usable, np.concatenate(spoilt) if spoilt else None)


@dataclass(frozen=True, eq=False)
class Example:
    kind: Kind
    person: str
    fold: int
    rows: Floats  # (seconds, derivations, features)
    usable: Bools  # (seconds, derivations)
    onset_s: int
    sudden: bool
    spoilt: Bools | None = None  # (seconds, derivations)
    huge: Bools | None = None
    """Which windows have an electrode with more signal than a brain gives."""

    @property
    def has_seizure(self) -> bool:
        return self.kind in SEIZURE_KINDS

    @property
    def into_s(self) -> Ints:
        """How far into the event each window ends."""
        return np.arange(1, len(self.rows) + 1) - self.onset_s


def example_of(scene: Scene, fold: int, view: View) -> Example:
    features = view.features(Recording.from_array(scene.uv, [str(site) for site in scene.sites], scene.rate_hz))
    start = max(0, scene.onset_s - _LEAD_KEPT_S)
    rows = features.rows[start:].astype(np.float16)
    usable = features.usable[start:]
    spoilt = None if features.spoilt is None else features.spoilt[start:]
    huge = _huge(features.rows[start:], view.computed.names)
    return Example(scene.kind, scene.person, fold, rows, usable, scene.onset_s - start, scene.sudden, spoilt, huge)


def _huge(rows: Floats, names: tuple[str, ...]) -> Bools | None:
    if "larger_end" not in names:
        return None
    # `larger_end` is the log of a size, less that of the derivation.
    return np.asarray(rows[..., names.index("larger_end")] + rows[..., names.index("power")] / 2 > np.log(_HUGE_UV))


def make_examples(
    pieces: Sequence[Piece], view: View, scenes_a_patient: int, seed: int, mirror: bool = True
) -> list[Example]:
    """Composed scenes, and every seizure-free piece as it is."""
    if sites := view.sites:
        pieces = [piece for piece in pieces if determines(piece.sites, sites) >= 2 / 3]
    jobs: list[tuple[list[Piece], range]] = []
    for fold in sorted({piece.fold for piece in pieces}):
        own = [piece for piece in pieces if piece.fold == fold]
        count = round(scenes_a_patient * max(1, Stock(own).shares.sum() / 2))
        jobs += [(own, range(start, min(start + _SCENES_A_JOB, count))) for start in range(0, count, _SCENES_A_JOB)]
        jobs.append((own, range(0)))
    stores = parallel_map(partial(_store, view=view, seed=seed, mirror=mirror), jobs, "Computing features")
    return [example for store in stores for example in joblib.load(store)]


def _store(job: tuple[list[Piece], range], view: View, seed: int, mirror: bool) -> Path:
    pieces, numbers = job
    stock = Stock(pieces, mirror)
    fold = pieces[0].fold

    def make() -> list[Example]:
        if numbers:
            scenes = (compose(stock, np.random.default_rng([seed, fold, number]), view.sites) for number in numbers)
        else:
            scenes = (untouched(piece) for piece in pieces if piece.onset_s is None)
        return [example_of(scene, fold, view) for scene in scenes]

    return cached((code_digest(), pieces, numbers, view, seed, mirror), make)
