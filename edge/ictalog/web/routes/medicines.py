"""Medicines, their changes of dose, and single missed or rescue doses."""

from collections.abc import Callable
from datetime import date

from aiohttp import web

from ictalog.diary import Diary
from ictalog.diary.export import dose_as_json, medicine_as_json
from ictalog.diary.medicines import Medicine
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import ID, SITE, Fields, NotFoundError, body_of, day, only, text, typed_moment
from ictalog.web.routes.diary import refuse_the_future

routes = web.RouteTableDef()
_MEDICINE = f"/api/medicines/{ID}"
_MOST_DOSES = 200


def _required_day(fields: Fields, name: str) -> date:
    if found := day(fields, name):
        return found
    raise IctalogError(f"Give '{name}' as a date, like 2031-05-20.")


async def _with_medicine(request: web.Request, work: Callable[[Diary, Medicine], Medicine | None]) -> web.Response:
    def answer(diary: Diary) -> dict[str, object]:
        if (medicine := diary.medicines.get(int(request.match_info["id"]))) is None:
            raise NotFoundError(phrase("That is not in the diary. It may have been deleted."))
        changed = work(diary, medicine)
        return medicine_as_json(changed) if changed else {}

    return web.json_response(await request.app[SITE].in_diary(answer))


@routes.get("/api/medicines")
async def medicines(request: web.Request) -> web.Response:
    """Every medicine, and the newest single doses."""

    def find(diary: Diary) -> dict[str, object]:
        return {
            "medicines": [medicine_as_json(medicine) for medicine in diary.medicines.all()],
            "doses": [dose_as_json(dose) for dose in reversed(diary.medicines.doses()[-_MOST_DOSES:])],
        }

    return web.json_response(await request.app[SITE].in_diary(find))


@routes.post("/api/medicines")
async def add(request: web.Request) -> web.Response:
    body = only(await body_of(request), "name", "dose", "start", "stop", "note")
    name, dose, note = (text(body, key) or "" for key in ("name", "dose", "note"))
    start = _required_day(body, "start")
    stop = day(body, "stop")

    def added(diary: Diary) -> dict[str, object]:
        return medicine_as_json(diary.medicines.add(name, dose, start, stop=stop, note=note))

    return web.json_response(await request.app[SITE].in_diary(added, create=True), status=201)


@routes.get(_MEDICINE)
async def show(request: web.Request) -> web.Response:
    return await _with_medicine(request, lambda _, medicine: medicine)


@routes.patch(_MEDICINE)
async def edit(request: web.Request) -> web.Response:
    """Corrects what was typed, or stops it. An empty `stop` means that it is still taken."""
    body = only(await body_of(request), "name", "first_dose", "start", "stop", "note")
    name, dose, note = (text(body, key) for key in ("name", "first_dose", "note"))
    start, stop = day(body, "start"), day(body, "stop")

    def change(diary: Diary, medicine: Medicine) -> Medicine:
        with diary.transaction():
            # The old stop is lifted first, as the new start may lie beyond it.
            diary.medicines.stop(medicine.id, None)
            diary.medicines.edit(medicine.id, name=name, dose=dose, start=start, note=note)
            return diary.medicines.stop(medicine.id, stop if "stop" in body else medicine.stop)

    return await _with_medicine(request, change)


@routes.delete(_MEDICINE)
async def delete(request: web.Request) -> web.Response:
    return await _with_medicine(request, lambda diary, medicine: diary.medicines.delete(medicine.id))


@routes.post(f"{_MEDICINE}/changes")
async def change_dose(request: web.Request) -> web.Response:
    body = only(await body_of(request), "dose", "day")
    dose = text(body, "dose") or ""
    first_day = _required_day(body, "day")
    return await _with_medicine(request, lambda diary, found: diary.medicines.change_dose(found.id, dose, first_day))


@routes.delete(f"{_MEDICINE}/changes/{{day}}")
async def remove_change(request: web.Request) -> web.Response:
    first_day = _required_day(request.match_info, "day")
    return await _with_medicine(request, lambda diary, found: diary.medicines.remove_change(found.id, first_day))


@routes.post("/api/doses")
async def add_dose(request: web.Request) -> web.Response:
    site = request.app[SITE]
    body = only(await body_of(request), "kind", "name", "at", "typed_at", "dose", "note")
    kind, name, dose, note = (text(body, key) or "" for key in ("kind", "name", "dose", "note"))
    given, time_note = await typed_moment(request, body, "at")
    at = given or site.now()
    await refuse_the_future(request, at)

    def added(diary: Diary) -> dict[str, object]:
        return dose_as_json(diary.medicines.note_dose(kind, name, at, dose=dose, note=note))

    notes = {"time_note": time_note, **translated(language_of(request), time_note=time_note)}
    return web.json_response(await site.in_diary(added, create=True) | notes, status=201)


@routes.delete(f"/api/doses/{ID}")
async def delete_dose(request: web.Request) -> web.Response:
    await request.app[SITE].in_diary(lambda diary: diary.medicines.delete_dose(int(request.match_info["id"])))
    return web.json_response({})
