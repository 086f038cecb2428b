"""The thread that does all of the monitor's disk work. What cannot be saved waits in memory and is tried again."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from ictalog.clock import Clock
from ictalog.diary import Diary, Purpose, monitor_records
from ictalog.diary.folder import FolderLock, make_private
from ictalog.diary.monitor_records import Fields, Table
from ictalog.diary.opening import open_whatever_is_there
from ictalog.diary.timekeeping import Timebase, Timekeeper, save_time
from ictalog.errors import IctalogError
from ictalog.language import phrase, sentences
from ictalog.monitor.rules.inputs import DiaryRead
from ictalog.monitor.rules.memory import Memory
from ictalog.monitor.status import Notice
from ictalog.monitor.storage.baseline_file import save_baseline
from ictalog.monitor.storage.disk_space import DiskSpace
from ictalog.monitor.storage.pending_clips import PendingClip
from ictalog.monitor.storage.previous_run import Stored, read_stored
from ictalog.monitor.storage.recent_seizures import RecentSeizures
from ictalog.monitor.storage.rows import Row
from ictalog.monitor.storage.saved_memory import SavedMemory, encode
from ictalog.monitor.stream.pipeline import Baseline
from ictalog.settings import Settings

_STUCK_S = 30
# The page and the commands add entries and verdicts by themselves, and those count towards a cluster.
_LOOK_EVERY_S = 5
_MOST_WAITING_ROWS = 10_000
_MOST_WAITING_CLIPS = 20
_STILL_SOUNDS = phrase("The alarm still works, but the diary is not being saved.")
_STUCK = phrase("The disk does not answer. Check the SD card.")


class DiaryWriter:
    def __init__(self, data_dir: Path, settings: Settings, clock: Clock) -> None:
        """It opens the diary at once, and gives what was there as `stored`. It saves nothing until `start`."""
        self.stored: Future[Stored] = Future()
        self.recent: DiaryRead | None = None
        self.problem: str | None = None
        self._data_dir = data_dir
        self._settings = settings
        self._clock = clock
        self._changed = threading.Condition()
        self._rows: dict[Row, Fields] = {}
        self._clips: list[PendingClip] = []
        self._memory: tuple[Memory, Sequence[Row]] = (Memory(), ())
        self._saved_memory: Memory | None = None
        self._baseline: Baseline | None = None
        self._rules_s = self._monotonic_s = clock.monotonic_s()
        self._asked = self._done = self._saved_through = 0
        self._closing = self._has_tidied = False
        self._needs_pruning = True
        self._busy_since_s: float | None = time.monotonic()
        self._space = DiskSpace(data_dir)
        self._lasting: tuple[Notice, ...] = ()
        self._diary: Diary | None = None
        self._timekeeper: Timekeeper | None = None
        self._saved_timebase: Timebase | None = None
        self._recent_seizures = RecentSeizures()
        self._lock: FolderLock | None = None
        with suppress(OSError):
            self._take_folder()
        self._thread = threading.Thread(target=self._run, name="diary", daemon=True)
        self._thread.start()

    def start(self, timekeeper: Timekeeper, last_key: int) -> None:
        self._timekeeper = timekeeper
        self._saved_through = last_key

    def set_settings(self, settings: Settings) -> None:
        self._settings = settings
        self._needs_pruning = True

    def write(self, row: Row, fields: Fields) -> None:
        with self._changed:
            # Time that is never saved reads as unwatched, which is the safe side. Entries are never dropped.
            if len(self._rows) < _MOST_WAITING_ROWS or row.table == Table.ENTRIES or row in self._rows:
                self._rows[row] = self._rows.get(row, Fields()) | fields

    def remember(self, memory: Memory, entries: Sequence[Row]) -> None:
        with self._changed:
            self._memory = memory, entries

    def keep_baseline(self, baseline: Baseline) -> None:
        with self._changed:
            self._baseline = baseline

    def record(self, clip: PendingClip) -> None:
        with self._changed:
            waiting = [other for other in self._clips if not other.has_file]
            if len(waiting) >= _MOST_WAITING_CLIPS:
                self._clips.remove(min(waiting, key=lambda other: other.purpose == Purpose.EVENT))
            self._clips.append(clip)

    def nudge(self, rules_s: float) -> None:
        """Ask for everything so far to be saved, without waiting. `rules_s` is the time by the rules' clock."""
        with self._changed:
            self._rules_s, self._monotonic_s = rules_s, self._clock.monotonic_s()
            self._asked += 1
            self._changed.notify_all()

    def wait(self, timeout_s: float | None = None) -> None:
        """Until every nudge so far has been acted on."""
        with self._changed:
            asked = self._asked
            self._changed.wait_for(lambda: self._done >= asked or self._closing, timeout_s)

    def trouble(self, patience_s: float) -> str | None:
        """Why the diary is not being saved, if it is not."""
        since_s = self._busy_since_s
        return _STUCK if since_s is not None and time.monotonic() - since_s > patience_s else self.problem

    def notices(self) -> tuple[Notice, ...]:
        notices = self._lasting + self._space.notices
        if trouble := self.trouble(_STUCK_S):
            notices += (Notice("diary", sentences(_STILL_SOUNDS, trouble), urgent=True),)
        return notices

    def close(self) -> None:
        """Saves nothing more: nudge and wait first."""
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        self._thread.join(2)
        if self._lock:
            self._lock.close()

    def _take_folder(self) -> None:
        make_private(self._data_dir)
        self._lock = self._lock or FolderLock(self._data_dir)

    def _run(self) -> None:
        with suppress(Exception):  # The first save tries again, and reports it.
            self._open()
        self.stored.set_result(read_stored(self._data_dir))
        while True:
            self._busy_since_s = None
            with self._changed:
                self._changed.wait_for(lambda: self._asked > self._done or self._closing, _LOOK_EVERY_S)
                asked = self._asked
                if self._closing:
                    break
            self._busy_since_s = time.monotonic()
            if self._timekeeper:
                self._try_to_work(self._timekeeper, has_work=asked > self._done)
            with self._changed:
                self._busy_since_s = None
                self._done = asked
                self._changed.notify_all()
        for clip in self._clips:
            clip.drop_file()
        self._let_go()

    def _try_to_work(self, timekeeper: Timekeeper, has_work: bool) -> None:
        try:
            if has_work:
                self._work(timekeeper.timebase)
                self.problem = None
            if self._diary and self._saved_timebase:
                window_s, now_s = self._settings.alarm.cluster_window_h * 3600, self._clock.monotonic_s()
                seizures = self._recent_seizures.read(self._diary, self._saved_timebase, now_s, window_s)
                if (recent := DiaryRead(seizures, self._saved_through)) != self.recent:
                    self.recent = recent
        except Exception as error:  # This thread must outlive anything that a disk can do.
            cause = error.strerror if isinstance(error, OSError) else str(error)
            told = cause if isinstance(error, IctalogError) else phrase("Check the disk ({cause}).", cause=cause)
            self.problem = self.problem or told
            self._let_go()

    def _open(self) -> Diary:
        self._take_folder()
        opened = open_whatever_is_there(self._data_dir)
        found = (Notice("diary_repaired", text, urgent=True) for text in opened.notices)
        self._lasting = tuple(found) or self._lasting
        # A repaired diary may have lost what was remembered.
        self._diary = opened.diary
        self._saved_timebase = None
        self._saved_memory = None
        return opened.diary

    def _let_go(self) -> None:
        """A connection that has met a failing disk may stay read-only after the disk recovers."""
        diary = self._diary
        self._diary = None
        if diary:
            with suppress(Exception):
                diary.close()

    def _work(self, timebase: Timebase) -> None:
        self._space.measure()
        diary = self._diary or self._open()
        if not self._has_tidied:
            diary.close_what_was_left_open()
            self._has_tidied = True
        with self._changed:
            clips = list(self._clips)
            baseline = self._baseline
            self._baseline = None
        self._save(diary, timebase)
        if baseline:
            save_baseline(self._data_dir, baseline.data, baseline.used_s + timebase.offset_s)
        # Events first, as the room may not last for the rest.
        for clip in sorted(clips, key=lambda clip: clip.purpose != Purpose.EVENT):
            self._copy(diary, timebase, clip)
        if self._needs_pruning:
            diary.clips.prune(self._settings.storage.clip_cap_mb * 1e6)
            self._needs_pruning = False

    def _save(self, diary: Diary, timebase: Timebase) -> None:
        with self._changed:
            rows = self._rows
            self._rows = {}
            (memory, entries), rules_s, monotonic_s = self._memory, self._rules_s, self._monotonic_s
        if not rows and memory is self._saved_memory and timebase == self._saved_timebase:
            return
        try:
            with diary.db.transaction():
                save_time(diary, timebase, self._clock.monotonic_s())
                ids = {row: monitor_records.save_row(diary, timebase, row.table, row.id, rows[row]) for row in rows}
                entry_ids = {row.key: number for row in entries if (number := ids.get(row, row.id))}
                saved = SavedMemory(
                    memory, entry_ids, rules_s, monotonic_s, monotonic_s + timebase.offset_s, timebase.boot
                )
                monitor_records.save_rules_memory(diary, encode(saved) if memory.states else None)
        except Exception:
            with self._changed:
                for row, fields in self._rows.items():
                    rows[row] = rows.get(row, Fields()) | fields
                self._rows = rows
            raise
        self._saved_timebase = timebase
        self._saved_memory = memory
        for row, number in ids.items():
            row.note_saved(number)
            self._saved_through = max(self._saved_through, row.key)

    def _copy(self, diary: Diary, timebase: Timebase, clip: PendingClip) -> None:
        if not self._space.has_room_for(clip.purpose):
            clip.finish(diary)
        elif not clip.copy(diary, timebase):
            return
        self._needs_pruning = True
        with self._changed, suppress(ValueError):
            self._clips.remove(clip)
