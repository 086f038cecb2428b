"""One stream of EEG on its way through the detector, whatever gaps and failures it meets."""

import math
from collections.abc import Callable, Iterator

from ictalog.conditioning.conditioner import LONGEST_GAP_TOLD_S
from ictalog.detection.detector import Detector, Reading
from ictalog.monitor.stream.sample_buffer import SampleBuffer
from ictalog_bridge.stream import Block, StreamInfo

_PIECE_S = 10
_RETRY_S = 5
# Enough to fill a new detector's filters and windows, and to give it a baseline.
_REPLAYED_S = 90


class GuardedDetector:
    """Gives, for each second of the stream, when it ends (counted from sample 0) and its Reading.

    A second that the detector failed to read has None, and a fresh detector is tried a little later.
    """

    def __init__(self, info: StreamInfo, new_detector: Callable[[], Detector], first_index: int | None) -> None:
        """The stream starts at `first_index`, or without one at its first block."""
        self.buffer = SampleBuffer(info)
        self.detector: Detector | None = None
        self.failure: Exception | None = None
        self.notes: tuple[str, ...] = ()
        self._new_detector = new_detector
        self._rate_hz = info.rate_hz
        self._first_index = first_index
        self._origin_index = self._end_index = 0
        self._told_s = self._retry_s = 0.0

    def take(self, block: Block) -> Iterator[tuple[float, Reading | None]]:
        """An empty block only moves the time on."""
        piece = math.ceil(_PIECE_S * self._rate_hz)
        repeated = max(self._end_index - block.start_index, 0)
        for start in range(repeated, max(block.uv.shape[1], 1), piece):
            part = Block(block.start_index + start, block.uv[:, start : start + piece])
            if part.uv.size:
                self.buffer.append(part)
            self._end_index = part.end_index
            yield from self._push(part)

    def renew(self) -> Reading | None:
        """Change to a new detector with no gap, by giving it the recent EEG. Returns its view of the last second."""
        if not self.detector:
            return None
        replayed_s = min(round(self._told_s - self._origin_index / self._rate_hz), _REPLAYED_S)
        self._origin_index = round((self._told_s - replayed_s) * self._rate_hz)
        try:
            detector = self._start()
            blocks = self.buffer.between(self._origin_index, self._end_index)
            readings = [
                reading
                for block in blocks
                for reading in detector.push(block.uv, block.start_index - self._origin_index)
            ]
        except Exception as error:  # Whatever went wrong, the carer must hear of it.
            self.failure = error
            self.detector = None
            readings = []
        return readings[-1] if readings else None

    def _push(self, block: Block) -> Iterator[tuple[float, Reading | None]]:
        start_s, end_s = block.start_index / self._rate_hz, block.end_index / self._rate_hz
        try:
            readings = self._read(block)
        except Exception as error:  # Whatever went wrong, the carer must hear of it.
            self.failure = error
            self.detector = None
            self._retry_s = end_s + _RETRY_S
            readings = []
        for reading in readings:
            self._told_s = self._origin_index / self._rate_hz + reading.t_s
            if reading.usable:
                self.failure = None
            yield self._told_s, reading
        if not self.detector:
            self._told_s = max(self._told_s, start_s - LONGEST_GAP_TOLD_S)
            while self._told_s + 1 <= end_s:
                self._told_s += 1
                yield self._told_s, None

    def _read(self, block: Block) -> list[Reading]:
        detector = self.detector
        if not detector:
            if block.start_index / self._rate_hz < self._retry_s:
                return []
            first_index = self._first_index
            self._first_index = None
            self._origin_index = block.start_index if first_index is None else first_index
            self._told_s = self._origin_index / self._rate_hz
            detector = self._start()
        return detector.push(block.uv, block.start_index - self._origin_index)

    def _start(self) -> Detector:
        self.detector = self._new_detector()
        self.notes = self.detector.notes
        return self.detector
