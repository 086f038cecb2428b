"""The EEG of an event, of a spike-wave burst, or of what led up to a loss of signal."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from aiohttp import web

from ictalog.diary import Diary
from ictalog.language import phrase, sentences
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import ID, SITE, NotFoundError, number
from ictalog.web.routes.diary import clip_in, entry_in
from ictalog.web.routes.downloads import attachment, send_file

if TYPE_CHECKING:
    from ictalog.reports.event_eeg import EventEeg, Subject

routes = web.RouteTableDef()
_OWNER = "/api/{owner:entries|losses|bursts}/" + ID
_CLOSE_VIEW_S = 5
_WIDTHS = (240, 1200)
_CUT_SHORT = phrase("The file goes on beyond what is drawn.")


def _subject(diary: Diary, request: web.Request) -> "Subject":
    from ictalog.reports.event_eeg import Subject

    if request.match_info["owner"] == "entries":
        return Subject.of(entry_in(diary, request))
    return Subject.of_clip(clip_in(diary, request))


@lru_cache(maxsize=1)
def _opened(subject: "Subject", size_bytes: int, language: str) -> "EventEeg":
    """Kept while the carer steps through it. The size is part of the key, as a clip may still be growing."""
    from ictalog.reports.event_eeg import EventEeg

    return EventEeg(subject, language=language)


def forget() -> None:
    _opened.cache_clear()


@routes.get(f"{_OWNER}/eeg")
async def drawings(request: web.Request) -> web.Response:
    """The whole clip, and a close view from `at_s` after the event's start, each `width` pixels wide."""
    at_s = number(request.query, "at_s")
    language = language_of(request)
    width = min(max(number(request.query, "width") or 0, _WIDTHS[0]), _WIDTHS[1])

    def draw(diary: Diary) -> dict[str, object]:
        from ictalog.plots.traces import LABEL_WIDTH, RIGHT_MARGIN

        subject = _subject(diary, request)
        size_bytes = 0
        with suppress(OSError):
            size_bytes = subject.path.stat().st_size
        eeg = _opened(subject, size_bytes, language)
        opening_s = -1 if subject.duration_s else 1 - _CLOSE_VIEW_S
        start_s = eeg.within(opening_s if at_s is None else at_s, _CLOSE_VIEW_S)
        findings = sentences(eeg.findings, _CUT_SHORT if eeg.is_cut_short else None)
        return {
            "overview_svg": eeg.overview(width, (start_s, _CLOSE_VIEW_S)).markup(language),
            "close_svg": eeg.strip(start_s, _CLOSE_VIEW_S, width).markup(language),
            "margins": (LABEL_WIDTH / width, RIGHT_MARGIN / width),
            "start_s": eeg.start_s,
            "end_s": eeg.end_s,
            "at_s": start_s,
            "close_s": _CLOSE_VIEW_S,
            "findings": findings,
            "polarity_note": eeg.polarity,
            **translated(language, findings=findings, polarity_note=eeg.polarity),
        }

    return web.json_response(await request.app[SITE].in_diary(draw))


@routes.get(f"{_OWNER}/clip.edf")
async def clip_file(request: web.Request) -> web.StreamResponse:
    """`part` counts from 1: a restart in mid-event begins another file."""
    part = int(number(request.query, "part") or 1)

    def find(diary: Diary) -> Path:
        is_entry = request.match_info["owner"] == "entries"
        clips = diary.clips_of(entry_in(diary, request).id) if is_entry else [clip_in(diary, request)]
        if not (0 < part <= len(clips) and clips[part - 1].path.is_file()):
            raise NotFoundError(phrase("That EEG is no longer kept."))
        return clips[part - 1].path

    path = await request.app[SITE].in_diary(find)
    return await send_file(request, path, attachment(f"ictalog-{path.name}", "application/octet-stream"))
