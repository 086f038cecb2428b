"""A visit that is going on. The monitor and the phones only change its memory; a thread of its own saves it."""

import atexit
import errno
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.status import LONGEST_VISIT_S, Controls
from ictalog.visits.eeg_file import EegFile
from ictalog.visits.store import VisitStore
from ictalog.visits.visit import Seizure, Step, StepMark, Trouble, Visit
from ictalog_bridge.stream import Block, StreamInfo

# The rest of the disk is left for the wearer's seizures.
_ROOM_TO_START_BYTES = 100e6
_ROOM_TO_GO_ON_BYTES = 50e6
# Over 8 minutes of a 16-channel headset at 250 Hz.
_MOST_WAITING_BYTES = 16e6
_SAVE_EVERY_S = 10
_EXIT_WAIT_S = 5
_MOST_MARKS = 20


def begin(visit: Visit, store: VisitStore, monitor: Controls) -> "Session":
    """This waits for the disk. A visit that cannot begin leaves nothing behind."""
    session = Session(visit, store, monitor)
    try:
        if store.free_bytes() < _ROOM_TO_START_BYTES:
            raise IctalogError(phrase("The memory card has no room for a visit. Delete old visits."))
        store.create(visit)
        monitor.begin_visit(session)
    except (OSError, IctalogError) as error:
        with suppress(OSError):
            store.delete(visit.id)
        if isinstance(error, OSError):
            raise IctalogError(phrase("The visit could not be saved. Choose “Check the Pi”.")) from error
        raise
    session.start_saving()
    return session


class Session:
    """It is the monitor's `VisitRecorder`. No method waits for the disk."""

    def __init__(self, visit: Visit, store: VisitStore, monitor: Controls) -> None:
        self.visit = visit
        self.has_ended = False
        self.saved = Future[None]()
        """Done when the visit has ended, and the disk has taken all that it will."""
        self.saved.set_running_or_notify_cancel()
        self._store = store
        self._monitor = monitor
        self._lock = threading.Lock()
        # None only wakes the thread.
        self._waiting = queue.SimpleQueue[Block | None]()
        self._given_bytes = self._taken_bytes = 0
        self._info: StreamInfo | None = None
        self._start = visit.started
        self._first_index = self._end_index = 0
        self._is_recording = True
        self._seizures: dict[datetime, Seizure] = {}
        self._file: EegFile | None = None
        self._thread = threading.Thread(target=self._save_until_ended, name="visit", daemon=True)

    @property
    def position_s(self) -> float:
        """The end of the latest sample."""
        return round((self._end_index - self._first_index) / self._info.rate_hz, 3) if self._info else 0.0

    def start_saving(self) -> None:
        self._thread.start()
        atexit.register(self._wait_at_exit)

    def go_to(self, step: Step) -> None:
        def with_step(visit: Visit) -> Visit:
            at_s = self.position_s
            if step == visit.steps[-1].step:
                return visit
            # A step in which no EEG came must not seem to cover the next one's.
            return replace(visit, steps=(*(old for old in visit.steps if old.onset_s < at_s), StepMark(step, at_s)))

        self._change(with_step)

    def mark(self) -> None:
        if len(self.visit.marks_s) >= _MOST_MARKS:
            raise IctalogError(phrase("A visit can hold no more marks. Write this one down."))
        self._change(lambda visit: replace(visit, marks_s=(*visit.marks_s, self.position_s)))

    def finish(self) -> None:
        if self._monitor.status().timer_s is not None:
            raise IctalogError(phrase("A seizure is being timed. Finish the visit when it has stopped."))
        self._set(is_finished=True)
        self._monitor.end_visit()

    def samples(self, info: StreamInfo, block: Block) -> None:
        if not self._is_recording:
            return
        if not self._info:
            ago = timedelta(seconds=block.uv.shape[1] / info.rate_hz)
            self._start = ((self._monitor.status().now or self._start) - ago).astimezone(self._start.tzinfo)
            self._first_index = self._end_index = block.start_index
            self._info = info
        is_same_headset = (info.labels, info.rate_hz) == (self._info.labels, self._info.rate_hz)
        ahead_s = (block.start_index - self._end_index) / info.rate_hz
        if not is_same_headset or not 0 <= ahead_s <= LONGEST_VISIT_S:
            self._stop_recording(Trouble.HEADSET_CHANGED)
            return
        self._end_index = block.end_index
        if self._given_bytes - self._taken_bytes < _MOST_WAITING_BYTES:
            self._given_bytes += block.uv.nbytes
            self._waiting.put(Block(block.start_index - self._first_index, block.uv))
        elif not self.visit.trouble:
            self._set(trouble=Trouble.DISK_SLOW)

    def seizure(self, onset: datetime, duration_s: float) -> None:
        # Counted back from the latest sample, since the clock may be put right during a visit.
        known = self._seizures.get(onset)
        onset_s = known.onset_s if known else round(max(self.position_s - duration_s, 0), 1)
        self._seizures[onset] = Seizure(onset_s, round(duration_s, 1))
        self._set(seizures=tuple(self._seizures.values()))

    def ended(self) -> None:
        self.has_ended = True
        self._waiting.put(None)

    def _change(self, change: Callable[[Visit], Visit]) -> None:
        with self._lock:
            self.visit = change(self.visit)
        if self._waiting.empty():
            self._waiting.put(None)

    def _set(self, **fields: Any) -> None:
        self._change(lambda visit: replace(visit, **fields))

    def _stop_recording(self, trouble: Trouble) -> None:
        """The visit goes on, so that a seizure still sounds."""
        if self._is_recording:
            self._is_recording = False
            self._set(trouble=trouble)

    def _save_until_ended(self) -> None:
        saved = self.visit
        can_write = True
        while not (self.has_ended and self._waiting.empty()):
            if block := self._waiting.get():
                self._taken_bytes += block.uv.nbytes
                can_write = can_write and self._attempt(self._write, block)
            if _is_worth_saving(self.visit, saved):
                saved = self.visit
                self._attempt(self._save, saved)
        if self._file:
            self._attempt(self._file.close, self.visit)
        self._attempt(self._store.save, self.visit)
        self._file = None
        atexit.unregister(self._wait_at_exit)
        self.saved.set_result(None)

    def _attempt(self, work: Callable[[Any], None], argument: object) -> bool:
        try:
            work(argument)
        except Exception as error:  # Nobody waits for this thread, so the visit itself must tell of any failure.
            is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
            self._stop_recording(Trouble.DISK_FULL if is_full else Trouble.FAILED)
            return False
        return True

    def _write(self, block: Block) -> None:
        assert self._info is not None
        self._file = self._file or EegFile(self._store.eeg_path(self.visit.id), self.visit, self._info, self._start)
        clean = self._file.add(block, self.visit)
        with self._lock:
            self.visit = replace(
                self.visit,
                recorded_s=round(self._file.duration_s, 1),
                clean_closed_s=self.visit.clean_closed_s + clean.count(Step.EYES_CLOSED),
                clean_open_s=self.visit.clean_open_s + clean.count(Step.EYES_OPEN),
            )

    def _save(self, visit: Visit) -> None:
        self._store.save(visit)
        if self._store.free_bytes() < _ROOM_TO_GO_ON_BYTES:
            self._stop_recording(Trouble.DISK_FULL)

    def _wait_at_exit(self) -> None:
        self._thread.join(_EXIT_WAIT_S)


def _is_worth_saving(visit: Visit, saved: Visit) -> bool:
    """What happens is saved at once. Counts that only grow can wait."""
    events, saved_events = ((each.steps, len(each.seizures), each.marks_s, each.trouble) for each in (visit, saved))
    return events != saved_events or visit.recorded_s - saved.recorded_s >= _SAVE_EVERY_S
