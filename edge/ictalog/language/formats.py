"""Numbers, dates and lists as each language writes them. Babel is large, so it is imported only when needed."""

from collections.abc import Sequence
from datetime import date, datetime, time

from ictalog.language.catalogue import ENGLISH


def _locale(language: str) -> str:
    return "en_GB" if language == ENGLISH else language


def format_number(value: float, language: str, spec: str = "") -> str:
    """`spec` is Python's, such as ",.1f". The digits stay 0 to 9, as on the plots beside them."""
    english = format(value, spec or (".10g" if isinstance(value, float) else ""))
    if language == ENGLISH or not {".", ","} & set(english):
        return english
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return english.translate({ord("."): get_decimal_symbol(language), ord(","): get_group_symbol(language)})


def format_date(value: date | time, language: str, skeleton: str = "") -> str:
    """`skeleton` names the parts to show in CLDR's letters, such as "yMMM" or "MMMd". The clock has 24 hours."""
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if not skeleton and isinstance(value, datetime):
        return f"{format_date(value.date(), language)} {value:%H:%M}"
    if not skeleton and language == ENGLISH:
        return f"{value.day} {value:%B %Y}"
    from babel import dates

    if not skeleton:
        return dates.format_date(value, "long", _locale(language))
    return dates.format_skeleton(skeleton, value, locale=_locale(language))


def format_list(items: Sequence[str], language: str) -> str:
    if len(items) < 2:
        return "".join(items)
    if language == ENGLISH:
        return f"{', '.join(items[:-1])} and {items[-1]}"
    from babel import lists

    return lists.format_list(items, locale=language)
