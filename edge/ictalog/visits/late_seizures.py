"""Adds to the latest visit a seizure that came, or went on, after the visit had ended."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from ictalog.monitor.rules.mode import TIME_TO_TAKE_OFF_S
from ictalog.visits.store import VisitStore
from ictalog.visits.visit import Seizure, Visit

if TYPE_CHECKING:
    from ictalog.visits.session import Session

# A visit counts from its first sample and the monitor by the clock, so one onset differs a little between them.
_SAME_ONSET_S = 15
_RESTART_S = 120


class LateSeizures:
    def __init__(self, store: VisitStore, latest_session: Callable[[], "Session | None"]) -> None:
        """There is no session after a restart."""
        self._store = store
        self._latest_session = latest_session
        self._saver = ThreadPoolExecutor(1, "late-seizure")

    def add(self, onset: datetime, duration_s: float) -> None:
        """It returns at once. It is called again as the seizure goes on, so a save that fails is tried again."""
        self._saver.submit(self._save, self._latest_session(), onset, duration_s)

    def _save(self, session: "Session | None", onset: datetime, duration_s: float) -> None:
        if session:
            session.saved.result()
            session.visit = _with_seizure(session.visit, onset, duration_s)
            self._store.save(session.visit)
            return
        visit = next((visit for visit in self._store.all() if isinstance(visit, Visit)), None)
        # The visitor's own visit may have been deleted, and an earlier one is somebody else's.
        if visit and (onset - visit.started).total_seconds() <= visit.recorded_s + TIME_TO_TAKE_OFF_S + _RESTART_S:
            self._store.save(_with_seizure(visit, onset, duration_s))


def _with_seizure(visit: Visit, onset: datetime, duration_s: float) -> Visit:
    seizures = list(visit.seizures)
    onset_s = round(max((onset - visit.started).total_seconds(), 0), 1)
    if seizures and abs(onset_s - seizures[-1].onset_s) < _SAME_ONSET_S:
        onset_s = seizures.pop().onset_s
    return replace(visit, seizures=(*seizures, Seizure(onset_s, round(duration_s, 1))))
