"""The carer's buttons."""

import asyncio
from collections.abc import Callable

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.status import Controls, Silenced
from ictalog.web.requests import SITE, body_of, flag, moment, number, text

routes = web.RouteTableDef()
_MARK_WAIT_S = 3
_PLAIN_ACTIONS: dict[str, Callable[[Controls], None]] = {
    "acknowledge": lambda monitor: monitor.acknowledge(),
    "false-alarm": lambda monitor: monitor.false_alarm(),
    "over": lambda monitor: monitor.over(),
    "resume": lambda monitor: monitor.resume(),
    "standby": lambda monitor: monitor.standby(),
}


def monitor_of(request: web.Request) -> Controls:
    if monitor := request.app[SITE].monitor:
        return monitor
    raise IctalogError(phrase("This page shows only the diary, so nothing can sound."))


@routes.post("/api/actions/pause")
async def pause(request: web.Request) -> web.Response:
    body = await body_of(request)
    duration_s = number(body, "duration_s")
    silenced = text(body, "silenced") or Silenced.ALL
    if duration_s is None or silenced not in tuple(Silenced):
        raise IctalogError("A pause needs 'duration_s', and 'silenced' as 'all' or 'faults'.")
    monitor_of(request).pause(duration_s, Silenced(silenced))
    return web.json_response({})


@routes.post("/api/actions/mark")
async def mark(request: web.Request) -> web.Response:
    """The id is null while the disk has not taken the entry; the monitor keeps trying."""
    saved = asyncio.wrap_future(monitor_of(request).mark(text(await body_of(request), "note") or ""))
    done, _ = await asyncio.wait([saved], timeout=_MARK_WAIT_S)
    return web.json_response({"id": saved.result() if done else None})


@routes.post("/api/actions/test-alarm")
async def test_alarm(request: web.Request) -> web.Response:
    monitor_of(request).test_alarm(number(await body_of(request), "delay_s") or 0)
    return web.json_response({})


@routes.post("/api/actions/set-time")
async def set_time(request: web.Request) -> web.Response:
    """A time that is hard to believe becomes a question, unless the carer has `confirmed` it already."""
    body = await body_of(request)
    monitor = monitor_of(request)
    now = moment(body, "now")
    is_confirmed = flag(body, "confirmed")
    if now is None:
        raise IctalogError("Give the time as 'now'.")
    monitor.set_time(now)
    if is_confirmed and monitor.status().time_question:
        monitor.confirm_time(True)
    return web.json_response({})


@routes.post("/api/actions/confirm-time")
async def confirm_time(request: web.Request) -> web.Response:
    if (is_right := flag(await body_of(request), "is_right")) is None:
        raise IctalogError("Give 'is_right' as true or false.")
    monitor_of(request).confirm_time(is_right)
    return web.json_response({})


@routes.post(f"/api/actions/{{name:{'|'.join(_PLAIN_ACTIONS)}}}")
async def act(request: web.Request) -> web.Response:
    _PLAIN_ACTIONS[request.match_info["name"]](monitor_of(request))
    return web.json_response({})
