"""Sentences that read as English, and can be given again in another language.

The monitor makes a sentence once, while each phone, message and report may want it in a different language.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, time
from string import Formatter
from typing import Any, Protocol, Self

from ictalog.language.catalogue import ENGLISH, direction, translations
from ictalog.language.formats import format_date, format_list, format_number

# Between these, a name in Latin letters does not disturb the order of a right-to-left sentence.
_ISOLATE, _END_ISOLATE = "\u2068", "\u2069"


class _Recipe(Protocol):
    def render(self, language: str) -> str: ...


class Phrase(str):
    """English text that remembers how it was made. Cutting or joining it gives a plain `str`, which forgets."""

    recipe: _Recipe

    def __new__(cls, recipe: _Recipe) -> Self:
        made = super().__new__(cls, recipe.render(ENGLISH))
        made.recipe = recipe
        return made

    def __str__(self) -> str:
        """So that `str(error)` keeps the recipe."""
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Phrase, (self.recipe,)


@dataclass(frozen=True)
class _Template:
    text: str
    values: Mapping[str, object]
    plural_text: str | None = None
    count: float = 1

    def render(self, language: str) -> str:
        if self.plural_text is None:
            wording = translations(language).gettext(self.text)
        else:
            # gettext counts in whole numbers. A fraction takes the form that is used for a hundred.
            count = int(self.count) if self.count % 1 == 0 else 100
            wording = translations(language).ngettext(self.text, self.plural_text, count)
        return "".join(
            literal + ("" if name is None else _shown(self.values[name], spec or "", language))
            for literal, name, spec, _ in Formatter().parse(wording)
        )


@dataclass(frozen=True)
class _Sentences:
    parts: tuple[str, ...]

    def render(self, language: str) -> str:
        return " ".join(translate(part, language) for part in self.parts)


@dataclass(frozen=True)
class _List:
    items: tuple[str, ...]

    def render(self, language: str) -> str:
        return format_list([_shown(item, "", language) for item in self.items], language)


def _shown(value: object, spec: str, language: str) -> str:
    if isinstance(value, Phrase):
        return translate(value, language)
    if isinstance(value, int | float):
        return format_number(value, language, spec)
    if isinstance(value, date | time):
        return format_date(value, language, spec)
    text = format(value, spec)
    return f"{_ISOLATE}{text}{_END_ISOLATE}" if direction(language) == "rtl" else text


def phrase(text: str, /, **values: object) -> Phrase:
    """`text` is a literal with {names}. A value is a Phrase, a number, a date, a time, or text to show as it is."""
    return Phrase(_Template(text, values))


def plural(one: str, many: str, count: float, /, **values: object) -> Phrase:
    """As `phrase`, in the form that suits `count`, which the text may show as {count}."""
    return Phrase(_Template(one, {"count": count, **values}, many, count))


def sentences(*parts: str | None) -> Phrase:
    """Whole sentences, one after another. Empty ones are left out."""
    return Phrase(_Sentences(tuple(part for part in parts if part)))


def listed(items: Iterable[str]) -> Phrase:
    """As in "C3, C4 and O1"."""
    return Phrase(_List(tuple(items)))


def translate(text: str, language: str) -> str:
    """A plain `str`, such as one read back from the diary, is translated only if the catalogue has it whole."""
    if language == ENGLISH or not text:
        return text
    if not isinstance(text, Phrase):
        return translations(language).gettext(text)
    try:
        return text.recipe.render(language)
    except (KeyError, ValueError):  # A slip in a translation must not hide what it was to say.
        return text


def jinja_functions(language: str) -> dict[str, Callable[..., str]]:
    """Globals for a template. Each gives plain text, which Jinja then escapes."""

    def gettext(text: str, /, **values: object) -> str:
        return translate(phrase(text, **values), language)

    def ngettext(one: str, many: str, count: float, /, **values: object) -> str:
        return translate(plural(one, many, count, **values), language)

    return {
        "_": gettext,
        "ngettext": ngettext,
        "translate": lambda text: translate(text, language),
        "format_date": lambda value, skeleton="": format_date(value, language, skeleton),
        "format_number": lambda value, spec="": format_number(value, language, spec),
    }
