"""Reads what a request says, refusing anything of the wrong shape."""

import asyncio
import math
from collections.abc import Mapping
from datetime import date, datetime, tzinfo
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from aiohttp import web

from ictalog.clock import typed_time
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.reports.period import YEARS
from ictalog.web.site import Site

SITE = web.AppKey("site", Site)
Fields = Mapping[str, Any]
ID = r"{id:[0-9]{1,18}}"


class NotFoundError(IctalogError):
    pass


async def body_of(request: web.Request) -> Fields:
    try:
        body = await request.json() if request.body_exists else {}
    except (ValueError, LookupError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise IctalogError("The request is not a JSON object. Reload the page and try again.")
    return body


async def zone_of(request: web.Request) -> tzinfo | None:
    """The phone's time zone, as an offline Pi's is often wrong. Else the family's, and None is this computer's."""

    def read() -> tzinfo | None:
        return _named_zone(request) or request.app[SITE].in_use.settings.family.zone

    return await asyncio.to_thread(read)


def _named_zone(request: web.Request) -> tzinfo | None:
    try:
        return ZoneInfo(request.query.get("zone", ""))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


async def typed_moment(request: web.Request, fields: Fields, name: str) -> tuple[datetime | None, str | None]:
    """The moment `name`, and a note if summer time skipped or repeated it.

    Only the time as it was typed, sent as `typed_NAME` with the phone's zone, can show that.
    """
    exact = moment(fields, name)
    typed = text(fields, f"typed_{name}")
    if typed is None or (zone := await asyncio.to_thread(_named_zone, request)) is None:
        return exact, None
    return typed_time(_parsed_time(typed, with_offset=False), zone)


def text(fields: Fields, name: str) -> str | None:
    value = fields.get(name)
    if value is not None and not isinstance(value, str):
        raise IctalogError(f"'{name}' must be text.")
    return value


def number(fields: Fields, name: str) -> float | None:
    if (value := fields.get(name)) is None:
        return None
    try:
        if not isinstance(value, bool) and math.isfinite(float(value)):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise IctalogError(f"'{name}' must be a number.")


def flag(fields: Fields, name: str) -> bool | None:
    value = fields.get(name)
    if value is not None and not isinstance(value, bool):
        raise IctalogError(f"'{name}' must be true or false.")
    return value


def only(fields: Fields, *names: str) -> Fields:
    """A misspelt name would otherwise be dropped without a word."""
    if unknown := set(fields) - set(names):
        raise IctalogError(f"There is no '{min(unknown)[:40]}' here. Use {', '.join(names)}.")
    return fields


def moment(fields: Fields, name: str) -> datetime | None:
    value = text(fields, name)
    return None if value is None else _parsed_time(value, with_offset=True)


def _parsed_time(value: str, *, with_offset: bool) -> datetime:
    try:
        parsed = datetime.fromisoformat(value)
    except ValueError:
        parsed = None
    if parsed is None or (parsed.tzinfo is not None) != with_offset or parsed.year not in YEARS:
        raise _impossible_date("2031-05-20T22:15:00+02:00" if with_offset else "2031-05-20T22:15")
    return parsed


def _impossible_date(example: str) -> IctalogError:
    return IctalogError(phrase("That date cannot be right. Give it like {example}.", example=example))


def day(fields: Fields, name: str) -> date | None:
    if not (value := text(fields, name)):
        return None
    try:
        parsed = date.fromisoformat(value)
    except ValueError:
        parsed = None
    if parsed is None or parsed.year not in YEARS:
        raise _impossible_date("2031-05-20")
    return parsed
