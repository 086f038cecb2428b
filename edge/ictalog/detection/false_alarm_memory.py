"""What a personal model remembers of the wearer's false alarms, so that the same thing does not sound again."""

import hashlib
import io
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from ictalog.arrays import Floats
from ictalog.inference.folder import ModelFolder, refusal

KEY = "false_alarm_memory"
FILE = "false-alarms.npz"
_VERSION = 1
NEIGHBOURS = 3
# Of squared distances. A wearer's real seizures seldom come nearer than this; 0.6 loses three times as many.
_NEARER_BY = 0.5
_STEEPNESS = 10
# Evidence is lowered by at most this much, and never below that of ordinary EEG.
_MOST_LOWERED = 8
_ORDINARY_EVIDENCE = 2


@dataclass(frozen=True, eq=False)
class FalseAlarmMemory:
    """Windows that misled the general model, and windows of seizures. Each is a row of features over `scale`."""

    scale: Floats
    misleading: Floats
    seizures: Floats

    def lowered(self, found: Floats, rows: Floats) -> Floats:
        """`found`, with less evidence in each window that is much nearer to the misleading ones than to a seizure."""
        found = found.copy()
        # A second at a time, so that every product has one shape whatever the batch.
        for second in np.flatnonzero(found.max(axis=1) > _ORDINARY_EVIDENCE):
            points = rows[second] / self.scale
            near, far = (_distance(points, *known) for known in self._with_squares)
            likeness = (1 + np.tanh(_STEEPNESS / 2 * np.log(_NEARER_BY * far / near))) / 2
            found[second] -= np.clip(found[second] - _ORDINARY_EVIDENCE, 0, _MOST_LOWERED * likeness)
        return found

    @cached_property
    def _with_squares(self) -> list[tuple[Floats, Floats]]:
        return [(known, np.vecdot(known, known)) for known in (self.misleading, self.seizures)]

    def packed(self) -> tuple[dict[str, object], bytes]:
        """Its entry in the manifest, and the bytes of FILE."""
        file = io.BytesIO()
        np.savez(file, **asdict(self))
        return {"version": _VERSION, "sha256": hashlib.sha256(file.getvalue()).hexdigest()}, file.getvalue()


def _distance(points: Floats, known: Floats, squares: Floats) -> Floats:
    """Each point's mean squared distance to the nearest of `known`."""
    nearest = np.sort(np.partition(squares - 2 * points @ known.T, NEIGHBOURS - 1)[:, :NEIGHBOURS])
    return np.asarray(np.maximum(nearest.mean(axis=1) + np.vecdot(points, points), 1e-3))


def read_memory(folder: ModelFolder, row_length: int) -> FalseAlarmMemory | None:
    if (entry := folder.manifest.get(KEY)) is None:
        return None
    import zipfile  # Slow to load, and only a personal model needs it.

    if not isinstance(entry, dict) or entry.get("version") != _VERSION:
        raise refusal(folder.path, f"{FILE} is of an unknown version")
    try:
        packed = (folder.path / FILE).read_bytes()
        if hashlib.sha256(packed).hexdigest() != entry.get("sha256"):
            raise refusal(folder.path, f"{FILE} does not match its checksum, so it is damaged or from another model")
        memory = FalseAlarmMemory(**np.load(io.BytesIO(packed), allow_pickle=False))
    except (OSError, ValueError, TypeError, zipfile.BadZipFile) as error:
        raise refusal(folder.path, f"{FILE} cannot be read") from error
    tables = memory.misleading, memory.seizures
    if memory.scale.shape != (row_length,) or any(t.shape[1:] != (row_length,) or len(t) < NEIGHBOURS for t in tables):
        raise refusal(folder.path, f"{FILE} does not fit its features")
    return memory
