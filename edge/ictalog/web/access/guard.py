"""Stands before every route: our own name, a paired phone, and no other site's request."""

import hashlib
import logging

from aiohttp import web
from aiohttp.typedefs import Handler

from ictalog.errors import IctalogError
from ictalog.language import phrase, sentences, translate
from ictalog.web.documents import render
from ictalog.web.languages import LOADER, language_of
from ictalog.web.requests import SITE, NotFoundError
from ictalog.web.site import Site
from ictalog.web.threads import SharedRead

PAIR_PATH = "/pair"
RESTORE_PATH = "/api/restore"
LARGEST_REQUEST_BYTES = 256 * 1024
# Browsers keep no cookie longer. Each opening of the page starts it again.
_COOKIE_LIFE_S = 400 * 86400
# How long a request waits for the pairing folder. One that is let in already need not wait for a stuck disk.
_PAIRED_PATIENCE_S = 0.5
_STRANGER_PATIENCE_S = 5
# A page that keeps asking for news has the folder read only this often.
_PAIRING_FRESH_S = 10
_READING = ("GET", "HEAD")
_OWN_FILES_ONLY = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
NO_SCRIPTS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": _OWN_FILES_ONLY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_UNPAIRED = sentences(
    phrase("On a phone that is paired, choose “More”, then “Paired phones”, for a new code."),
    phrase("If you have the printed sheet, switch the Pi off and on, then scan its code within 15 minutes."),
    phrase("On the computer itself, “ictalog pair” gives a link."),
)

COOKIE = web.AppKey("cookie", str)
PAIRING_READ = web.AppKey("pairing read", SharedRead)


def cookie_name(site: Site) -> str:
    """A browser shares cookies between ports, so a demo must not overwrite the real diary's."""
    return f"ictalog_{hashlib.sha256(bytes(site.data_dir.resolve())).hexdigest()[:8]}"


def token_of(request: web.Request) -> str:
    return request.cookies.get(request.app[COOKIE], "")


def phone_id(request: web.Request) -> str | None:
    return request.app[SITE].pairing.phone_id(token_of(request))


async def is_still_paired(request: web.Request) -> bool:
    """For an answer that lasts all night."""
    if (read := request.app[PAIRING_READ]).age_s >= _PAIRING_FRESH_S:
        await read.finishes_within(0)
    return phone_id(request) is not None


def give_cookie(response: web.StreamResponse, name: str, value: str) -> None:
    # Strict would withhold it when the link is opened from another app. Requests that change things are checked below.
    response.set_cookie(name, value, max_age=_COOKIE_LIFE_S, httponly=True, samesite="Lax")


def refusal(request: web.Request, status: int, message: str) -> web.Response:
    language = language_of(request)
    if "text/html" not in request.headers.get("Accept", ""):
        shown = {"message": translate(message, language)} if "lang" in request.query else {}
        return web.json_response({"error": message, **shown}, status=status)
    title = phrase("Pair this phone first") if status == 401 else phrase("That did not work")
    page = render("refusal.html", language, title=title, message=message)
    return web.Response(status=status, text=page, content_type="text/html", headers=NO_SCRIPTS)


def _is_for_us(request: web.Request) -> bool:
    host = request.headers.get("Host", "")
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return request.app[SITE].address.answers_to(name)


def _is_from_another_site(request: web.Request) -> bool:
    origin = request.headers.get("Origin")
    if origin is not None and origin.partition("://")[2].lower() != request.host.lower():
        return True
    if request.method in _READING and request.path in ("/", PAIR_PATH):
        return False  # A link may lead here from anywhere.
    return request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")


def _is_let_in(request: web.Request) -> bool:
    has_key = request.path == PAIR_PATH and request.app[SITE].pairing.accepts(request.query.get("key", ""))
    return has_key or phone_id(request) is not None


async def _read_pairing(request: web.Request) -> None:
    read = request.app[PAIRING_READ]
    if not _is_let_in(request):
        await read.finishes_within(_STRANGER_PATIENCE_S)
    elif not (request.path == "/api/live" and "after" in request.query and read.age_s < _PAIRING_FRESH_S):
        await read.finishes_within(_PAIRED_PATIENCE_S)


def _objection(request: web.Request) -> tuple[int, str] | None:
    if not _is_for_us(request):
        return 403, "ictalog does not answer to that name. Open it by the address that “ictalog pair” shows."
    if not _is_let_in(request):
        return 401, sentences(phrase("This phone is not paired with ictalog."), _UNPAIRED)
    if _is_from_another_site(request):
        return 403, "That request came from another site, so it was refused."
    is_backup = request.path == RESTORE_PATH
    if (request.content_length or 0) > LARGEST_REQUEST_BYTES and not is_backup:
        return 413, "That is too much text. Shorten it."
    # No form on another site can send either type, even from a browser that names no origin.
    expected = "application/zip" if is_backup else "application/json"
    if request.method not in _READING and request.content_type != expected:
        return 415, f"Send the request as {expected}."
    return None


@web.middleware
async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    await _read_pairing(request)
    await request.app[LOADER].prepare(request)
    if objection := _objection(request):
        return refusal(request, *objection)
    if on_request := request.app[SITE].on_request:
        on_request()
    try:
        return await handler(request)
    except IctalogError as error:
        return refusal(request, 404 if isinstance(error, NotFoundError) else 400, str(error))
    except web.HTTPClientError as error:
        return refusal(request, error.status, f"{error.reason}. Reload the page and try again.")
    except ConnectionError:
        raise
    except Exception as error:
        logging.getLogger(__name__).error("The page could not answer %s: %r", request.rel_url.raw_path, error)
        return refusal(request, 500, phrase("ictalog could not do that. If it keeps failing, choose “Check the Pi”."))


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
