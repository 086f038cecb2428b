"""Pearson's r of randomly drawn snippet pairs, counted into bins."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ictalog.analysis.signal import Excerpt
from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ
from ictalog.errors import IctalogError

_FLAT_UV = 0.01
# Fewer clean starts than this would be drawn again and again, and tell of one moment only.
FEWEST_STARTS = 3 * RATE_HZ
_DRAWS_AT_ONCE = 10_000
RANGES = {"snippet_s": (0.05, 10), "bins": (2, 200), "draws": (1, 1_000_000), "limit_uv": (1, 1e6), "seed": (0, 2**32)}


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """The paper's T2, B, S and Tn, and the seed."""

    snippet_s: float = 0.5
    bins: int = 20
    draws: int = 10_000
    limit_uv: float = 350.0
    seed: int = 0

    def __post_init__(self) -> None:
        for name, (lowest, highest) in RANGES.items():
            value = getattr(self, name)
            whole = name in ("bins", "draws", "seed")
            if not (isinstance(value, int if whole else int | float) and lowest <= value <= highest):
                kind = "a whole number" if whole else "a number"
                raise IctalogError(f"The histogram's {name} must be {kind} from {lowest} to {highest}, not {value!r}.")

    @property
    def length(self) -> int:
        return round(self.snippet_s * RATE_HZ)


def bin_of(r: Floats, bins: int) -> Ints:
    """Equal bins on [-1, 1], with r = 1 in the last."""
    return np.asarray(np.clip((r + 1) * bins / 2, 0, bins - 1).astype(int))


class Snippets:
    """Draws from the clean starts alone, which equals the paper's drawing again until clean, but always ends."""

    def __init__(self, eeg: Excerpt, sampling: Sampling) -> None:
        self._sampling = sampling
        self._length = sampling.length
        self._uv = np.where(eeg.good, eeg.uv, 0).astype(np.float64)
        self._sums = self._moving_sum(self._uv)
        self._norms = np.sqrt(np.maximum(self._moving_sum(self._uv**2) - self._sums**2 / self._length, 0))
        spoilt = self._moving_sum(~eeg.good | (np.abs(self._uv) > sampling.limit_uv))
        self.clean = (spoilt == 0) & (self._norms > _FLAT_UV * np.sqrt(self._length))
        self.rows: list[int] = np.flatnonzero(self.clean.sum(axis=1) >= FEWEST_STARTS).tolist()

    def pairs(self) -> list[tuple[int, int]]:
        """The pairs of channels that are clean at the same time."""
        every = combinations(self.rows, 2)
        return [(a, b) for a, b in every if np.count_nonzero(self.clean[a] & self.clean[b]) >= FEWEST_STARTS]

    def pair(self, a: int, b: int) -> tuple[Ints, Floats]:
        """The (2, draws) starts and each draw's r: two channels at one time, or one channel at two times."""
        rng = np.random.default_rng([self._sampling.seed, *sorted((a, b))])
        draws = self._sampling.draws
        clean = np.flatnonzero(self.clean[a] & self.clean[b])
        if a == b:
            starts = rng.choice(clean, (2, draws))
            windows = sliding_window_view(self._uv[a], self._length)
            pieces = np.array_split(starts, -(-draws // _DRAWS_AT_ONCE), axis=1)
            products = np.concatenate([np.vecdot(windows[first], windows[second]) for first, second in pieces])
        else:
            starts = np.tile(rng.choice(clean, draws), (2, 1))
            products = self._moving_sum(self._uv[a] * self._uv[b])[starts[0]]
        covariance = products - self._sums[a][starts[0]] * self._sums[b][starts[1]] / self._length
        return starts, covariance / (self._norms[a][starts[0]] * self._norms[b][starts[1]])

    def _moving_sum(self, values: Floats | Bools) -> Floats:
        totals = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
        np.cumsum(values, axis=-1, out=totals[..., 1:])
        return np.asarray(totals[..., self._length :] - totals[..., : -self._length])


@dataclass(frozen=True, eq=False)
class Counts:
    """Each usable channel's and pair's own histogram, so that any of them can be left out afterwards."""

    within: dict[int, Ints]
    between: dict[tuple[int, int], Ints]

    def shares(self, without: frozenset[int] = frozenset()) -> dict[str, Floats]:
        """'within', 'between' and 'combined', each summing to 1. One that cannot be told is absent."""
        kept = {
            "within": [counts for row, counts in self.within.items() if row not in without],
            "between": [counts for pair, counts in self.between.items() if without.isdisjoint(pair)],
        }
        shares = {name: np.sum(parts, axis=0) / np.sum(parts) for name, parts in kept.items() if parts}
        if len(shares) == 2:
            shares["combined"] = np.concatenate([shares["within"], shares["between"]]) / 2
        return shares


def count(eeg: Excerpt, sampling: Sampling) -> Counts:
    snippets = Snippets(eeg, sampling)

    def tally(a: int, b: int) -> Ints:
        return np.bincount(bin_of(snippets.pair(a, b)[1], sampling.bins), minlength=sampling.bins)

    return Counts({row: tally(row, row) for row in snippets.rows}, {pair: tally(*pair) for pair in snippets.pairs()})
