"""The Pi itself: its Wi-Fi, its health and shutting it down."""

import logging
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.web.access.invitation import pairing_link
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE, body_of, text
from ictalog.web.threads import in_own_thread

routes = web.RouteTableDef()
# A change of Wi-Fi cuts the phone off, so its answer must have left first.
_ANSWER_LEAVES_S = 2


def _require_service(request: web.Request) -> None:
    if not request.app[SITE].is_service:
        raise IctalogError(phrase("This computer is not set up as ictalog’s own, so the page may not change it."))


def _after_answering(change: Callable[[], None]) -> None:
    def run() -> None:
        time.sleep(_ANSWER_LEAVES_S)
        try:
            change()
        except IctalogError as error:  # The phone finds it as `last_failure`, once it is back.
            logging.getLogger(__name__).warning("%s", error)

    in_own_thread(run)


@routes.get("/api/computer")
async def abilities(request: web.Request) -> web.Response:
    def find() -> dict[str, bool]:
        if not request.app[SITE].is_service:
            return {"has_wifi": False, "can_shut_down": False}
        from ictalog.system import power, wifi

        return {"has_wifi": wifi.status().mode != "absent", "can_shut_down": power.can_shut_down()}

    return web.json_response(await in_own_thread(find))


@routes.get("/api/wifi")
async def wifi_status(request: web.Request) -> web.Response:
    def find() -> dict[str, object]:
        from ictalog.system import wifi

        status = wifi.status() if request.app[SITE].is_service else wifi.WifiStatus("absent")
        return asdict(status) | translated(language_of(request), last_failure=status.last_failure)

    return web.json_response(await in_own_thread(find))


@routes.get("/api/wifi/networks")
async def networks(request: web.Request) -> web.Response:
    def find() -> dict[str, object]:
        from ictalog.system import wifi

        return {"networks": [asdict(network) for network in wifi.scan()]}

    _require_service(request)
    return web.json_response(await in_own_thread(find))


@routes.post("/api/wifi")
async def join(request: web.Request) -> web.Response:
    """Answers before it tries. The Pi's address will change, and a cookie does not follow it, so a link is given."""
    _require_service(request)
    site = request.app[SITE]
    body = await body_of(request)
    name, password = text(body, "name") or "", text(body, "password") or ""

    def prepare() -> tuple[str, Callable[[], None]]:
        from ictalog.system import wifi

        wifi.check_credentials(name, password)
        return pairing_link(site.address.named_url, site.pairing.new_key()), partial(wifi.join, name, password)

    link, change = await in_own_thread(prepare)
    _after_answering(change)
    return web.json_response({"link": link}, status=202)


@routes.delete("/api/wifi")
async def use_hotspot(request: web.Request) -> web.Response:
    def change() -> None:
        from ictalog.system import wifi

        wifi.use_hotspot()

    _require_service(request)
    _after_answering(change)
    return web.json_response({}, status=202)


@routes.post("/api/shutdown")
async def shut_down(request: web.Request) -> web.Response:
    def ask() -> None:
        from ictalog.system import power

        power.shut_down()

    _require_service(request)
    await in_own_thread(ask)
    return web.json_response({})


@routes.get("/api/doctor")
async def doctor(request: web.Request) -> web.Response:
    def examine() -> list[dict[str, object]]:
        return [
            asdict(each) | translated(language_of(request), title=each.title, finding=each.finding, remedy=each.remedy)
            for each in request.app[SITE].doctor()
        ]

    return web.json_response({"findings": await in_own_thread(examine)})
