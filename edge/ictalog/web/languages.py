"""Which language answers a request.

A document follows the phone's choice, and until then its Accept-Language. JSON stays English, with translations
under `translated`, in the language that the request names as `lang`.
"""

from collections.abc import Sequence
from functools import partial

from aiohttp import web

from ictalog.language import ENGLISH, LANGUAGES, negotiate, translate
from ictalog.web.documents import load_language
from ictalog.web.requests import SITE
from ictalog.web.threads import SharedRead

COOKIE = "ictalog_language"
_DOCUMENT_PATIENCE_S = 8
_JSON_PATIENCE_S = 1


class Languages:
    """Loads each language when a phone first asks for it. English stands in while the disk withholds it."""

    def __init__(self) -> None:
        load_language(ENGLISH)
        self.loaded = {ENGLISH}
        self._reads = {code: SharedRead(partial(self._load, code)) for code in LANGUAGES}

    def _load(self, language: str) -> None:
        load_language(language)
        self.loaded.add(language)

    async def prepare(self, request: web.Request) -> None:
        if (language := _wanted(request)) not in self.loaded:
            await self._reads[language].finishes_within(_JSON_PATIENCE_S if _is_api(request) else _DOCUMENT_PATIENCE_S)


LOADER = web.AppKey("languages", Languages)


def _is_api(request: web.Request) -> bool:
    return request.path.startswith("/api/")


def _wanted(request: web.Request) -> str:
    if (named := request.query.get("lang", "")) in LANGUAGES:
        return named
    if _is_api(request):
        return ENGLISH
    if (chosen := request.cookies.get(COOKIE, "")) in LANGUAGES:
        return chosen
    return negotiate(request.headers.get("Accept-Language"), request.app[SITE].in_use.settings.family.language)


def language_of(request: web.Request) -> str:
    language = _wanted(request)
    return language if language in request.app[LOADER].loaded else ENGLISH


def translated(language: str, **texts: str | Sequence[str] | None) -> dict[str, object]:
    """To add to an answer: each text, or list of texts, in `language`."""

    def shown(text: str | Sequence[str] | None) -> object:
        if text is None or isinstance(text, str):
            return text and translate(text, language)
        return [translate(part, language) for part in text]

    return {"translated": {name: shown(text) for name, text in texts.items()}}
