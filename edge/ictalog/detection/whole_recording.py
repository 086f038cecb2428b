"""The detector run over a whole recording."""

import os
from dataclasses import dataclass

from ictalog.detection.bursts.burst import Burst
from ictalog.detection.detector import Detector
from ictalog.detection.events import Event
from ictalog.detection.model import SeizureModel, load_model
from ictalog.recordings.recording import Recording

_MOSTLY_USABLE = 0.8


@dataclass(frozen=True, kw_only=True)
class Detection:
    """What was found. No events means little unless `usable_fraction` is high."""

    events: tuple[Event, ...]
    duration_s: float
    usable_fraction: float
    model: str
    notes: tuple[str, ...]
    bursts: tuple[Burst, ...] = ()
    """Brief runs of spike-wave. They are not events, and raise no alarm."""


def detect(
    recording: Recording,
    *,
    model: str | os.PathLike[str] | SeizureModel = "default",
    sensitivity: str = "normal",
) -> Detection:
    """Find the events that live monitoring of this recording would have raised."""
    loaded = load_model(model)
    detector = Detector(recording.labels, recording.rate_hz, model=loaded, sensitivity=sensitivity)
    end_index = 0
    for block in recording.blocks():
        detector.feed(block.uv, block.start_index)
        end_index = block.end_index
    usable_fraction = detector.usable_s * recording.rate_hz / end_index if end_index else 0.0
    notes = [*recording.notes, *detector.notes]
    if usable_fraction < _MOSTLY_USABLE:
        notes.append(
            f"Only {usable_fraction:.0%} of the recording could be analysed. The rest was too short, "
            "missing or of bad quality, and a seizure there would not be found."
        )
    return Detection(
        events=detector.events,
        bursts=detector.bursts,
        duration_s=end_index / recording.rate_hz,
        usable_fraction=usable_fraction,
        model=loaded.name,
        notes=tuple(dict.fromkeys(notes)),
    )
