"""The diary's reviewed clips."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ictalog.diary import Diary
from ictalog.errors import IctalogError
from ictalog.recordings.reader import read
from ictalog.recordings.recording import Recording
from ictalog.recordings.szcore import Annotation
from ictalog.settings import HeadsetSettings
from ictalog_bridge.stream import Polarity
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.feedback import note
from ictalog_training.personal.clips import FALSE_ALARM, ORDINARY, SEIZURE, Clip

# Every confirmed seizure is checked. Of the other kinds, the newest are enough.
_MOST_A_KIND = 60
# A press of the button has no length. The seizure is taken to have begun shortly before it.
_BEFORE_PRESS_S, _PRESS_S = 10, 30
_SHORTEST_S = 5


@dataclass(frozen=True)
class _Saved:
    path: Path
    kind: str
    start: datetime
    onset_s: float = 0
    duration_s: float = 0


def diary_clips(data_dir: Path, headset: HeadsetSettings) -> list[Clip]:
    """The newest of each kind come first."""
    standard_cyton = (headset.source or "").startswith("cyton") and headset.wiring == "standard"
    every = sorted(_clips(data_dir, standard_cyton), key=lambda clip: clip.name, reverse=True)
    return [
        clip
        for kind, most in ((SEIZURE, None), (FALSE_ALARM, _MOST_A_KIND), (ORDINARY, _MOST_A_KIND))
        for clip in [clip for clip in every if clip.kind == kind][:most]
    ]


def _clips(data_dir: Path, standard_cyton: bool) -> Iterator[Clip]:
    with Diary(data_dir, create=False) as diary:
        entries = diary.entries()
        ordinary = diary.ordinary_clips()
    # Whatever was not called a false alarm may be a seizure, and must not be learnt as the opposite.
    doubtful = [entry for entry in entries if entry.verdict != FALSE_ALARM]
    found = [_Saved(clip.path, ORDINARY, clip.start) for clip in ordinary]
    found += [
        _Saved(entry.clip, str(entry.verdict), entry.start, entry.clip_onset_s or 0.0, entry.duration_s)
        for entry in entries
        if entry.clip and entry.verdict in (SEIZURE, FALSE_ALARM)
    ]
    for saved in found:
        name = f"{saved.start.astimezone():%Y-%m-%d %H:%M}"
        try:
            recording = _as_live(saved.path, standard_cyton)
        except IctalogError as error:
            note(f"The clip of {name} is left out. {error}")
            continue
        spans = [_span(saved.onset_s + (e.start - saved.start).total_seconds(), e.duration_s) for e in doubtful]
        inside = [span for span in spans if span.onset_s < recording.span_s and span.onset_s + span.duration_s > 0]
        if saved.kind != SEIZURE and inside:
            continue
        own = _span(saved.onset_s, saved.duration_s)
        seizures = tuple(Annotation(max(0, s.onset_s), s.duration_s + min(0, s.onset_s)) for s in inside)
        labelled = Labelled(saved.path, "wearer", 0, "diary", recording.span_s, seizures)
        yield Clip(name, saved.kind, recording, own.onset_s, own.duration_s, labelled)


def _as_live(path: Path, standard_cyton: bool) -> Recording:
    """The first release saved a Cyton's EEG upside down."""
    recording = read(path)
    return read(path, invert=True) if standard_cyton and recording.polarity is Polarity.UNMARKED else recording


def _span(onset_s: float, duration_s: float) -> Annotation:
    return (
        Annotation(onset_s, duration_s)
        if duration_s >= _SHORTEST_S
        else Annotation(onset_s - _BEFORE_PRESS_S, _PRESS_S)
    )
