"""The report of a period of the diary, for a doctor."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import median
from typing import Any

from ictalog.diary import Diary, Entry, Kind, Purpose, Verdict
from ictalog.errors import IctalogError
from ictalog.inference.folder import open_folder, shipped_names
from ictalog.plots.svg import FULL_WIDTH, Svg
from ictalog.plots.traces import STRIP_S
from ictalog.reports import entry_words
from ictalog.reports.diary_charts import Calendar, event_charts, spike_summary, watched_charts
from ictalog.reports.event_eeg import LONGEST_S, EventEeg, Subject
from ictalog.reports.period import Period
from ictalog.reports.rendering import render

_LEAD_IN_S = 2


@dataclass(frozen=True)
class Drawings:
    overview: Svg | None
    strips: Sequence[tuple[Svg, str]]
    caption: str


def diary_report(
    diary: Diary,
    period: Period,
    now: datetime,
    manifest: Mapping[str, Any] | None,
    *,
    eeg: bool = True,
    language: str = "en",
    wearer: str = "",
) -> Iterator[str]:
    """The HTML in pieces. Each event's EEG is read as its turn comes. `manifest` is that of the model in use."""
    entries, calendar = diary.entries(period.start, period.end), Calendar.of(period.days())
    seizures_s = [e.duration_s for e in entries if e.verdict == Verdict.SEIZURE and entry_words.is_timed(e)]
    return render(
        "diary.html",
        language,
        wearer=wearer,
        period=period,
        days=list(calendar.bar_of),
        unit=calendar.unit,
        now=period.local(now),
        entries=entries,
        verdicts=Counter(entry.verdict for entry in entries),
        detected=[entry for entry in entries if entry.kind == Kind.DETECTED],
        marked=[entry for entry in entries if entry.kind == Kind.MARKED],
        lengths_s=(min(seizures_s), median(seizures_s), max(seizures_s)) if seizures_s else None,
        coverage=diary.coverage(period.start, period.end),
        losses=diary.kept(Purpose.SIGNAL_LOST, period.start, period.end),
        outside=diary.count_outside(period.start, period.end),
        charts=event_charts(period, calendar, entries) | watched_charts(diary, period, calendar),
        spikes=spike_summary(diary, period, calendar),
        manifests=_manifests(entries, manifest),
        words=entry_words,
        detector_saw=diary.detector_saw,
        drawings=_drawings if eeg else None,
    )


def _manifests(entries: Sequence[Entry], in_use: Mapping[str, Any] | None) -> list[Mapping[str, Any]]:
    """The model in use, and every other that made an entry."""
    found = {in_use["name"]: in_use} if in_use else {}
    for name in sorted({entry.model for entry in entries if entry.model} - set(found)):
        found[name] = open_folder(name).manifest if name in shipped_names() else {"name": name}
    return list(found.values())


def _drawings(entry: Entry) -> Drawings:
    try:
        eeg = EventEeg(Subject.of(entry))
    except IctalogError as error:
        return Drawings(None, (), str(error))
    # A long event is shown at its start and its middle; a moment, just before and just after.
    if entry.duration_s > 2 * STRIP_S:
        views = {-_LEAD_IN_S: "The start.", entry.duration_s // 2: "The middle."}
    elif entry.kind == Kind.DETECTED:
        views = {-_LEAD_IN_S: "The start.", STRIP_S - _LEAD_IN_S: "What followed."}
    else:
        views = {1 - STRIP_S: "Up to the time that was marked.", 1: "What followed."}
    captions: dict[float, str] = {}
    for start_s, caption in views.items():
        shown_s = eeg.within(start_s, STRIP_S)
        captions.setdefault(
            shown_s, caption if abs(shown_s - start_s) <= _LEAD_IN_S else "The nearest EEG that was kept."
        )
    strips = [(eeg.strip(start_s, STRIP_S), caption) for start_s, caption in captions.items()]
    extent = f"The first {LONGEST_S // 60} minutes of the clip" if eeg.is_cut_short else "The whole clip"
    return Drawings(eeg.overview(FULL_WIDTH), strips, f"{extent}, squeezed in time. {eeg.findings}")
