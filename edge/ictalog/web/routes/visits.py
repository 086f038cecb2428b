"""Clinic visits. The one that is going on is answered from memory, so a slow disk never holds up its screen."""

import asyncio
from functools import partial
from typing import TYPE_CHECKING

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.status import Controls
from ictalog.visits.report import visit_report
from ictalog.visits.store import ID_PATTERN, Unreadable, VisitStore, new_id
from ictalog.visits.visit import NEEDED_CLEAN_S, Step, Visit, checked_person
from ictalog.web.access.guard import NO_SCRIPTS
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE, NotFoundError, body_of, number, only, text, zone_of
from ictalog.web.routes.actions import monitor_of
from ictalog.web.routes.downloads import attachment, send_file, send_output
from ictalog.web.site import Site
from ictalog.web.threads import in_own_thread

if TYPE_CHECKING:
    from ictalog.visits.session import Session

routes = web.RouteTableDef()
_CURRENT = "current"
_ID = f"{{id:{_CURRENT}|{ID_PATTERN}}}"
_SAVE_WAIT_S = 5


def _store(request: web.Request) -> VisitStore:
    return VisitStore(request.app[SITE].data_dir)


def _unsaved(request: web.Request, visit_id: str) -> "Session | None":
    """That visit, while it is going on or the disk has yet to take all of it."""
    session = request.app[SITE].in_use.visit
    return session if session and visit_id in (_CURRENT, session.visit.id) and not session.saved.done() else None


def _going_on(request: web.Request) -> "Session":
    session = _unsaved(request, request.match_info["id"])
    if not session or session.has_ended:
        raise IctalogError(phrase("This visit has ended."))
    return session


async def _find(request: web.Request) -> Visit | Unreadable:
    visit_id = request.match_info["id"]
    latest = request.app[SITE].in_use.visit
    # A full disk may have refused the last of its details, and the reason why.
    if latest and visit_id in (_CURRENT, latest.visit.id):
        return latest.visit
    if visit_id != _CURRENT and (visit := await asyncio.to_thread(_store(request).load, visit_id)):
        return visit
    raise NotFoundError(phrase("There is no such visit. It may have been deleted."))


async def _find_ended(request: web.Request) -> Visit | Unreadable:
    visit = await _find(request)
    if _unsaved(request, visit.id):
        raise IctalogError(phrase("This visit is still going on, or being saved. Finish it first."))
    return visit


def _summary(request: web.Request, visit: Visit | Unreadable) -> dict[str, object]:
    if isinstance(visit, Unreadable):
        return {"id": visit.id, "state": "unreadable"}
    if session := _unsaved(request, visit.id):
        state = "saving" if session.has_ended else "recording"
    else:
        state = "finished" if visit.is_finished else "unfinished"
    return {
        "id": visit.id,
        "state": state,
        "name": visit.name,
        "age_years": visit.age_years,
        "started": visit.started.isoformat(timespec="seconds"),
        "recorded_s": visit.recorded_s,
        "seizures": [seizure._asdict() for seizure in visit.seizures],
    }


def _answer(request: web.Request, visit: Visit | Unreadable, status: int = 200) -> web.Response:
    details = _summary(request, visit)
    if isinstance(visit, Unreadable):
        remarks = [visit.problem]
    else:
        remarks = list(visit.remarks(has_ended=details["state"] != "recording"))
        details |= {
            "history": visit.history,
            "steps": [mark._asdict() for mark in visit.steps],
            "marks_s": visit.marks_s,
            "clean_s": {step: visit.clean_s(step) for step in NEEDED_CLEAN_S},
            "needed_s": NEEDED_CLEAN_S,
            "trouble": visit.trouble,
        }
    details |= {"remarks": remarks, **translated(language_of(request), remarks=remarks)}
    return web.json_response(details, status=status)


def _begin(site: Site, monitor: Controls, visit: Visit) -> None:
    from ictalog.visits.session import begin

    site.in_use.visit = begin(visit, VisitStore(site.data_dir), monitor)


@routes.get("/api/visits")
async def list_visits(request: web.Request) -> web.Response:
    visits = await asyncio.to_thread(_store(request).all)
    return web.json_response({"visits": [_summary(request, visit) for visit in visits]})


@routes.post("/api/visits")
async def begin_visit(request: web.Request) -> web.Response:
    site = request.app[SITE]
    monitor = monitor_of(request)
    body = only(await body_of(request), "name", "age_years", "history")
    name, age_years, history = checked_person(text(body, "name"), number(body, "age_years"), text(body, "history"))
    if monitor.status().needs_headset:
        raise IctalogError(phrase("Choose a headset first, under “More”."))
    visit = Visit(
        id=new_id(),
        name=name,
        age_years=age_years,
        history=history,
        started=site.now().astimezone(await zone_of(request)),
        clock_doubtful=monitor.status().clock_doubtful,
    )
    await in_own_thread(partial(_begin, site, monitor, visit))
    return _answer(request, visit, status=201)


@routes.get(f"/api/visits/{_ID}")
async def one_visit(request: web.Request) -> web.Response:
    return _answer(request, await _find(request))


@routes.post(f"/api/visits/{_ID}/step")
async def go_to_step(request: web.Request) -> web.Response:
    step = text(only(await body_of(request), "step"), "step")
    if step is None or step not in NEEDED_CLEAN_S:
        raise IctalogError(f"Give 'step' as {' or '.join(NEEDED_CLEAN_S)}.")
    session = _going_on(request)
    session.go_to(Step(step))
    return _answer(request, session.visit)


@routes.post(f"/api/visits/{_ID}/mark")
async def mark(request: web.Request) -> web.Response:
    session = _going_on(request)
    session.mark()
    return _answer(request, session.visit)


@routes.post(f"/api/visits/{_ID}/finish")
async def finish(request: web.Request) -> web.Response:
    session = _going_on(request)
    session.finish()
    await asyncio.wait([asyncio.wrap_future(session.saved)], timeout=_SAVE_WAIT_S)
    return _answer(request, session.visit)


@routes.delete(f"/api/visits/{_ID}")
async def delete(request: web.Request) -> web.Response:
    visit = await _find_ended(request)
    in_use = request.app[SITE].in_use
    await asyncio.to_thread(_store(request).delete, visit.id)
    if in_use.visit and in_use.visit.visit.id == visit.id:
        in_use.visit = None
    return web.json_response({})


@routes.get(f"/visits/{_ID}/report", allow_head=False)
async def report(request: web.Request) -> web.StreamResponse:
    visit = await _find_ended(request)
    html = "text/html; charset=utf-8"
    if isinstance(visit, Unreadable):
        raise IctalogError(visit.problem)
    sensitivity = request.app[SITE].in_use.settings.detection.sensitivity
    job = partial(visit_report, visit, _store(request).eeg_path(visit.id), sensitivity, language_of(request))
    headers = attachment(f"{visit.file_stem}.html", html) if "download" in request.query else {"Content-Type": html}
    return await send_output(request, headers | NO_SCRIPTS, job)


@routes.get(f"/visits/{_ID}/eeg.edf", allow_head=False)
async def eeg_file(request: web.Request) -> web.StreamResponse:
    visit = await _find_ended(request)
    stem = visit.file_stem if isinstance(visit, Visit) else f"visit-{visit.id}"
    headers = attachment(f"{stem}.edf", "application/octet-stream")
    try:
        return await send_file(request, _store(request).eeg_path(visit.id), headers)
    except FileNotFoundError:
        raise NotFoundError(phrase("No EEG was recorded in this visit.")) from None
