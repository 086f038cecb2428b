"""Pairing and unpairing."""

import asyncio
from dataclasses import asdict

from aiohttp import web

from ictalog.web.access.guard import COOKIE, PAIR_PATH, give_cookie, phone_id
from ictalog.web.access.invitation import Invitation, pairing_link
from ictalog.web.requests import SITE

routes = web.RouteTableDef()
# In each, the first that a User-Agent mentions wins: they all name their ancestors too.
_DEVICES = {
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Android": "Android",
    "Windows": "Windows",
    "Mac": "Mac",
    "X11": "Linux",
}
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "FxiOS": "Firefox", "CriOS": "Chrome", "Chrom": "Chrome"}


def _name_of(agent: str) -> str:
    device = next((name for sign, name in _DEVICES.items() if sign in agent), None)
    browser = next((name for sign, name in _BROWSERS.items() if sign in agent), "Safari")
    return f"{browser} on {device}" if device else "Another program"


@routes.get(PAIR_PATH, allow_head=False)
async def pair(request: web.Request) -> web.Response:
    """The guard has checked the key. Redirecting takes it out of the address bar."""
    site = request.app[SITE]
    response = web.Response(status=303, headers={"Location": "/"})
    if not phone_id(request):
        name = _name_of(request.headers.get("User-Agent", ""))
        give_cookie(response, request.app[COOKIE], await asyncio.to_thread(site.pairing.add_phone, name))
    return response


@routes.get("/api/phones")
async def phones(request: web.Request) -> web.Response:
    paired = await asyncio.to_thread(request.app[SITE].pairing.phones)
    this = phone_id(request)
    return web.json_response({"phones": [asdict(phone) | {"is_this": phone.id == this} for phone in paired]})


@routes.post("/api/phones")
async def invite(request: web.Request) -> web.Response:
    site = request.app[SITE]
    # The address by which a phone reached us is known to work; one used on the computer itself is no use to a phone.
    is_local = request.remote in ("127.0.0.1", "::1")

    def invitation() -> dict[str, object]:
        key = site.pairing.new_key()
        link = Invitation(site.address, key).links[0] if is_local else pairing_link(f"http://{request.host}", key)
        return {"link": link, "code_svg": _code_svg(link), "loopback_only": site.address.is_loopback}

    return web.json_response(await asyncio.to_thread(invitation))


def _code_svg(link: str) -> str:
    import segno

    code = segno.make(link, micro=False).svg_inline(light="#fff", border=3, omitsize=True, title="QR code of the link")
    return code.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg" role="img"', 1)


@routes.delete("/api/phones/{id}")
async def revoke(request: web.Request) -> web.Response:
    await asyncio.to_thread(request.app[SITE].pairing.revoke, request.match_info["id"])
    return web.json_response({})
