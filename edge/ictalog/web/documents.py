"""The page's own files, and its HTML in each language.

The templates use two forms of Jinja's syntax, {{ _("Text") }} and {{ name }}, so that Babel finds their text.
They are filled without Jinja, which would cost the monitor megabytes all night.
"""

import json
import re
from datetime import date
from functools import cache
from html import escape
from pathlib import Path

from ictalog.language import (
    ENGLISH,
    LANGUAGES,
    browser_catalogue,
    direction,
    format_date,
    format_number,
    listed,
    phrase,
    translate,
)
from ictalog.wording import DISCLAIMER

_FOLDER = Path(__file__).parent
_PLACEHOLDER = re.compile(r'\{\{ (?:_\("(?P<text>[^"]+)"\)|(?P<name>\w+)) \}\}')
_MODEL_MADE = phrase("The translations were made by a computer model, and may have mistakes.")
FIRST_AID = (
    phrase("Stay with them. Move hard things away, and cushion their head."),
    phrase("Do not hold them down, or put anything in their mouth."),
    phrase("Turn them onto their side when you can."),
    phrase(
        "Unless your plan says otherwise, call the emergency services if it lasts 5 minutes, "
        "if another follows before they recover, or if they are hurt or struggle to breathe."
    ),
)


@cache
def files(folder: str) -> dict[str, bytes]:
    """Read once, so that the page still opens if the card fails in the night."""
    root = _FOLDER / folder
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("[!.]*.*")}


@cache
def load_language(language: str) -> str:
    """Read all that `language` needs from the disk, and give its catalogue as JSON that is safe inside HTML."""
    # Babel reads a language's rules for lists, numbers and dates when it first meets them.
    translate(listed([_MODEL_MADE, format_number(0.5, language), format_date(date.max, language)]), language)
    catalogue = {"messages": json.loads(browser_catalogue(language)), "languages": LANGUAGES}
    return json.dumps(catalogue, ensure_ascii=False).replace("<", "\\u003c")


def render(template: str, language: str, **texts: str) -> str:
    """`texts` are translated and escaped. It reads no disk once `files` and `load_language` have been called."""

    def shown(text: str) -> str:
        return escape(translate(text, language))

    markup = {name: shown(text) for name, text in texts.items()} | {
        "language": language,
        "direction": direction(language),
        "catalogue": load_language(language),
        "disclaimer": shown(DISCLAIMER),
        "translation_note": "" if language == ENGLISH else shown(_MODEL_MADE),
        "first_aid": "".join(f"<li>{shown(step)}</li>" for step in FIRST_AID),
    }
    source = files("templates")[template].decode()
    return _PLACEHOLDER.sub(lambda found: shown(found["text"]) if found["text"] else markup[found["name"]], source)
