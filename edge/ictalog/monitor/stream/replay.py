"""A recording played as if it were a headset."""

import time
from collections.abc import Iterator

from ictalog.clock import Clock
from ictalog.recordings.recording import Recording
from ictalog_bridge.stream import Block, EndOfStream, Message, StreamInfo

_PIECE_S = 0.25


class ReplaySource:
    """Plays at `speed` times real time, or as fast as it can at 0."""

    def __init__(self, recording: Recording, speed: float, clock: Clock) -> None:
        self._recording = recording
        self._speed = speed
        self._clock = clock
        self._started_s = clock.monotonic_s()
        self._pieces = self._cut()
        self._next: Message = StreamInfo("replay", recording.labels, recording.rate_hz, recording.notes)

    def _cut(self) -> Iterator[Block]:
        size = max(round(self._recording.rate_hz * (_PIECE_S if self._speed else 10)), 1)
        end_index = 0
        for block in self._recording.blocks():
            # Empty blocks keep the time moving through a gap, so that its fault comes when it would have live.
            for index in range(end_index + size, block.start_index, size) if self._speed else ():
                yield Block(index, block.uv[:, :0])
            end_index = block.end_index
            for start in range(0, block.uv.shape[1], size):
                yield Block(block.start_index + start, block.uv[:, start : start + size])

    def poll(self, timeout_s: float) -> list[Message]:
        if isinstance(self._next, StreamInfo):
            self._started_s = self._clock.monotonic_s()
        elif isinstance(self._next, Block) and self._speed:
            due_s = self._started_s + self._next.end_index / self._recording.rate_hz / self._speed
            wait_s = due_s - self._clock.monotonic_s()
            time.sleep(min(max(wait_s, 0), timeout_s))
            if wait_s > timeout_s:
                return []
        message = self._next
        self._next = next(self._pieces, EndOfStream())
        return [message]

    def monotonic_at(self, index: float) -> float:
        return self._started_s + index / self._recording.rate_hz

    def keep_beat(self, index: float) -> None:
        """A replay has no radio to spare."""

    def close(self) -> None:
        self._pieces = iter(())
