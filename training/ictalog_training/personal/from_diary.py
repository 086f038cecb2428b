"""The diary's reviewed clips, dealt into groups that can be left out in turn."""

from collections.abc import Iterator
from pathlib import Path

from ictalog.diary import Diary
from ictalog.errors import IctalogError
from ictalog.recordings.reader import read
from ictalog.recordings.szcore import Annotation
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.feedback import note
from ictalog_training.personal.tuning import Clip, Group
from ictalog_training.scenes.pieces import cut

_MOST_GROUPS = 8
# Every clip is checked, but only the newest of each kind are held in a Pi's memory to learn from.
_MOST_LEARNT_A_KIND = 40
# A press of the button has no length. The seizure is taken to have begun shortly before it.
_BEFORE_PRESS_S, _PRESS_S = 10, 30
_SHORTEST_S = 5


def diary_groups(data_dir: Path) -> list[Group]:
    clips = list(_clips(data_dir))
    groups = [Group([], []) for _ in range(max(1, min(_MOST_GROUPS, sum(clip.kind == "seizure" for clip, _ in clips))))]
    for kind in ("seizure", "false_alarm", "ordinary"):
        for number, (clip, item) in enumerate(reversed([pair for pair in clips if pair[0].kind == kind])):
            group = groups[number % len(groups)]
            group.clips.append(clip)
            if number < _MOST_LEARNT_A_KIND:
                group.pieces.extend(cut(item))
    return groups


def _clips(data_dir: Path) -> Iterator[tuple[Clip, Labelled]]:
    with Diary(data_dir, create=False) as diary:
        entries, ordinary = diary.entries(), diary.ordinary_clips()
    # Whatever was not called a false alarm may be a seizure, and must not be learnt as the opposite.
    doubtful = [entry for entry in entries if entry.verdict != "false_alarm"]
    found = [(clip.path, "ordinary", clip.start, 0.0, 0.0) for clip in ordinary]
    for entry in entries:
        if entry.clip and entry.verdict in ("seizure", "false_alarm"):
            found.append((entry.clip, str(entry.verdict), entry.start, entry.clip_onset_s or 0.0, entry.duration_s))
    for path, kind, start, onset_s, duration_s in found:
        name = f"{start.astimezone():%Y-%m-%d %H:%M}"
        try:
            recording = read(path)
        except IctalogError as error:
            note(f"The clip of {name} is left out. {error}")
            continue
        spans = [_span(onset_s + (other.start - start).total_seconds(), other.duration_s) for other in doubtful]
        inside = [span for span in spans if span.onset_s < recording.span_s and span.onset_s + span.duration_s > 0]
        if kind != "seizure" and inside:
            continue
        own = _span(onset_s, duration_s)
        clip = Clip(name, kind, recording, own.onset_s, own.duration_s)
        seizures = tuple(Annotation(max(0, s.onset_s), s.duration_s + min(0, s.onset_s)) for s in inside)
        yield clip, Labelled(path, "wearer", 0, "diary", recording.span_s, seizures)


def _span(onset_s: float, duration_s: float) -> Annotation:
    return (
        Annotation(onset_s, duration_s)
        if duration_s >= _SHORTEST_S
        else Annotation(onset_s - _BEFORE_PRESS_S, _PRESS_S)
    )
