"""The feature sets that a model can ask for. A released one never changes: a better one gets a new version."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from ictalog.arrays import Floats
from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.montage import Montage, automatic_montage, named_montage, usual_montage
from ictalog.detection.features import paper, spectral, stream


class Restorable(Protocol):
    @property
    def state(self) -> Floats: ...

    def restore(self, state: Floats) -> None: ...


class Stream(Protocol):
    @property
    def baseline(self) -> Restorable | None: ...

    def push(self, seconds: Seconds, hold: bool = False) -> stream.Features: ...


@dataclass(frozen=True)
class FeatureSet:
    name: str
    version: int
    window_s: int
    names: tuple[str, ...]
    """Of the features of one derivation, in order."""
    side_by_side: bool
    """One row holds all channels, so they must be named."""
    stream: Callable[[Montage], Stream]
    any_montage: Callable[[Sequence[str]], Montage] = automatic_montage
    """For a model that names no channels."""

    @property
    def per_channel(self) -> int:
        return len(self.names)

    @property
    def manifest(self) -> dict[str, object]:
        return {
            "feature_set": self.name,
            "feature_version": self.version,
            "rate_hz": RATE_HZ,
            "window_s": self.window_s,
            "feature_names": list(self.names),
        }

    def row_length(self, channels: Sequence[str] | None) -> int:
        return self.per_channel * (len(channels or ()) if self.side_by_side else 1)

    def montage(self, labels: Sequence[str], channels: Sequence[str] | None) -> Montage:
        return named_montage(labels, channels) if channels else self.any_montage(labels)


SPECTRAL = FeatureSet("spectral", 2, spectral.WINDOW_S, stream.NAMES, False, stream.FeatureStream, usual_montage)
SPECTRAL_V1 = FeatureSet("spectral", 1, spectral.WINDOW_S, stream.NAMES_V1, False, stream.FeatureStreamV1)
PAPER = FeatureSet("paper", 1, paper.WINDOW_S, paper.NAMES, True, paper.PaperFeatureStream)
FEATURE_SETS = {feature_set.name: feature_set for feature_set in (SPECTRAL, PAPER)}
"""The newest version of each, which new models get."""


def feature_set_of(manifest: Mapping[str, object]) -> FeatureSet | None:
    """The version that a model names, or failing that the newest."""
    name = str(manifest.get("feature_set"))
    for known in (SPECTRAL, SPECTRAL_V1, PAPER):
        if (known.name, known.version) == (name, manifest.get("feature_version")):
            return known
    return FEATURE_SETS.get(name)
