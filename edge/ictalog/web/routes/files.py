"""The page itself, the short guide, and the phone's choice of language."""

from pathlib import PurePosixPath

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.language import LANGUAGES
from ictalog.web import documents, languages
from ictalog.web.access import guard
from ictalog.web.requests import body_of, text

routes = web.RouteTableDef()
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def _document(request: web.Request, template: str) -> web.Response:
    return web.Response(text=documents.render(template, languages.language_of(request)), content_type="text/html")


@routes.get("/")
async def page(request: web.Request) -> web.Response:
    response = _document(request, "index.html")
    guard.give_cookie(response, request.app[guard.COOKIE], guard.token_of(request))
    if (chosen := request.cookies.get(languages.COOKIE, "")) in LANGUAGES:
        guard.give_cookie(response, languages.COOKIE, chosen)
    return response


@routes.get("/guide")
async def guide(request: web.Request) -> web.Response:
    response = _document(request, "guide.html")
    response.headers.update(guard.NO_SCRIPTS)
    return response


@routes.get("/static/{name:.+}")
async def static(request: web.Request) -> web.Response:
    name = request.match_info["name"]
    content, content_type = documents.files("static").get(name), _TYPES.get(PurePosixPath(name).suffix)
    if content is None or content_type is None:
        raise web.HTTPNotFound
    return web.Response(body=content, content_type=content_type, charset="utf-8")


@routes.post("/api/language")
async def choose_language(request: web.Request) -> web.Response:
    language = text(await body_of(request), "language")
    if language is None or language not in LANGUAGES:
        raise IctalogError(f"Give 'language' as one of {', '.join(LANGUAGES)}.")
    response = web.json_response({})
    guard.give_cookie(response, languages.COOKIE, language)
    return response
