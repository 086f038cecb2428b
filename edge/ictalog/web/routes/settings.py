"""The settings that a phone may change, and the headsets, speakers and message addresses to choose from."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.settings import Settings, change_settings, load_for_watching, settings_for_phone
from ictalog.web.jobs import child
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE, Fields, body_of, text
from ictalog.web.site import Site
from ictalog.web.threads import in_own_thread

if TYPE_CHECKING:
    from ictalog_bridge.discovery import Scan

routes = web.RouteTableDef()
_SEARCH_FAILED = phrase(
    "The Pi could not look for every kind of headset. If yours is missing, switch the Pi off and on."
)


def _saved() -> Settings:
    return load_for_watching(remember=False)[0]


def _check(before: Settings, after: Settings) -> None:
    """What the file's own rules cannot know."""
    from ictalog.monitor.outputs.addresses import check_address
    from ictalog.system.headsets import require_headset

    if after.headset.source and after.headset.source != before.headset.source:
        require_headset(after.headset.source)
    for url in set(after.notify.urls) - set(before.notify.urls):
        check_address(url)


def _with_headset_defaults(changes: Fields) -> Fields:
    """Another kind of headset must not inherit the old one's electrodes and rate."""
    from ictalog.system.headsets import headset_changes

    headset = changes.get("headset")
    if not isinstance(headset, dict) or not isinstance(source := headset.get("source"), str):
        return changes
    saved = _saved()
    if source == saved.headset.source:
        return changes
    return {**changes, "headset": headset_changes(saved, source)["headset"] | headset}


def _change(site: Site, changes: Fields) -> dict[str, dict[str, Any]]:
    from ictalog_bridge.errors import HeadsetError

    try:
        settings = change_settings(_with_headset_defaults(changes), _check)
    except HeadsetError as error:
        raise IctalogError(str(error)) from error
    site.use(settings)
    return settings_for_phone(settings)


@routes.get("/api/settings")
async def show(request: web.Request) -> web.Response:
    return web.json_response(await in_own_thread(lambda: settings_for_phone(_saved())))


@routes.patch("/api/settings")
async def change(request: web.Request) -> web.Response:
    return web.json_response(await in_own_thread(partial(_change, request.app[SITE], await body_of(request))))


def _scan(adapter: str | None) -> "Scan":
    from ictalog_bridge.discovery import scan

    return scan(adapter=adapter)


@routes.post("/api/headsets/search")
async def search_headsets(request: web.Request) -> web.Response:
    """In a child process, so that a monitor on a cable never loads Bluetooth."""

    def search() -> dict[str, object]:
        seen = child.result_of(partial(_scan, _saved().headset.adapter))
        found = [asdict(headset) for headset in seen.found]
        # The drivers' own remedies need a terminal.
        for_family = [_SEARCH_FAILED] if seen.problems else []
        return {"found": found, "problems": seen.problems, **translated(language_of(request), problems=for_family)}

    return web.json_response(await in_own_thread(search))


@routes.get("/api/speakers")
async def speakers(request: web.Request) -> web.Response:
    def find() -> dict[str, object]:
        from ictalog.system.speakers import find_speakers

        return {"speakers": [asdict(speaker) for speaker in find_speakers()], "chosen": _saved().sound.device}

    return web.json_response(await in_own_thread(find))


@routes.put("/api/speaker")
async def choose_speaker(request: web.Request) -> web.Response:
    """Unlike a change of the setting, this also unmutes it and turns it up. No `device` means the default output."""
    device = text(await body_of(request), "device")

    def choose() -> None:
        from ictalog.system.speakers import turn_up

        _change(request.app[SITE], {"sound": {"enabled": True, "device": device}})
        turn_up(device)

    await in_own_thread(choose)
    return web.json_response({})


@routes.post("/api/messages/test")
async def test_message(request: web.Request) -> web.Response:
    """`url` is a saved address, in the hidden form that GET /api/settings gives."""
    hidden = text(await body_of(request), "url")

    def send() -> None:
        from ictalog.monitor.outputs.addresses import send_test

        settings = _saved()
        urls = dict(zip(settings_for_phone(settings)["notify"]["urls"], settings.notify.urls, strict=True))
        if hidden not in urls:
            raise IctalogError(phrase("This page is out of date. Reload it, and try again."))
        send_test(urls[hidden], settings.family.language)

    await in_own_thread(send)
    return web.json_response({})
