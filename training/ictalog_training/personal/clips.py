"""A stretch of the wearer's EEG, and what a model makes of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.conditioner import Conditioner
from ictalog.detection.detector import Detector
from ictalog.detection.model import SeizureModel
from ictalog.recordings.recording import Recording
from ictalog_training.corpus.labelled import Labelled

SEIZURE, ADDED_SEIZURE, FALSE_ALARM, ORDINARY = "seizure", "added_seizure", "false_alarm", "ordinary"
TITLES = {
    SEIZURE: "Confirmed seizures",
    FALSE_ALARM: "False alarms",
    ORDINARY: "Ordinary EEG",
    ADDED_SEIZURE: "Simulated seizures added to the wearer's EEG",
}
# An alarm just after a short seizure still wakes someone for it.
_GRACE_S = 15
# At this much evidence a window is as likely a seizure as not.
_EVEN_EVIDENCE = 4


@dataclass(frozen=True, eq=False)
class Clip:
    name: str
    kind: str
    recording: Recording
    onset_s: float = 0
    duration_s: float = 0
    labelled: Labelled | None = None
    """Its file, with every seizure in it, if it is from the diary."""

    @property
    def has_seizure(self) -> bool:
        return self.kind in (SEIZURE, ADDED_SEIZURE)


@dataclass(frozen=True, eq=False)
class Outcome:
    """When the alarm came, counted from the clip's onset, or None if it did not."""

    name: str
    kind: str
    before_s: float | None
    after_s: float | None

    @property
    def change(self) -> int:
        """1 if it sounds only after tuning, and -1 if only before."""
        return (self.after_s is not None) - (self.before_s is not None)


def counted(outcomes: Sequence[Outcome]) -> Iterator[tuple[str, int, int, int]]:
    """Each kind, its number of clips, and how many of them sounded before and after."""
    for kind in TITLES:
        own = [outcome for outcome in outcomes if outcome.kind == kind]
        if own or kind != ADDED_SEIZURE:
            yield kind, len(own), sum(o.before_s is not None for o in own), sum(o.after_s is not None for o in own)


def compare(clip: Clip, before: SeizureModel, after: SeizureModel, sensitivity: str) -> Outcome:
    return Outcome(clip.name, clip.kind, *(alarm_delay_s(model, clip, sensitivity) for model in (before, after)))


def alarm_delay_s(model: SeizureModel, clip: Clip, sensitivity: str) -> float | None:
    detector = Detector(clip.recording.labels, clip.recording.rate_hz, model=model, sensitivity=sensitivity)
    for block in clip.recording.blocks():
        detector.feed(block.uv, block.start_index)
    events = detector.events
    if clip.has_seizure:
        last_s = clip.onset_s + clip.duration_s + _GRACE_S
        events = tuple(e for e in events if e.onset_s + e.duration_s >= clip.onset_s and e.alarm_s <= last_s)
    return events[0].alarm_s - clip.onset_s if events else None


def suspect_rows(model: SeizureModel, clip: Clip, most: int, rng: np.random.Generator) -> Floats:
    """The features of up to `most` windows that look like a seizure to `model`; in a seizure's clip, only during it."""
    labels, rate_hz = clip.recording.labels, clip.recording.rate_hz
    conditioner = Conditioner(len(labels), rate_hz, skip_long_gaps=True)
    stream = model.feature_set.stream(model.feature_set.montage(labels, model.channels))
    rows = np.empty((0, model.feature_set.row_length(model.channels)), np.float32)
    for block in clip.recording.blocks():
        for seconds in conditioner.push(block.uv, block.start_index):
            features = stream.push(seconds)
            into_s = seconds.first_s + np.arange(len(seconds.uv))[:, None] - clip.onset_s
            wanted = ((into_s > 0) & (into_s < clip.duration_s)) | (not clip.has_seizure)
            rows = np.concatenate([rows, features.rows[(model.weigh(features) > _EVEN_EVIDENCE) & wanted]])
    return rows[rng.permutation(len(rows))[:most]]
