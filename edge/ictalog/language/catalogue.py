"""The languages on offer, and their gettext catalogues."""

import gettext
import re
from functools import cache
from pathlib import Path

ENGLISH = "en"
# Each language's own name for itself, so that a reader of any can find theirs.
LANGUAGES = {
    ENGLISH: "English",
    "es": "Español",
    "fr": "Français",
    "pt": "Português",
    "sw": "Kiswahili",
    "hi": "हिन्दी",
    "ar": "العربية",
}
_RIGHT_TO_LEFT = {"ar"}
DOMAIN = "ictalog"
LOCALES = Path(__file__).parent.parent / "locales"
_WISH = re.compile(r"\s*([A-Za-z]+)[\w-]*\s*(?:;\s*[qQ]\s*=\s*([01](?:\.\d*)?))?\s*")


def direction(language: str) -> str:
    return "rtl" if language in _RIGHT_TO_LEFT else "ltr"


def negotiate(accept_language: str | None, fallback: str = ENGLISH) -> str:
    """The language that an Accept-Language header likes best, of those on offer."""
    wishes = [found for part in (accept_language or "").split(",") if (found := _WISH.fullmatch(part))]
    weighed = [(float(wish[2] or 1), wish[1].lower()) for wish in wishes]
    offered = [(weight, code) for weight, code in weighed if weight > 0 and code in LANGUAGES]
    return max(offered, key=lambda wish: wish[0])[1] if offered else fallback


@cache
def translations(language: str) -> gettext.NullTranslations:
    if language == ENGLISH or language not in LANGUAGES:
        return gettext.NullTranslations()
    try:
        with (LOCALES / language / "LC_MESSAGES" / f"{DOMAIN}.mo").open("rb") as file:
            return gettext.GNUTranslations(file)
    except Exception:  # A damaged catalogue fails in many ways, and an alarm in English is better than none.
        return gettext.NullTranslations()


def browser_catalogue(language: str) -> bytes:
    """The page's strings as JSON: each English one maps to its translation, or to one for each plural category."""
    try:
        return (LOCALES / language / "page.json").read_bytes() if language in LANGUAGES else b"{}"
    except OSError:
        return b"{}"
