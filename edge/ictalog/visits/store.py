"""Each visit is a folder of its own, with its details and its EEG. Everything here waits for the disk."""

import json
import math
import os
import re
import secrets
import shutil
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ictalog.diary.folder import VISITS, make_private
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.settings.file import write_privately
from ictalog.visits.visit import Seizure, Step, StepMark, Trouble, Visit, checked_person

FORMAT_VERSION = 1
ID_PATTERN = "[0-9a-f]{8}"
_DETAILS_FILE, _EEG_FILE = "visit.json", "eeg.edf"
_DAMAGED = phrase("The details of this visit are damaged. Restore a backup after deleting it, or save its EEG file.")
_NEWER = phrase("This visit was made by a newer ictalog. Upgrade to open it.")


class Unreadable(NamedTuple):
    """It is still listed, so that its EEG can be saved and it can be deleted."""

    id: str
    problem: str


def new_id() -> str:
    """Random, so that the visits of several Pis can be restored to one."""
    return secrets.token_hex(4)


class VisitStore:
    def __init__(self, data_dir: Path) -> None:
        self._root = data_dir / VISITS

    def eeg_path(self, visit_id: str) -> Path:
        return self._root / visit_id / _EEG_FILE

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._root.parent).free

    def create(self, visit: Visit) -> None:
        make_private(self._root)
        (self._root / visit.id).mkdir(mode=0o700)
        self.save(visit)
        for folder in (self._root, self._root.parent):
            _sync(folder)

    def save(self, visit: Visit) -> None:
        stored = {"format_version": FORMAT_VERSION, **asdict(visit), "started": visit.started.isoformat()}
        write_privately(json.dumps(stored, ensure_ascii=False).encode(), self._root / visit.id / _DETAILS_FILE)
        _sync(self._root / visit.id)

    def load(self, visit_id: str) -> Visit | Unreadable | None:
        if not (self._root / visit_id).is_dir():
            return None
        try:
            stored = json.loads((self._root / visit_id / _DETAILS_FILE).read_bytes())
            if stored["format_version"] > FORMAT_VERSION:
                return Unreadable(visit_id, _NEWER)
            return _decoded(visit_id, stored)
        except (OSError, ValueError, TypeError, LookupError, OverflowError, RecursionError, IctalogError):
            return Unreadable(visit_id, _DAMAGED)

    def all(self) -> list[Visit | Unreadable]:
        """The newest first."""
        ids = sorted(path.name for path in self._root.glob("*") if re.fullmatch(ID_PATTERN, path.name))
        found = [visit for visit_id in ids if (visit := self.load(visit_id))]
        return sorted(found, key=lambda visit: -visit.started.timestamp() if isinstance(visit, Visit) else math.inf)

    def delete(self, visit_id: str) -> None:
        if (self._root / visit_id).exists():
            shutil.rmtree(self._root / visit_id)


def _decoded(visit_id: str, stored: dict[str, Any]) -> Visit:
    if not isinstance(stored["name"], str) or not isinstance(stored["history"], str):
        raise TypeError
    name, age_years, history = checked_person(stored["name"], stored["age_years"], stored["history"])
    return Visit(
        id=visit_id,
        name=name,
        age_years=age_years,
        history=history,
        started=datetime.fromisoformat(stored["started"]),
        clock_doubtful=bool(stored["clock_doubtful"]),
        is_finished=bool(stored["is_finished"]),
        recorded_s=_seconds(stored["recorded_s"]),
        clean_closed_s=int(stored["clean_closed_s"]),
        clean_open_s=int(stored["clean_open_s"]),
        steps=tuple(StepMark(Step(step), _seconds(onset_s)) for step, onset_s in stored["steps"]),
        seizures=tuple(Seizure(*map(_seconds, seizure)) for seizure in stored["seizures"]),
        marks_s=tuple(map(_seconds, stored["marks_s"])),
        trouble=Trouble(stored["trouble"]) if stored["trouble"] else None,
    )


def _seconds(stored: Any) -> float:
    if not math.isfinite(stored):
        raise ValueError(stored)
    return float(stored)


def _sync(folder: Path) -> None:
    """Without this, a power cut can lose the name of a file whose contents are safe."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
