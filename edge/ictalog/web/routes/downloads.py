"""The report, the exports and the backup. Each is relayed from the process that makes it."""

import asyncio
import os
import subprocess
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.reports.period import DEFAULT_DAYS
from ictalog.web.access.guard import NO_SCRIPTS
from ictalog.web.jobs import child, exporting
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE, day, number, zone_of
from ictalog.web.threads import in_own_thread

routes = web.RouteTableDef()
TURNS = web.AppKey("download turns", asyncio.Semaphore)
MOST_AT_ONCE = 2
_PIECE_BYTES = 1 << 16
_STALLED_S = 60
_MOST_DAYS = 36500


def attachment(name: str, content_type: str) -> dict[str, str]:
    safe_name = "".join(letter for letter in name if letter.isascii() and (letter.isalnum() or letter in "-_."))
    disposition = f'attachment; filename="{safe_name}"'
    if not name.isascii():
        disposition += f"; filename*=UTF-8''{quote(name, safe='')}"
    return {"Content-Type": content_type, "Content-Disposition": disposition}


async def _dated(request: web.Request, stem: str, ending: str, content_type: str) -> dict[str, str]:
    today = request.app[SITE].now().astimezone(await zone_of(request))
    return attachment(f"ictalog-{stem}-{today:%Y-%m-%d}.{ending}", content_type)


async def _relay(request: web.Request, headers: dict[str, str], read: Callable[[], bytes]) -> web.StreamResponse:
    """The headers wait for the first piece, so that a refusal can still be a page of its own."""
    response = web.StreamResponse(headers=headers)
    try:
        while piece := await in_own_thread(read):
            await response.prepare(request)
            await asyncio.wait_for(response.write(piece), _STALLED_S)
    except Exception:
        if not response.prepared:
            raise
        # Breaking the connection is the only way left to say that the file is not whole.
        if request.transport:
            request.transport.abort()
    return response


async def send_file(request: web.Request, path: Path, headers: dict[str, str]) -> web.StreamResponse:
    """aiohttp's own FileResponse reads the disk on the event loop, through sendfile."""
    with await in_own_thread(lambda: path.open("rb")) as file:
        return await _relay(request, headers, partial(file.read, _PIECE_BYTES))


async def send_output(request: web.Request, headers: dict[str, str], job: child.Job) -> web.StreamResponse:
    async with request.app[TURNS]:
        process = await in_own_thread(partial(child.start, job))
        try:
            return await _relay(request, headers, partial(_next_piece, process))
        finally:
            await in_own_thread(partial(_end, process))


def _next_piece(process: "subprocess.Popen[bytes]") -> bytes:
    assert process.stdout is not None
    return os.read(process.stdout.fileno(), _PIECE_BYTES) or child.finish(process)


def _end(process: "subprocess.Popen[bytes]") -> None:
    if process.returncode is None:
        process.terminate()
        with suppress(IctalogError, RuntimeError):
            child.finish(process)


@routes.get("/report", allow_head=False)
async def report(request: web.Request) -> web.StreamResponse:
    site = request.app[SITE]
    query = request.query
    job = exporting.Report(
        data_dir=site.data_dir,
        now=site.now(),
        first=day(query, "from"),
        last=day(query, "to"),
        days=int(min(max(number(query, "days") or DEFAULT_DAYS, 1), _MOST_DAYS)),
        zone=await zone_of(request),
        manifest=dict(site.in_use.manifest) if site.in_use.manifest else None,
        eeg=query.get("eeg") != "no",
        language=language_of(request),
        wearer=site.in_use.settings.family.wearer or "",
    )
    html = "text/html; charset=utf-8"
    headers = await _dated(request, "report", "html", html) if "download" in query else {"Content-Type": html}
    return await send_output(request, headers | NO_SCRIPTS, job)


@routes.get("/diary.csv", allow_head=False)
async def csv_file(request: web.Request) -> web.StreamResponse:
    headers = await _dated(request, "diary", "csv", "text/csv; charset=utf-8")
    return await send_output(request, headers, partial(exporting.spreadsheet, request.app[SITE].data_dir))


@routes.get("/diary.json", allow_head=False)
async def json_file(request: web.Request) -> web.StreamResponse:
    headers = await _dated(request, "diary", "json", "application/json")
    return await send_output(request, headers, partial(exporting.json_list, request.app[SITE].data_dir))


@routes.get("/backup.zip", allow_head=False)
async def backup(request: web.Request) -> web.StreamResponse:
    headers = await _dated(request, "backup", "zip", "application/zip")
    return await send_output(request, headers, partial(exporting.backup, request.app[SITE].data_dir))


@routes.get("/api/backup")
async def backup_warnings(request: web.Request) -> web.Response:
    async with request.app[TURNS]:
        work = partial(exporting.damage_warnings, request.app[SITE].data_dir)
        warnings = await in_own_thread(lambda: child.result_of(work))
    return web.json_response({"warnings": warnings, **translated(language_of(request), warnings=warnings)})
