"""What is usual for each derivation: it starts from a prior, and learns slowly what is far above it."""

import math

import numpy as np

from ictalog.arrays import Bools, Floats

# Windows overlap, so learning from every one would add little.
STEP_S = 3
_MEMORY_STEPS = 30
# The baseline in use is this old, so that a seizure is compared with the time before it.
_LAG_STEPS = 3
# An event is known within a minute of its onset, and what was learnt since then can be taken back.
_KEPT_STEPS = 24
_PRIOR_STEPS = 1
_PRIOR_RISE = 0.3
# Limiting each step makes the running mean behave like a median. A young baseline may take longer ones.
_LARGEST_STEP, _YOUNG_STEPS = 1.0, 9
# In log power. What is this far above the usual is learnt slowly, and what is this far below it quickly.
_FAR_ABOVE = 2.0
_FAR_BELOW = -1.5
_SLOWLY, _QUICKLY = 0.15, 4.0
# After five minutes far above the usual, that is how things are now.
_PATIENCE_STEPS = 100


class Baseline:
    """The first feature must be the log of the power."""

    def __init__(self, prior: Floats, derivation_count: int) -> None:
        # Rows: each feature's level, each one's usual rise above it, the steps learnt, the steps far above in a row.
        self._count = len(prior)
        state = np.concatenate([prior, np.full(self._count, _PRIOR_RISE), [0, 0]]).astype(np.float32)
        self.restore(state[:, None].repeat(derivation_count, axis=1))

    @property
    def state(self) -> Floats:
        return self._states[-_LAG_STEPS - 1]

    def restore(self, state: Floats) -> None:
        self._states = [state] * _KEPT_STEPS

    def forget(self, last_s: float) -> None:
        """Take back what the last seconds taught."""
        self.restore(self._states[-min(math.ceil(last_s / STEP_S) + 1, _KEPT_STEPS)])

    def push(self, now: Floats, learn: Bools, first_s: int) -> tuple[Floats, Floats, Floats]:
        """Take (features, seconds, derivations). Give the usual level, the usual rise above it, and the age."""
        first_row = (1 - first_s) % STEP_S
        history = self._states[-_LAG_STEPS - 1 :]
        for row in range(first_row, len(learn), STEP_S):
            history.append(self._learnt(history[-1], now[:, row], learn[row]))
        self._states = (self._states + history[_LAG_STEPS + 1 :])[-_KEPT_STEPS:]
        steps_taken = (np.arange(len(learn)) - first_row) // STEP_S + 1
        states = np.array(history[:-_LAG_STEPS]).swapaxes(0, 1).take(steps_taken, axis=1)
        return states[: self._count], states[self._count : -2], np.minimum(states[-2], _MEMORY_STEPS / 2) * STEP_S

    def _learnt(self, before: Floats, now: Floats, learn: Bools) -> Floats:
        state = before.copy()
        level = state[: self._count]
        rise = state[self._count : -2]
        steps = state[-2]
        steps_above = state[-1]
        change = now - level
        np.minimum(steps + learn, _MEMORY_STEPS, out=steps)
        rate = learn / (steps + _PRIOR_STEPS)
        limit: Floats | float = _LARGEST_STEP
        if steps.min() < _YOUNG_STEPS:
            limit = _LARGEST_STEP * np.sqrt(_YOUNG_STEPS / steps.clip(1, _YOUNG_STEPS))
        above, below = change[0] > _FAR_ABOVE, change[0] < _FAR_BELOW
        steps_above += learn
        steps_above *= above | ~learn
        if (above | below).any():
            rate[above & (steps >= _YOUNG_STEPS) & (steps_above < _PATIENCE_STEPS)] *= _SLOWLY
            rate[below] = np.minimum(rate[below] * _QUICKLY, 0.5)
        rise += rate * (np.maximum(change, 0) - rise)
        level += rate * np.minimum(np.maximum(change, -limit), limit)
        return state
