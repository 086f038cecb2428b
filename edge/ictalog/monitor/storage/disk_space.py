"""Who gets the last of the disk: the EEG of events, and then only their entries."""

import math
import shutil
from pathlib import Path

from ictalog.diary import Purpose
from ictalog.language import phrase, sentences
from ictalog.monitor.status import Notice

LOW_BYTES = 500e6
_EVENTS_ONLY_BYTES = 100e6
_ENTRIES_ONLY_BYTES = 1e6
_NEARLY_FULL = phrase("The disk is nearly full. Free some space.")
_EVENTS_ONLY = phrase("Only the EEG of events is being kept.")
_NO_EEG = phrase("No EEG is being kept.")


class DiskSpace:
    def __init__(self, folder: Path) -> None:
        self.notices: tuple[Notice, ...] = ()
        self._folder = folder
        self._free_bytes = math.inf

    def measure(self) -> None:
        if not self._folder.exists():
            return
        free_bytes = self._free_bytes = shutil.disk_usage(self._folder).free
        # Once low, it must be well above the limit before the notice goes.
        if free_bytes >= LOW_BYTES * (1.2 if self.notices else 1):
            self.notices = ()
            return
        spared = _EVENTS_ONLY if free_bytes < _EVENTS_ONLY_BYTES else None
        spared = _NO_EEG if free_bytes < _ENTRIES_ONLY_BYTES else spared
        self.notices = (Notice("disk", sentences(_NEARLY_FULL, spared), urgent=True),)

    def has_room_for(self, purpose: Purpose) -> bool:
        is_event = purpose in (Purpose.EVENT, Purpose.SIGNAL_LOST)
        return self._free_bytes >= (_ENTRIES_ONLY_BYTES if is_event else _EVENTS_ONLY_BYTES)
