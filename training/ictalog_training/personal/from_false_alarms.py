"""Learns from false alarms and ordinary EEG alone, by remembering the windows that misled the general model.

A classifier trained against simulated seizures would pass a check on simulated seizures and still lose real ones.
This memory changes nothing for a window that is not close to one that it holds.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ictalog.arrays import Floats
from ictalog.detection.false_alarm_memory import NEIGHBOURS, FalseAlarmMemory
from ictalog.detection.model import SeizureModel
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog_training.feedback import progress
from ictalog_training.personal.added_seizures import added_seizures
from ictalog_training.personal.clips import FALSE_ALARM, ORDINARY, SEIZURE, Clip, Outcome, compare, suspect_rows

_LEARNT_SEIZURES, _CHECKED_SEIZURES = 48, 60
_MOST_ROWS = {FALSE_ALARM: 400, ORDINARY: 60, SEIZURE: 100}
_ROWS_AN_ADDED_SEIZURE = 10
_GROUPS = 8
# Keeps a feature that hardly varies from deciding everything.
_LEAST_SCALE = 0.05


class FalseAlarmTuner:
    def __init__(self, base: SeizureModel, clips: Sequence[Clip], seed: int) -> None:
        self._base = base
        self._clips = sorted(clips, key=lambda clip: clip.kind)
        self._rng = np.random.default_rng(seed)
        self._calm = [clip for clip in clips if not clip.has_seizure]
        self._rows = {
            clip: suspect_rows(base, clip, _MOST_ROWS[clip.kind], self._rng)
            for clip in progress(clips, "Reading clips")
        }
        added = progress(added_seizures(self._calm, _LEARNT_SEIZURES, self._rng), "Adding seizures", _LEARNT_SEIZURES)
        self._added_rows = [suspect_rows(base, clip, _ROWS_AN_ADDED_SEIZURE, self._rng) for clip in added]
        if sum(map(len, self._added_rows)) < _LEARNT_SEIZURES:
            raise too_little_quiet_eeg()

    def fit(self, without: Sequence[Clip] = ()) -> SeizureModel:
        """The base model itself, if nothing in the clips misleads it."""
        misleading = self._some(FALSE_ALARM, without) + self._some(ORDINARY, without)
        if sum(map(len, misleading)) < NEIGHBOURS:
            return self._base
        tables = np.concatenate(misleading), np.concatenate(self._added_rows + self._some(SEIZURE, without))
        scale = np.sqrt(sum(table.var(axis=0) for table in tables) / 2) + _LEAST_SCALE
        return replace(self._base, memory=FalseAlarmMemory(scale, tables[0] / scale, tables[1] / scale))

    def left_out(self, sensitivity: str) -> list[Outcome]:
        outcomes = []
        for number in progress(range(min(_GROUPS, len(self._clips))), "Checking on clips left out"):
            group = self._clips[number::_GROUPS]
            tuned = self.fit(without=group)
            outcomes += [compare(clip, self._base, tuned, sensitivity) for clip in group]
        return outcomes

    def on_added_seizures(self, tuned: SeizureModel, sensitivity: str) -> list[Outcome]:
        """These are drawn anew, so the model has not seen them."""
        added = added_seizures(self._calm, _CHECKED_SEIZURES, self._rng)
        return [
            compare(clip, self._base, tuned, sensitivity)
            for clip in progress(added, "Checking on added seizures", _CHECKED_SEIZURES)
        ]

    def _some(self, kind: str, without: Sequence[Clip]) -> list[Floats]:
        """An even share from each clip, so that one long false alarm does not crowd out the rest."""
        own = [rows for clip, rows in self._rows.items() if clip.kind == kind and clip not in without and len(rows)]
        return [rows[: max(NEIGHBOURS, _MOST_ROWS[kind] // len(own))] for rows in own]


def too_little_quiet_eeg() -> IctalogError:
    return IctalogError(
        phrase("There is too little quiet EEG to check that seizures would still be caught. Try again in a few days.")
    )
