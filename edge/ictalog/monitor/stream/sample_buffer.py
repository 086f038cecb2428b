"""The last few minutes of raw EEG, from which clips are copied."""

import threading
from collections import deque
from typing import NamedTuple

import numpy as np

from ictalog_bridge.stream import Block, StreamInfo

SHORTEST_S = 150
_LONGEST_S = 300
_BUDGET_BYTES = 16e6


class SampleBuffer:
    """The detection thread appends and the disk thread reads, so a slow disk costs neither time nor memory."""

    def __init__(self, info: StreamInfo) -> None:
        self.info = info
        self.end_index = 0
        self._most_samples = min(
            max(_BUDGET_BYTES / 4 / max(len(info.labels), 1), SHORTEST_S * info.rate_hz), _LONGEST_S * info.rate_hz
        )
        self._lock = threading.Lock()
        self._seconds: deque[Block] = deque()
        self._loose: list[Block] = []
        self._samples = 0

    def append(self, block: Block) -> None:
        with self._lock:
            if block.start_index != self.end_index:
                self._gather()
            self._loose.append(block)
            self.end_index = block.end_index
            if self.end_index - self._loose[0].start_index >= self.info.rate_hz:
                self._gather()

    def between(self, start_index: int, end_index: int) -> list[Block]:
        """What is still held, in as few blocks as its gaps allow, so that the disk is synced seldom."""
        with self._lock:
            blocks = [*self._seconds, *self._loose]
        runs: list[list[Block]] = []
        for block in blocks:
            if (first := max(block.start_index, start_index)) < min(block.end_index, end_index):
                if not runs or runs[-1][-1].end_index != first:
                    runs.append([])
                runs[-1].append(Block(first, block.uv[:, first - block.start_index : end_index - block.start_index]))
        return [_joined(run) for run in runs]

    def _gather(self) -> None:
        """A headset's many small blocks would take more memory than their samples."""
        if self._loose:
            self._seconds.append(_joined(self._loose))
            self._samples += self._seconds[-1].uv.shape[1]
            self._loose = []
        while self._seconds and self._samples - self._seconds[0].uv.shape[1] >= self._most_samples:
            self._samples -= self._seconds.popleft().uv.shape[1]


class Moment(NamedTuple):
    """A sample's place both in a buffer and on the monitor's monotonic clock."""

    buffer: SampleBuffer
    sample: float
    at_s: float

    def plus(self, seconds: float) -> "Moment":
        return Moment(self.buffer, self.sample + seconds * self.buffer.info.rate_hz, self.at_s + seconds)


def _joined(blocks: list[Block]) -> Block:
    with np.errstate(over="ignore"):
        return Block(blocks[0].start_index, np.concatenate([block.uv for block in blocks], axis=1, dtype=np.float32))
