"""Keeps a headset streaming on its own thread, and starts it again whenever samples stop."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from ictalog_bridge.errors import ConnectionFailed, HeadsetError
from ictalog_bridge.family import Session
from ictalog_bridge.health import HealthMeter
from ictalog_bridge.pacing import Reads, next_wait_s, read_for
from ictalog_bridge.placement import place
from ictalog_bridge.stream import Block, LinkDown, Message, Polarity, SourceOptions, StreamInfo
from ictalog_bridge.timeline import Timeline
from ictalog_bridge.transports.base import CalledOff, Transport

Connect = Callable[[threading.Event], AbstractContextManager[tuple[Transport, Session]]]
"""Finds, opens and starts the headset, and stops it on leaving. Its waits end when the event is set."""

_STOPPED = "The headset has stopped sending. Check that it is on, charged and near."
_NEVER_SENT = "The headset answers but sends no EEG. Switch it off and on, and check its battery."
# Five minutes of reads or more. Beyond it nobody is listening, and further samples become a gap.
_MOST_QUEUED = 6000
_LONGEST_CLOSE_S = 10


@dataclass(frozen=True)
class Patience:
    silence_s: float = 3
    first_sample_s: float = 10
    first_retry_s: float = 0.5
    longest_retry_s: float = 5
    """Short, because every second of it is unwatched, and a try costs little."""


class Link:
    """A Source over a headset. With `wait`, a headset that is absent at first is a LinkDown, not an error."""

    def __init__(self, connect: Connect, options: SourceOptions, wait: bool, patience: Patience) -> None:
        self._connect = connect
        self._options = options
        self._patience = patience
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._tried = threading.Event()
        self._timeline = Timeline()
        self._meter = HealthMeter()
        self._info: StreamInfo | None = None
        self._flowing_at_s: float | None = None
        self._beat_index: float | None = None
        self._retry_s = patience.first_retry_s
        self._refusal: HeadsetError | None = None
        if wait:
            self._tried.set()
        self._thread = threading.Thread(target=self._run, name="link", daemon=True)
        try:
            self._thread.start()
            self._tried.wait()
            if self._refusal:
                raise self._refusal
        except BaseException:
            self.close()
            raise

    def poll(self, timeout_s: float) -> list[Message]:
        try:
            messages = [self._messages.get(timeout=timeout_s)]
        except queue.Empty:
            # The link's thread would have said so by now, unless it is stuck in a driver.
            overdue = self._flowing_at_s and time.monotonic() - self._flowing_at_s > 2 * self._patience.silence_s
            if not overdue:
                return []
            self._flowing_at_s = None
            return [LinkDown(_STOPPED)]
        messages += [self._messages.get() for _ in range(self._messages.qsize())]
        for message in messages:
            if isinstance(message, Block | LinkDown):
                self._flowing_at_s = time.monotonic() if isinstance(message, Block) else None
        return messages

    def monotonic_at(self, index: float) -> float:
        taken_s = self._timeline.clock.monotonic_at(index)
        return time.monotonic() if taken_s is None else taken_s

    def keep_beat(self, index: float) -> None:
        self._beat_index = index

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(_LONGEST_CLOSE_S)

    def _run(self) -> None:
        while True:
            try:
                with self._connect(self._closing) as (transport, session):
                    self._stream(transport, session)
            except CalledOff:
                return
            except HeadsetError as error:
                self._report(error)
            except Exception as error:  # Whatever a driver raises, the watch must go on.
                logging.getLogger(__name__).debug("The link failed", exc_info=True)
                self._report(HeadsetError(f"The link to the headset failed ({error!r}). Switch it off and on."))
            if self._refusal or self._closing.wait(self._retry_s):
                return
            self._retry_s = min(1.5 * self._retry_s, self._patience.longest_retry_s)

    def _report(self, error: HeadsetError) -> None:
        if self._tried.is_set() or isinstance(error, ConnectionFailed):
            self._send(LinkDown(str(error)))
        else:
            self._refusal = error
        self._tried.set()

    def _send(self, message: Message) -> None:
        if self._messages.qsize() < _MOST_QUEUED:
            self._messages.put(message)

    def _stream(self, transport: Transport, session: Session) -> None:
        placed = place(session, self._options.channels)
        decoder = session.decoder
        rows = slice(None) if len(placed) == len(session.info.labels) else list(placed)
        info = replace(session.info, labels=tuple(placed.values()))
        if self._options.invert:
            info = replace(info, polarity=Polarity.AS_RECEIVED)
        self._timeline.begin_session(info.rate_hz)
        self._meter.begin_session()
        if info != self._info:
            self._info = info
            self._beat_index = None
            self._messages.put(info)
        self._tried.set()
        deadline_s = time.monotonic() + self._patience.first_sample_s
        reason = _NEVER_SENT
        for reads in self._reads(transport):
            blocks = [block for chunk in transport.joined(reads.chunks) for block in decoder.feed(*chunk)]
            now_s = reads.last_s
            # Only decoded samples count as life: not bytes, and not the driver's word that it is connected.
            if blocks:
                deadline_s = now_s + self._patience.silence_s
                reason = _STOPPED
                self._retry_s = self._patience.first_retry_s
            elif now_s > deadline_s:
                # Said here and not raised, because closing a dead link can take seconds.
                self._send(LinkDown(decoder.warning or reason))
                return
            timed = self._timeline.place(blocks, now_s, decoder.cycle_samples, reads.first_s)
            blocks = [
                Block(block.start_index, -block.uv[rows] if self._options.invert else block.uv[rows]) for block in timed
            ]
            health = self._meter.push(session, blocks, now_s)
            # Sent together, so that the listener wakes once.
            for block in blocks:
                self._send(block)
            if health:
                self._send(health)

    def _reads(self, transport: Transport) -> Iterator[Reads]:
        while True:
            wait_s = next_wait_s(self._timeline.clock, self._beat_index, self._timeline.end_index, time.monotonic())
            yield from read_for(wait_s, transport.read, time.monotonic)
