"""A detector that met a seizure before any calm EEG learns it as what is usual, and then reports calm."""

import math
from collections import deque

# With this little calm EEG before a pattern, the baseline is mostly the pattern itself.
_CALM_NEEDED_S = 8
_LONGEST_S = 1800
_COMPARED_S = 10
_SMALLER = 0.6


class EndDoubt:
    """While it lasts, calm shows a seizure's end only if the EEG is also clearly smaller than the pattern was."""

    def __init__(self) -> None:
        self._left_s = 0
        self._calm_s = 0
        self._pattern_uv: deque[float] = deque(maxlen=_COMPARED_S)
        self._recent_uv: deque[float] = deque(maxlen=_COMPARED_S)

    @property
    def is_on(self) -> bool:
        return self._left_s > 0

    def note_baseline(self) -> None:
        """The detector knows the wearer's calm EEG already, or needs no baseline."""
        self._calm_s = _CALM_NEEDED_S

    def begin(self) -> None:
        self._left_s = _LONGEST_S

    def see(self, is_calm: bool, is_new_pattern: bool) -> None:
        """For each scored second."""
        if is_new_pattern and self._calm_s < _CALM_NEEDED_S:
            self.begin()
        self._calm_s += is_calm and not self.is_on

    def can_show_end(self, size_uv: float, is_strong: bool) -> bool:
        """For each scored second while it is on."""
        self._left_s -= 1
        self._recent_uv.append(size_uv)
        if is_strong and len(self._pattern_uv) < _COMPARED_S:
            self._pattern_uv.append(size_uv)
        if self._pattern_uv and _mean(self._recent_uv) < _SMALLER * _mean(self._pattern_uv):
            self._left_s = 0
            self.note_baseline()
        return not self.is_on


def _mean(values: deque[float]) -> float:
    """The statistics module would load decimal and fractions into the monitor."""
    return math.fsum(values) / len(values)
