"""Windows of several seconds, moved on by one."""

import numpy as np

from ictalog.arrays import Bools, Floats, stretches
from ictalog.conditioning.history import History


class Windower:
    """Gives, for each new second, the window that ends with it."""

    def __init__(self, window_s: int) -> None:
        self._window_s = window_s
        self._history = History(window_s - 1)

    def push(self, seconds: Floats) -> Floats:
        """(seconds, derivations, n) to (seconds, derivations, window_s * n)."""
        _, derivation_count, step = seconds.shape
        joined = self._history.push(seconds.swapaxes(0, 1))
        return stretches(joined.reshape(derivation_count, -1), self._window_s * step, step)


class WholeWindows:
    """Tells which windows hold only usable seconds."""

    def __init__(self, window_s: int) -> None:
        self._window_s = window_s
        self._history = History(window_s - 1)

    def push(self, usable: Bools) -> Bools:
        joined = self._history.push(usable)
        return np.asarray(np.logical_and.reduce([joined[lag : lag + len(usable)] for lag in range(self._window_s)]))
