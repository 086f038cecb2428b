"""What a model was trained on, so that it can decline anything else."""

import math
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import parse_labels
from ictalog.conditioning.montage import hospital_montage
from ictalog.recordings.recording import Recording

# The paper's result held when a few channels were dropped.
_LEAST_SHARE_OF_CHANNELS = 0.75


@dataclass(frozen=True)
class Equipment:
    """All that a file tells of it: the recorded channels that go into the histogram, and their rate."""

    channels: tuple[str, ...]
    rate_hz: float | None
    """None stands for any rate."""

    @classmethod
    def of(cls, recording: Recording, bipolar: bool) -> "Equipment":
        labels = recording.labels
        names = [str(site or label.casefold()) for site, label in zip(parse_labels(labels), labels, strict=True)]
        if bipolar:
            montage = hospital_montage(labels)
            names = [names[row] for row in (*montage.plus, *montage.minus) if row >= 0]
        return cls(tuple(sorted(set(names))), round(recording.rate_hz))

    def is_like(self, known: "Equipment") -> bool:
        same_rate = not (self.rate_hz and known.rate_hz) or math.isclose(self.rate_hz, known.rate_hz, rel_tol=0.01)
        enough = len(self.channels) >= _LEAST_SHARE_OF_CHANNELS * len(known.channels)
        return same_rate and enough and set(self.channels) <= set(known.channels)

    def __str__(self) -> str:
        return " ".join(self.channels) + (f" at {self.rate_hz:g} Hz" if self.rate_hz else "")


@dataclass(frozen=True, eq=False)
class Familiar:
    """Typical training histograms, as the roots of their shares, and how far from them a new person's may lie."""

    centres: Floats
    radius: float

    def distance(self, roots: Floats) -> float:
        return float(np.linalg.norm(self.centres - roots, axis=1).min())

    def knows(self, roots: Floats) -> bool:
        return self.distance(roots) <= self.radius
