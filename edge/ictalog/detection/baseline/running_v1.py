"""What is usual for each derivation, as the models of the first release know it."""

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.history import History

_MEMORY_S = 90
# The baseline in use is this old, so that a seizure is compared with the time before it.
_LAG_S = 12
# Limiting each step makes the running mean behave like a median.
_LARGEST_STEP = np.float32(1)


class Baseline:
    def __init__(self, feature_count: int, derivation_count: int) -> None:
        self._state = np.zeros((2, feature_count, derivation_count), np.float32)
        self._age_s = np.zeros(derivation_count, np.int64)
        self._past = History(_LAG_S)
        # The level steps both ways, and the rise only up. Whole arrays are quicker to apply than single numbers.
        self._lowest = np.zeros_like(self._state)
        self._lowest[0] = -_LARGEST_STEP
        self._highest = -self._lowest[0]

    @property
    def state(self) -> Floats:
        return np.vstack([*self._state, np.minimum(self._age_s, _MEMORY_S)], dtype=np.float32)

    def restore(self, state: Floats) -> None:
        self._state, self._age_s = state[:-1].reshape(self._state.shape), state[-1].astype(np.int64)
        self._past.push(np.tile(self._state.ravel(), (_LAG_S, 1)))

    def push(self, now: Floats, learn: Bools) -> tuple[Floats, Floats, Floats]:
        """Take (features, seconds, derivations). Give the usual level, the usual rise above it, and the age."""
        age_s = self._age_s + learn.cumsum(axis=0)
        self._age_s = age_s[-1]
        states = self._follow(np.ascontiguousarray(now.swapaxes(0, 1)), learn, age_s)
        past = self._past.push(states.reshape(len(states), -1)).reshape(-1, *self._state.shape)
        if age_s[0].min() >= 2 * _LAG_S:
            lagged = past[: len(states)]
        else:
            rows = np.arange(len(states))[:, None] + _LAG_S - np.minimum(age_s // 2, _LAG_S)
            lagged = np.take_along_axis(past, rows[:, None, None], axis=0)
        level, rise = np.ascontiguousarray(lagged.transpose(1, 2, 0, 3))
        return level, rise, np.minimum(age_s, _MEMORY_S // 2).astype(np.float32)

    def _follow(self, now: Floats, learn: Bools, age_s: Ints) -> Floats:
        """The level and the rise after each second. Here the seconds come first."""
        first = learn & (age_s == 1)
        starting = first.any(axis=1).tolist()
        states = np.empty((len(now), *self._state.shape), np.float32)
        states[:] = (learn / age_s.clip(1, _MEMORY_S)).astype(np.float32)[:, None, None]
        state = self._state
        steps = np.empty_like(self._state)
        level_step, rise_step = steps
        # Each row of `states` holds that second's rate of learning until it is worked out.
        for second, after in enumerate(states):
            if starting[second]:
                state = state.copy()
                state[0][:, first[second]] = now[second][:, first[second]]
            np.maximum(now[second] - state[0], self._lowest, out=steps)
            np.minimum(level_step, self._highest, out=level_step)
            rise_step -= state[1]
            after *= steps
            after += state
            state = after
        self._state = state
        return states
