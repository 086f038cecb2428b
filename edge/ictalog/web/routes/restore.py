"""Takes a backup from a phone, and adds to the diary whatever it lacks."""

import asyncio
import shutil
import tempfile
from functools import partial
from pathlib import Path

from aiohttp import web

from ictalog.errors import IctalogError
from ictalog.web.access.guard import RESTORE_PATH
from ictalog.web.jobs import child, exporting
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE
from ictalog.web.routes.downloads import TURNS
from ictalog.web.threads import in_own_thread

routes = web.RouteTableDef()
_PIECE_BYTES = 1 << 18
_STALLED_S = 60


def _folder_with_room(data_dir: Path, size_bytes: int) -> Path:
    """In the data folder, because a Pi may keep its temporary folder in memory. It is stored, then unpacked."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        if shutil.disk_usage(data_dir).free >= 3 * size_bytes + exporting.SPARE_BYTES:
            return Path(tempfile.mkdtemp(prefix=".upload-", dir=data_dir))
    except OSError as error:
        raise exporting.no_room() from error
    raise exporting.no_room()


def _append(path: Path, piece: bytes) -> None:
    with path.open("ab") as file:
        file.write(piece)


@routes.post(RESTORE_PATH)
async def restore(request: web.Request) -> web.Response:
    site = request.app[SITE]
    if request.content_length is None:
        raise IctalogError("Send the backup with its Content-Length.")
    async with request.app[TURNS]:
        folder = await in_own_thread(partial(_folder_with_room, site.data_dir, request.content_length))
        try:
            archive = folder / "backup.zip"
            await in_own_thread(archive.touch)
            while piece := await asyncio.wait_for(request.content.read(_PIECE_BYTES), _STALLED_S):
                await in_own_thread(partial(_append, archive, piece))
            work = partial(exporting.restore, archive, site.data_dir)
            entry_count, warnings = await in_own_thread(lambda: child.result_of(work))
        finally:
            await in_own_thread(partial(shutil.rmtree, folder, ignore_errors=True))
    # It may have held a personal model.
    await in_own_thread(partial(site.use, site.in_use.settings, is_new_model=True))
    answer = {"entry_count": entry_count, "warnings": warnings, **translated(language_of(request), warnings=warnings)}
    return web.json_response(answer)
