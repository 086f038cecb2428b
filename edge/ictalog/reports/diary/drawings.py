"""The EEG that the diary's report shows: each event's, and the clearest bursts'."""

from collections.abc import Sequence
from dataclasses import dataclass

from ictalog.diary import BurstHour, Clip, Entry, Kind
from ictalog.errors import IctalogError
from ictalog.language import phrase, sentences
from ictalog.plots.svg import FULL_WIDTH, Svg
from ictalog.plots.traces import STRIP_S
from ictalog.reports.event_eeg import LONGEST_S, EventEeg, Subject

_LEAD_IN_S = 2
_BURST_LEAD_IN_S = 1
_BURSTS_SHOWN = 3
_START, _FOLLOWING = phrase("The start."), phrase("What followed.")


@dataclass(frozen=True)
class Drawings:
    figures: Sequence[tuple[Svg, str]]
    """Each with its caption."""
    warning: str | None
    """Why there is no figure, or that they may be upside down."""


def of_entry(entry: Entry, language: str) -> Drawings:
    try:
        eeg = EventEeg(Subject.of(entry), language)
    except IctalogError as error:
        return Drawings((), str(error))
    captions: dict[float, str] = {}
    for start_s, caption in _views(entry).items():
        shown_s = eeg.within(start_s, STRIP_S)
        is_near = abs(shown_s - start_s) <= _LEAD_IN_S
        captions.setdefault(shown_s, caption if is_near else phrase("The nearest EEG that was kept."))
    extent = phrase("The whole clip, squeezed in time.")
    if eeg.is_cut_short:
        extent = phrase("The first {minutes} minutes of the clip, squeezed in time.", minutes=LONGEST_S // 60)
    overview = eeg.overview(FULL_WIDTH), sentences(extent, eeg.findings)
    strips = [(eeg.strip(start_s, STRIP_S), caption) for start_s, caption in captions.items()]
    return Drawings([overview, *strips], eeg.polarity)


def of_burst(clip: Clip, language: str) -> Drawings:
    try:
        eeg = EventEeg(Subject.of_clip(clip), language)
    except IctalogError as error:
        return Drawings((), str(error))
    return Drawings([(eeg.strip(eeg.within(-_BURST_LEAD_IN_S, STRIP_S), STRIP_S), "")], eeg.polarity)


def clearest_bursts(hours: Sequence[BurstHour]) -> list[Clip]:
    """Oldest first."""
    kept = [(hour.clip.burst.clarity, hour.clip) for hour in hours if hour.clip and hour.clip.burst]
    clearest = sorted(kept, key=lambda pair: pair[0])[-_BURSTS_SHOWN:]
    return sorted((clip for _, clip in clearest), key=lambda clip: clip.start)


def _views(entry: Entry) -> dict[float, str]:
    """A long event is shown at its start and its middle; a moment, just before and just after."""
    if entry.duration_s > 2 * STRIP_S:
        return {-_LEAD_IN_S: _START, entry.duration_s // 2: phrase("The middle.")}
    if entry.kind == Kind.DETECTED:
        return {-_LEAD_IN_S: _START, STRIP_S - _LEAD_IN_S: _FOLLOWING}
    return {1 - STRIP_S: phrase("Up to the time that was marked."), 1: _FOLLOWING}
