"""The calendar, and reading and writing entries."""

from calendar import monthrange
from collections import Counter
from datetime import date, datetime, timedelta, tzinfo
from typing import Any

from aiohttp import web

from ictalog.diary import Clip, Diary, Entry, Purpose
from ictalog.diary.clips import BEFORE_S
from ictalog.diary.entries import FUTURE_MARGIN
from ictalog.diary.export import as_json
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.reports.period import Period, latest, midnight
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import ID, SITE, NotFoundError, body_of, day, number, only, text, typed_moment, zone_of

routes = web.RouteTableDef()
KEPT = "{owner:losses|bursts}"
_PURPOSES = {"losses": Purpose.SIGNAL_LOST, "bursts": Purpose.BURST}
_TEXTS = ("verdict", "seizure_type", "triggers", "medicine", "note")
_MOST_TO_REVIEW = 200
_PREVIEW_LENGTH = 120


def entry_in(diary: Diary, request: web.Request) -> Entry:
    if entry := diary.entry(int(request.match_info["id"])):
        return entry
    raise NotFoundError(phrase("That is not in the diary. It may have been deleted."))


def clip_in(diary: Diary, request: web.Request) -> Clip:
    """The EEG kept for a loss of signal or a burst, which has no entry."""
    clip = diary.clip(int(request.match_info["id"]))
    if clip and clip.purpose == _PURPOSES[request.match_info["owner"]]:
        return clip
    raise NotFoundError(phrase("That EEG is no longer kept."))


def _clip_json(clip: Clip) -> dict[str, object]:
    onset_s = clip.burst.onset_s if clip.burst else min(BEFORE_S, clip.duration_s or BEFORE_S)
    return {"id": clip.id, "start": (clip.start + timedelta(seconds=onset_s)).isoformat(timespec="seconds")}


def _bursts_json(diary: Diary, period: Period) -> list[dict[str, object]]:
    return [
        {
            "start": hour.start.isoformat(timespec="seconds"),
            "count": hour.count,
            "total_s": hour.total_s,
            "clip_id": hour.clip and hour.clip.id,
        }
        for hour in diary.burst_hours(period.start, period.end)
        if hour.count
    ]


def _listed(entry: Entry) -> dict[str, object]:
    return {
        "id": entry.id,
        "kind": entry.kind,
        "start": entry.start.isoformat(timespec="seconds"),
        "duration_s": entry.duration_s,
        "at_least": entry.at_least,
        "verdict": entry.verdict,
        "clock_doubtful": entry.clock_doubtful,
        "preview": (entry.seizure_type or entry.note)[:_PREVIEW_LENGTH],
    }


def _in_full(diary: Diary, entry: Entry, language: str, time_note: str | None = None) -> dict[str, object]:
    from ictalog.reports import entry_words

    length = entry_words.length(entry)
    cautions = entry_words.cautions(entry)
    saw = diary.detector_saw(entry)
    return (
        as_json(diary, entry)
        | {"length": length, "cautions": cautions, "clip_count": len(diary.clips_of(entry.id)), "time_note": time_note}
        | translated(language, length=length, cautions=cautions, detector_saw=saw, time_note=time_note)
    )


def _month(diary: Diary, first: date, zone: tzinfo | None, now: datetime) -> dict[str, object]:
    after = first + timedelta(days=monthrange(first.year, first.month)[1])
    period = Period(midnight(first, zone), midnight(after, zone), zone)
    watched_s = Counter[str]()
    for start, seconds in period.watched(diary):
        watched_s[start.date().isoformat()] += round(seconds)
    return {
        "entries": [_listed(entry) for entry in diary.entries(period.start, period.end)],
        "losses": [_clip_json(clip) for clip in diary.kept(Purpose.SIGNAL_LOST, period.start, period.end)],
        "bursts": _bursts_json(diary, period),
        "watched_s": watched_s,
        "latest": latest(diary, now).isoformat(timespec="seconds"),
    }


@routes.get("/api/diary")
async def month(request: web.Request) -> web.Response:
    """The month that holds `day`, or today."""
    site = request.app[SITE]
    zone = await zone_of(request)
    now = site.now()
    first = (day(request.query, "day") or now.astimezone(zone).date()).replace(day=1)
    return web.json_response(await site.in_diary(lambda diary: _month(diary, first, zone, now)))


@routes.get("/api/unreviewed")
async def unreviewed(request: web.Request) -> web.Response:
    """How many wait for a verdict, and the newest of them, whatever their month."""

    def find(diary: Diary) -> dict[str, object]:
        entries = [_listed(entry) for entry in diary.unreviewed(_MOST_TO_REVIEW)]
        return {"count": diary.unreviewed_count(), "entries": entries}

    return web.json_response(await request.app[SITE].in_diary(find))


async def refuse_the_future(request: web.Request, moment: datetime) -> None:
    site = request.app[SITE]
    is_doubtful = site.monitor.status().clock_doubtful if site.monitor else None

    def check(diary: Diary) -> None:
        knows_the_time = site.clock.trust() != "doubtful" if is_doubtful is None else not is_doubtful
        if knows_the_time and moment > latest(diary, site.now()) + FUTURE_MARGIN:
            raise IctalogError(phrase("That time is in the future. Check the date."))

    await site.in_diary(check)


async def _asked_changes(request: web.Request) -> tuple[dict[str, Any], str | None]:
    """What to change in an entry, and any note on the time that was typed."""
    body = only(await body_of(request), "start", "typed_start", "duration_s", *_TEXTS)
    start, time_note = await typed_moment(request, body, "start")
    if start:
        await refuse_the_future(request, start)
    texts = {name: text(body, name) for name in _TEXTS}
    return {"start": start, "duration_s": number(body, "duration_s"), **texts}, time_note


@routes.post("/api/entries")
async def add(request: web.Request) -> web.Response:
    changes, time_note = await _asked_changes(request)
    if changes["start"] is None:
        raise IctalogError("Say when the event started.")
    changes["duration_s"] = changes["duration_s"] or 0

    def added(diary: Diary) -> dict[str, object]:
        return _in_full(diary, diary.add(**changes), language_of(request), time_note)

    return web.json_response(await request.app[SITE].in_diary(added, create=True), status=201)


@routes.get(f"/api/entries/{ID}")
async def show(request: web.Request) -> web.Response:
    def find(diary: Diary) -> dict[str, object]:
        return _in_full(diary, entry_in(diary, request), language_of(request))

    return web.json_response(await request.app[SITE].in_diary(find))


@routes.patch(f"/api/entries/{ID}")
async def edit(request: web.Request) -> web.Response:
    changes, time_note = await _asked_changes(request)

    def change(diary: Diary) -> dict[str, object]:
        return _in_full(diary, diary.edit(entry_in(diary, request).id, **changes), language_of(request), time_note)

    return web.json_response(await request.app[SITE].in_diary(change))


@routes.delete(f"/api/entries/{ID}")
async def delete(request: web.Request) -> web.Response:
    await request.app[SITE].in_diary(lambda diary: diary.delete(entry_in(diary, request).id))
    return web.json_response({})


@routes.get(f"/api/{KEPT}/{ID}")
async def kept(request: web.Request) -> web.Response:
    return web.json_response(await request.app[SITE].in_diary(lambda diary: _clip_json(clip_in(diary, request))))
