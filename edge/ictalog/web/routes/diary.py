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
from ictalog.reports import entry_words
from ictalog.reports.period import Period, latest, midnight
from ictalog.web.requests import SITE, Fields, NotFoundError, body_of, day, moment, number, text, zone_of

routes = web.RouteTableDef()
ID = r"{id:[0-9]{1,18}}"
_TEXTS = ("verdict", "seizure_type", "triggers", "medicine", "note")
_MOST_TO_REVIEW = 200
_PREVIEW_LENGTH = 120


def entry_in(diary: Diary, request: web.Request) -> Entry:
    if entry := diary.entry(int(request.match_info["id"])):
        return entry
    raise NotFoundError("That event is not in the diary. It may have been deleted.")


def loss_in(diary: Diary, request: web.Request) -> Clip:
    if found := diary.clips.where("id = ? AND purpose = ?", int(request.match_info["id"]), Purpose.SIGNAL_LOST):
        return found[0]
    raise NotFoundError("That EEG is no longer kept.")


def loss_onset_s(clip: Clip) -> float:
    return min(BEFORE_S, clip.duration_s or BEFORE_S)


def _loss_json(clip: Clip) -> dict[str, object]:
    return {"id": clip.id, "start": (clip.start + timedelta(seconds=loss_onset_s(clip))).isoformat(timespec="seconds")}


def _listed(entry: Entry) -> dict[str, object]:
    return {
        "id": entry.id,
        "kind": entry.kind,
        "start": entry.start.isoformat(timespec="seconds"),
        "duration_s": entry.duration_s,
        "verdict": entry.verdict,
        "clock_doubtful": entry.clock_doubtful,
        "preview": (entry.seizure_type or entry.note)[:_PREVIEW_LENGTH],
    }


def _whole(diary: Diary, entry: Entry) -> dict[str, object]:
    shown = {"length": entry_words.length(entry), "cautions": entry_words.cautions(entry)}
    return as_json(diary, entry) | shown | {"clip_count": len(diary.clips_of(entry.id))}


def _month(diary: Diary, first: date, zone: tzinfo | None, now: datetime) -> dict[str, object]:
    after = first + timedelta(days=monthrange(first.year, first.month)[1])
    period, watched_s = Period(midnight(first, zone), midnight(after, zone), zone), Counter[str]()
    for start, seconds in period.watched(diary):
        watched_s[start.date().isoformat()] += round(seconds)
    return {
        "entries": [_listed(entry) for entry in diary.entries(period.start, period.end)],
        "losses": [_loss_json(clip) for clip in diary.kept(Purpose.SIGNAL_LOST, period.start, period.end)],
        "watched_s": watched_s,
        "latest": latest(diary, now).isoformat(timespec="seconds"),
    }


@routes.get("/api/diary")
async def month(request: web.Request) -> web.Response:
    """The month that holds `day`, or today."""
    site, zone = request.app[SITE], zone_of(request)
    now = site.now()
    first = (day(request.query, "day") or now.astimezone(zone).date()).replace(day=1)
    return web.json_response(await site.in_diary(lambda diary: _month(diary, first, zone, now)))


@routes.get("/api/unreviewed")
async def unreviewed(request: web.Request) -> web.Response:
    """How many wait for a verdict, and the newest of them, whatever their month."""

    def find(diary: Diary) -> dict[str, object]:
        sql = "SELECT id FROM entries WHERE verdict = 'unreviewed' AND kind != 'test' ORDER BY id DESC LIMIT ?"
        entries = (diary.entry(entry_id) for (entry_id,) in diary.db.rows(sql, _MOST_TO_REVIEW))
        return {"count": diary.unreviewed_count(), "entries": [_listed(entry) for entry in entries if entry]}

    return web.json_response(await request.app[SITE].in_diary(find))


def _changes(body: Fields, now: datetime) -> dict[str, Any]:
    if unknown := set(body) - {"start", "duration_s", *_TEXTS}:
        raise IctalogError(f"An event has no '{min(unknown)[:40]}'. Use start, duration_s, {', '.join(_TEXTS)}.")
    start = moment(body, "start")
    if start and start > now + FUTURE_MARGIN:
        raise IctalogError("That time is in the future. Check the date.")
    return {"start": start, "duration_s": number(body, "duration_s"), **{name: text(body, name) for name in _TEXTS}}


async def _asked_changes(request: web.Request) -> dict[str, Any]:
    site, body = request.app[SITE], await body_of(request)
    is_doubtful = site.monitor.status().clock_doubtful if site.monitor else site.clock.trust() == "doubtful"
    now = site.now() + timedelta(days=36500 if is_doubtful else 0)
    return await site.in_diary(lambda diary: _changes(body, latest(diary, now)))


@routes.post("/api/entries")
async def add(request: web.Request) -> web.Response:
    changes = await _asked_changes(request)
    if changes["start"] is None:
        raise IctalogError("Say when the event started.")
    changes["duration_s"] = changes["duration_s"] or 0
    added = await request.app[SITE].in_diary(lambda diary: _whole(diary, diary.add(**changes)), create=True)
    return web.json_response(added, status=201)


@routes.get(f"/api/entries/{ID}")
async def show(request: web.Request) -> web.Response:
    return web.json_response(await request.app[SITE].in_diary(lambda diary: _whole(diary, entry_in(diary, request))))


@routes.patch(f"/api/entries/{ID}")
async def edit(request: web.Request) -> web.Response:
    changes = await _asked_changes(request)

    def change(diary: Diary) -> dict[str, object]:
        return _whole(diary, diary.edit(entry_in(diary, request).id, **changes))

    return web.json_response(await request.app[SITE].in_diary(change))


@routes.delete(f"/api/entries/{ID}")
async def delete(request: web.Request) -> web.Response:
    await request.app[SITE].in_diary(lambda diary: diary.delete(entry_in(diary, request).id))
    return web.json_response({})


@routes.get(f"/api/losses/{ID}")
async def loss(request: web.Request) -> web.Response:
    return web.json_response(await request.app[SITE].in_diary(lambda diary: _loss_json(loss_in(diary, request))))
