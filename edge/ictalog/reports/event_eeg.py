"""An event's clip, ready to draw, with its spike candidates and peculiar moments marked."""

from dataclasses import dataclass
from pathlib import Path

from ictalog.analysis.peculiarity import find_peculiar
from ictalog.analysis.signal import excerpts
from ictalog.analysis.spikes import find_spikes
from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import parse_label
from ictalog.conditioning.filters import RATE_HZ
from ictalog.diary import Clip, Entry, Kind
from ictalog.diary.clips import BEFORE_S
from ictalog.errors import IctalogError
from ictalog.language import ENGLISH, Phrase, phrase, translate
from ictalog.plots.svg import BLUE, INK, ORANGE, PURPLE, RED, Svg
from ictalog.plots.traces import Mark, traces
from ictalog.recordings.polarity import polarity_caption
from ictalog.recordings.reader import read

# A longer clip is drawn this far, which bounds the memory that the monitor's process needs for it.
LONGEST_S = 720
_MOST_MOMENTS = 10
_MOST_RINGS_IN_OVERVIEW = 150
_STRIP_MM = 52  # two strips and the overview share a page
_LABELS = {Kind.DETECTED: phrase("seizure pattern"), Kind.MARKED: phrase("marked"), Kind.TEST: phrase("test")}


@dataclass(frozen=True)
class Subject:
    """A clip, and the stretch of it that matters."""

    path: Path
    onset_s: float
    duration_s: float
    label: str
    colour: str = BLUE
    device: str | None = None
    """The headset, if the diary names it. The release saved one kind upside down."""

    @classmethod
    def of(cls, entry: Entry) -> "Subject":
        if entry.clip is None:
            if entry.clip_pruned:
                raise IctalogError(phrase("Its EEG was removed to keep within the space allowed."))
            raise IctalogError(phrase("No EEG was kept for this time."))
        label = _LABELS[entry.kind]
        colour = RED if entry.kind == Kind.DETECTED else BLUE
        return cls(entry.clip, entry.clip_onset_s or 0.0, entry.duration_s, label, colour, entry.device)

    @classmethod
    def of_clip(cls, clip: Clip) -> "Subject":
        """For EEG that has no entry: a burst, or a loss of signal."""
        if clip.burst:
            return cls(clip.path, clip.burst.onset_s, clip.burst.duration_s, phrase("burst of spike-wave"))
        return cls(clip.path, min(BEFORE_S, clip.duration_s or BEFORE_S), 0, phrase("signal lost"))


class EventEeg:
    """Its times count from the event's start, so the lead-up is negative."""

    def __init__(self, subject: Subject, language: str = ENGLISH) -> None:
        try:
            recording = read(subject.path)
            (excerpt,) = excerpts(recording, [(0, min(recording.duration_s, LONGEST_S))])
            spikes = find_spikes(recording)
            peculiar = find_peculiar(recording)
        except (IctalogError, OSError) as error:
            raise IctalogError(
                phrase("Its EEG cannot be read: the file is missing, damaged or not yet written.")
            ) from error
        self.polarity = polarity_caption(recording.polarity, subject.device)
        """Show it beside every drawing."""
        self.labels = [str(parse_label(label) or label) for label in recording.labels]
        self.start_s = -subject.onset_s
        self.end_s = excerpt.duration_s - subject.onset_s
        self.is_cut_short = recording.duration_s > LONGEST_S
        self.spike_count = len(spikes.spikes) if spikes.usable_s else None
        self._uv: Floats = excerpt.with_gaps()
        self._event = Mark(0, subject.duration_s, colour=subject.colour, label=translate(subject.label, language))
        row_of = recording.labels.index
        self._spikes = [Mark(spike.time_s + self.start_s, 0, row_of(spike.channel), ORANGE) for spike in spikes.spikes]
        self._moments = [
            Mark(moment.onset_s + self.start_s, max(moment.duration_s, 0.1), row_of(moment.channel), PURPLE)
            for moment in peculiar.intervals[:_MOST_MOMENTS]
        ]
        self.moment_count = len(self._moments) if peculiar.usable_s else None
        self._row_mm = min(max(_STRIP_MM / len(self.labels), 4.5), 8)

    @property
    def findings(self) -> Phrase:
        if self.spike_count is None or self.moment_count is None:
            return phrase(
                "Could not tell whether it holds spike candidates or peculiar moments: too little usable EEG."
            )
        return phrase(
            "Spike candidates in this clip: {spikes}. Peculiar moments marked: {moments}.",
            spikes=self.spike_count,
            moments=self.moment_count,
        )

    def overview(self, width: float, window: tuple[float, float] | None = None) -> Svg:
        """The whole clip squeezed into `width`, with the (start, length) of a closer view if one is open."""
        rings = self._spikes[:: len(self._spikes) // _MOST_RINGS_IN_OVERVIEW + 1]
        edges = [Mark(edge_s, colour=INK) for edge_s in (window[0], sum(window))] if window else []
        marks = [self._event, *self._moments, *rings, *edges]
        row_mm = self._row_mm * 0.6
        title = phrase("The whole clip of EEG")
        return traces(
            self._uv, self.labels, RATE_HZ, start_s=self.start_s, marks=marks, width=width, row_mm=row_mm, title=title
        )

    def within(self, start_s: float, duration_s: float) -> float:
        """The nearest start at which that much of the clip can be shown."""
        return max(min(start_s, self.end_s - duration_s), self.start_s)

    def strip(self, start_s: float, duration_s: float, width: float | None = None) -> Svg:
        """A close view, at clinical speed unless a width is given."""
        first = max(round((start_s - self.start_s) * RATE_HZ), 0)
        return traces(
            self._uv[:, first : first + round(duration_s * RATE_HZ)],
            self.labels,
            RATE_HZ,
            start_s=self.start_s + first / RATE_HZ,
            marks=[self._event, *self._moments, *self._spikes],
            width=width,
            row_mm=self._row_mm,
            title=phrase("EEG from second {start} of the event", start=round(start_s)),
        )
