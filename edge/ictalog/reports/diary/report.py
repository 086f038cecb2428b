"""Gathers what the diary's templates show."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from ictalog.diary import Diary, Entry, Kind, Purpose
from ictalog.diary.entries import SIMULATED_DEVICE
from ictalog.durations import in_short
from ictalog.inference.folder import open_folder, shipped_names
from ictalog.language import ENGLISH, LANGUAGES, Phrase, format_date, phrase
from ictalog.reports import entry_words
from ictalog.reports.diary import drawings
from ictalog.reports.diary.charts import Charts
from ictalog.reports.diary.timeline import timeline
from ictalog.reports.diary.trends import SMALL_COUNT, Trends
from ictalog.reports.period import Period
from ictalog.reports.rendering import render

_CHANGES_ON_PAGE_1 = 4
_PAGE_1_ROOM_PX = 880


def diary_report(
    diary: Diary,
    period: Period,
    now: datetime,
    manifest: Mapping[str, Any] | None,
    *,
    eeg: bool = True,
    language: str = ENGLISH,
    wearer: str | None = None,
    notices: Sequence[str] = (),
) -> Iterator[str]:
    """The HTML in pieces. Each event's EEG is read as its turn comes.

    `manifest` is that of the model in use. `notices` say what was wrong with the diary, and go on page 1.
    """
    language = language if language in LANGUAGES else ENGLISH
    entries = diary.entries(period.start, period.end)
    trends = Trends(diary, period, entries)
    day_in_words = cache(partial(format_date, language=language, skeleton="yMMMEd"))
    return render(
        "diary/report.html",
        language,
        wearer=wearer,
        notices=notices,
        period=period,
        now=period.local(now),
        entries=entries,
        detected=[entry for entry in entries if entry.kind == Kind.DETECTED],
        marked=[entry for entry in entries if entry.kind == Kind.MARKED],
        is_simulated=any(entry.device == SIMULATED_DEVICE for entry in entries),
        trends=trends,
        changes_on_page_1=_CHANGES_ON_PAGE_1,
        summary_scale=_summary_scale(trends, len(notices), wearer or "", language),
        small_count=SMALL_COUNT,
        timeline=timeline(trends, language),
        coverage=diary.coverage(period.start, period.end),
        loss_count=len(diary.kept(Purpose.SIGNAL_LOST, period.start, period.end)),
        outside=diary.count_outside(period.start, period.end),
        charts=Charts(diary, period, entries, language),
        manifests=_manifests(entries, manifest),
        words=entry_words,
        hours=_hours,
        when=lambda moment: f"{day_in_words(period.local(moment).date())} {period.local(moment):%H:%M}",
        after=lambda moment, seconds: moment + timedelta(seconds=seconds),
        detector_saw=diary.detector_saw,
        with_eeg=eeg,
        burst_clips=drawings.clearest_bursts(trends.whole.burst_hours),
        draw_entry=partial(drawings.of_entry, language=language),
        draw_burst=partial(drawings.of_burst, language=language),
    )


def _summary_scale(trends: Trends, notice_count: int, wearer: str, language: str) -> float:
    """How much to shrink page 1 in print so that it stays one page, from a rough height of its parts in pixels."""
    rows = trends.between_changes[-_CHANGES_ON_PAGE_1:]
    table_px = sum(22 + 16 * len(stretch.taken) for stretch in rows)
    height_px = 750 + 19 * len(trends.medicines) + table_px + 50 * notice_count + 25 * ((len(wearer) + 35) // 70)
    # Most languages run longer than English.
    excess = height_px * (1 if language == ENGLISH else 1.1) / _PAGE_1_ROOM_PX
    # Smaller text also takes fewer lines. Below 0.7 it would be hard to read, and a second page is better.
    return round(min(max(float(excess**-0.72), 0.7), 1), 2)


def _hours(seconds: float) -> Phrase:
    if 0.5 <= seconds < 3600:
        return in_short(seconds if seconds < 60 else round(seconds / 60) * 60)
    if seconds < 0.5 or seconds >= 100 * 3600:
        return phrase("{hours:,.0f} h", hours=seconds / 3600)
    return phrase("{hours:.1f} h", hours=seconds / 3600)


def _manifests(entries: Sequence[Entry], in_use: Mapping[str, Any] | None) -> list[Mapping[str, Any]]:
    """The model in use, and every other that made an entry."""
    found = {in_use["name"]: in_use} if in_use else {}
    for name in sorted({entry.model for entry in entries if entry.model} - set(found)):
        found[name] = open_folder(name).manifest if name in shipped_names() else {"name": name}
    return list(found.values())
