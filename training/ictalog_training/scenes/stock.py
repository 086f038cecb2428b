"""The pieces of one fold, sorted by their use."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ictalog.errors import IctalogError
from ictalog_training.scenes.pieces import Piece

# A data set has more say the longer it is, up to this.
_LONG_ENOUGH_S = 5400


def pick(rng: Generator, pieces: Sequence[Piece]) -> Piece:
    lengths_s = np.array([piece.duration_s for piece in pieces])
    return pieces[rng.choice(len(pieces), p=lengths_s / lengths_s.sum())]


class Stock:
    """Patients have seizures. Wearers have none, and lend their headset's background."""

    def __init__(self, pieces: Sequence[Piece], mirror: bool = True) -> None:
        self.mirror = mirror
        self.seizures: dict[str, list[Piece]] = defaultdict(list)
        self.calm: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            (self.calm if piece.onset_s is None else self.seizures)[piece.person].append(piece)
        self.seizures = dict(self.seizures)
        self.calm = dict(self.calm)
        wearers: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            if piece.person not in self.seizures:
                wearers[piece.source].append(piece)
        self.wearers = list(wearers.values())
        lengths_s = [min(sum(piece.duration_s for piece in source), _LONG_ENOUGH_S) for source in self.wearers]
        # One channel teaches less than several.
        breadths = [min(len(source[0].sites), 16) ** 0.45 for source in self.wearers]
        self._source_shares = np.array(lengths_s) ** 0.7 * breadths
        # One patient can have a quarter of all seizures, and must not have a quarter of the say.
        self.shares = np.array([len(seizures) for seizures in self.seizures.values()]) ** 0.4

    def any_seizure(self, rng: Generator) -> Piece:
        own = list(self.seizures.values())[rng.choice(len(self.shares), p=self.shares / self.shares.sum())]
        return own[rng.integers(len(own))]

    def any_wearer(self, rng: Generator) -> Piece:
        shares = self._source_shares / self._source_shares.sum()
        return pick(rng, self.wearers[rng.choice(len(shares), p=shares)])

    def calm_of(self, person: str) -> list[Piece]:
        """The person's own seizure-free EEG, or failing that anyone's."""
        if not self.calm:
            raise IctalogError(f"There is no seizure-free EEG in the fold of {person}. Add some to the corpus.")
        return self.calm.get(person) or next(iter(self.calm.values()))
