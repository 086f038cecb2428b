"""Counts the possible seizures that may lie close together."""

from typing import NamedTuple

from ictalog.monitor.rules.inputs import DiaryRead, PossibleSeizure

# A mark this near to a detected seizure, or to an earlier mark, is the same seizure.
SAME_SEIZURE_S = 120
# A phone's clock may run a little ahead of the monitor's.
_FUTURE_S = 600


class Cluster(NamedTuple):
    size: int
    is_doubtful: bool


class ClusterCounter:
    """The diary has the last word, as verdicts are given there. Memory stands in for what it has not saved yet."""

    def __init__(self) -> None:
        self.has_read_diary = False
        self._saved: tuple[PossibleSeizure, ...] = ()
        self._unsaved: dict[int, PossibleSeizure] = {}
        self._saved_through = 0

    def note(self, key: int, seizure: PossibleSeizure) -> None:
        if key > self._saved_through:
            self._unsaved[key] = seizure

    def forget(self, key: int) -> None:
        self._unsaved.pop(key, None)

    def read(self, diary: DiaryRead) -> None:
        self.has_read_diary = True
        self._saved = diary.seizures
        self._saved_through = diary.saved_through
        self._unsaved = {key: seizure for key, seizure in self._unsaved.items() if key > diary.saved_through}

    def count(self, now_s: float, window_s: float) -> Cluster:
        known = [*self._saved, *self._unsaved.values()]
        recent = [seizure for seizure in known if -_FUTURE_S <= now_s - seizure.start_s <= window_s]
        counted = [seizure for seizure in recent if not seizure.is_mark]
        for mark in sorted(seizure for seizure in recent if seizure.is_mark):
            if not any(_are_near(mark, other) for other in counted):
                counted.append(mark)
        return Cluster(len(counted), any(seizure.is_doubtful for seizure in counted))


def _are_near(one: PossibleSeizure, other: PossibleSeizure) -> bool:
    return one.start_s - SAME_SEIZURE_S <= other.end_s and other.start_s - SAME_SEIZURE_S <= one.end_s
