"""The recent past of a stream that arrives in batches of seconds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class History:
    """Puts the last `length_s` seconds in front of each batch, along its last axis but one. At first they are zeros."""

    def __init__(self, length_s: int) -> None:
        self._length_s = length_s
        self._kept: NDArray[Any] | int = 0

    def push(self, batch: NDArray[Any]) -> NDArray[Any]:
        *outer, count, inner = batch.shape
        joined = np.empty((*outer, self._length_s + count, inner), batch.dtype)
        joined[..., : self._length_s, :] = self._kept
        joined[..., self._length_s :, :] = batch
        self._kept = joined[..., count:, :]
        return joined
