"""Gathers the evidence of any number of derivations, over the last seconds, into one row a second."""

from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.history import History

SPANS_S = (1, 3, 6, 12, 24)
POOLED_COUNT = 3 * len(SPANS_S) + 1
# Beyond these odds a classifier is guessing about EEG unlike any that it has seen.
_LEAST_LOGIT = -4.0
_MOST_LOGIT = 6.0
_LEAST, _MOST = (np.float32(1 / (1 + np.exp(-logit))) for logit in (_LEAST_LOGIT, _MOST_LOGIT))
_STEPS_A_LOGIT = 1024
_SPAN_STARTS = max(SPANS_S) - np.array(SPANS_S)
_SPAN_STEPS = np.array(SPANS_S)[:, None] * _STEPS_A_LOGIT


def evidence(probability: Floats, usable: Bools) -> Floats:
    """Log odds, counted from 0 for "surely not" or "cannot tell"."""
    clipped = np.minimum(np.maximum(probability, _LEAST, dtype=np.float32), _MOST)
    return np.asarray(np.where(usable, np.log(clipped / (1 - clipped)) - _LEAST_LOGIT, 0), np.float32)


def shifted(scores: Floats, counts: Ints, offsets: Sequence[Sequence[float]]) -> Floats:
    """Move scores by the log odds that `offsets` lists against the number of usable derivations."""
    at_counts, log_odds = np.array(offsets).T
    return raised(scores, np.interp(counts, at_counts, log_odds))


def raised(scores: Floats, log_odds: Floats) -> Floats:
    odds = np.exp(log_odds)
    return np.asarray(scores * odds / (scores * odds + 1 - scores))


class Pooler:
    def __init__(self) -> None:
        self._history = History(max(SPANS_S))

    def push(self, found: Floats, usable: Bools) -> Floats:
        """For each span: the strongest derivation, the strongest third and all. Then how many there are."""
        # Sums of integers are exact, so they do not depend on where a batch began.
        totals = self._history.push(np.rint(found * _STEPS_A_LOGIT).astype(np.int64)).cumsum(axis=0)
        seconds = np.arange(len(found))[:, None]
        sums = totals[max(SPANS_S) :, None] - totals[seconds + _SPAN_STARTS]
        sums *= usable[:, None]
        sums.sort()
        best = sums[..., ::-1].cumsum(axis=-1)
        count = np.maximum(usable.sum(axis=1), 1)
        taken = np.array([np.ones_like(count), -(-count // 3), count]).T
        means = best[seconds, :, taken - 1].swapaxes(1, 2) / (taken[:, None] * _SPAN_STEPS)
        return np.concatenate([means.reshape(len(found), -1), np.log(count)[:, None]], axis=1, dtype=np.float32)
