"""Writes what a source sends to one file, and waits out the times when it sends nothing."""

import threading
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ictalog.cli.headset.contact import ContactMeter
from ictalog.cli.headset.record_display import RecordingDisplay
from ictalog.clock import Clock
from ictalog.errors import IctalogError
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block, EndOfStream, Health, LinkDown, Message, Source, StreamInfo

_FIRST_SAMPLE_S = 60


class RecordedFile:
    """The file being written, from the first sample on."""

    def __init__(
        self, info: StreamInfo, out: Path, start: datetime, first_index: int, duration_s: float | None
    ) -> None:
        self.info = info
        self.contact = ContactMeter(info)
        self.writer = EdfWriter(out, info.labels, info.rate_hz, start, polarity=info.polarity, replace=True)
        self.last_index = None if duration_s is None else first_index + max(round(duration_s * info.rate_hz), 1)
        self._first_index = self._end_index = first_index
        self._present = 0.0

    @property
    def is_complete(self) -> bool:
        return self._end_index == self.last_index

    @property
    def duration_s(self) -> float:
        return (self._end_index - self._first_index) / self.info.rate_hz

    @property
    def missing_s(self) -> float:
        return (self._end_index - self._first_index - self._present) / self.info.rate_hz

    def add(self, block: Block) -> None:
        if self.last_index is not None:
            if block.start_index >= self.last_index:
                self.end_in_a_gap()
                return
            block = Block(block.start_index, block.uv[:, : self.last_index - block.start_index])
        self.writer.write(block)
        self.contact.push(block)
        self._end_index = block.end_index
        self._present += int(np.count_nonzero(np.isfinite(block.uv))) / len(block.uv)

    def end_in_a_gap(self) -> None:
        if self.last_index is not None and not self.is_complete:
            self.add(Block(self.last_index - 1, np.full((len(self.info.labels), 1), np.nan)))


class Recorder:
    def __init__(
        self, stream: Source, out: Path, duration_s: float | None, start: datetime | None, display: RecordingDisplay
    ) -> None:
        self.stopping = threading.Event()
        self.file: RecordedFile | None = None
        self._stream = stream
        self._out = out
        self._duration_s = duration_s
        self._display = display
        self._start = start
        self._clock = Clock()
        self._info: StreamInfo | None = None
        self._trouble: str | None = None

    def run(self) -> None:
        give_up_s = self._clock.monotonic_s() + _FIRST_SAMPLE_S
        while not (self.stopping.is_set() or (self.file and self.file.is_complete)):
            for message in self._stream.poll(0.25):
                self._handle(message)
            if file := self.file:
                self._display.show_progress(file.duration_s, file.contact.words(), file.contact.remedies())
                last = file.last_index
                if self._trouble and last and self._clock.monotonic_s() > self._stream.monotonic_at(last):
                    file.end_in_a_gap()
            elif self._trouble and self._clock.monotonic_s() > give_up_s:
                raise IctalogError(self._trouble)

    def _handle(self, message: Message) -> None:
        match message:
            case StreamInfo():
                if self.file and (message.labels, message.rate_hz) != (self.file.info.labels, self.file.info.rate_hz):
                    raise IctalogError(
                        f"The headset came back with other channels, so {self._out} ends here. Start a new recording."
                    )
                self._info = message
                self._display.show_device(message)
            case Block() if self._info:
                self.file = self.file or self._begin(self._info, message.start_index)
                self.file.add(message)
                self._set_trouble(None)
            case Health():
                self._display.show_health(message)
            case LinkDown():
                self._set_trouble(message.reason)
            case EndOfStream():
                self.stopping.set()

    def _set_trouble(self, reason: str | None) -> None:
        if reason != self._trouble:
            self._trouble = reason
            self._display.show_trouble(reason)

    def _begin(self, info: StreamInfo, first_index: int) -> RecordedFile:
        ago = timedelta(seconds=self._clock.monotonic_s() - self._stream.monotonic_at(first_index))
        start = self._start or (self._clock.now() - ago).astimezone()
        return RecordedFile(info, self._out, start, first_index, self._duration_s)
