"""Sums over arrays shaped (features, seconds, derivations), which give the same bits for one second as for many.

With the features first, each step runs over one long row of every second and derivation, which is quick.
"""

import numpy as np

from ictalog.arrays import Floats


def total(values: Floats) -> Floats:
    """The sum over features."""
    # numpy adds in another order when there is only one column.
    return np.asarray(np.add.reduce(values) if values.size > len(values) else np.add.accumulate(values)[-1])


def weighted_sums(weights: Floats, values: Floats) -> Floats:
    """(features, n) times (seconds, derivations, n), as one product of one shape for each second."""
    return np.ascontiguousarray((weights @ values.swapaxes(1, 2)).swapaxes(0, 1))
