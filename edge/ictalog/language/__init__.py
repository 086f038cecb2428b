"""Text in the family's language. docs/developers/languages.md says how to write it and how to add a language."""

from ictalog.language.catalogue import ENGLISH, LANGUAGES, browser_catalogue, direction, negotiate
from ictalog.language.formats import format_date, format_number
from ictalog.language.phrases import Phrase, jinja_functions, listed, phrase, plural, sentences, translate

__all__ = [
    "ENGLISH",
    "LANGUAGES",
    "Phrase",
    "browser_catalogue",
    "direction",
    "format_date",
    "format_number",
    "jinja_functions",
    "listed",
    "negotiate",
    "phrase",
    "plural",
    "sentences",
    "translate",
]
