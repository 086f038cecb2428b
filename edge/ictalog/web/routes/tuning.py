"""Tunes the detector to the wearer, and undoes that. The training package does it, in a child process."""

import pickle
import subprocess
import sys
from dataclasses import dataclass
from functools import partial

from aiohttp import web

from ictalog.diary.folder import PERSONAL_MODEL
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE
from ictalog.web.site import Site
from ictalog.web.threads import in_own_thread

routes = web.RouteTableDef()
_COMMAND = (sys.executable, "-P", "-m", "ictalog_training.commands._tuning_job")
_CHANGED, _REFUSED = 0, 3
_UNFINISHED = phrase("Tuning did not finish. This Pi may have too little memory.")


@dataclass
class Tuning:
    is_running: bool = False
    outcome: str | None = None
    """What came of the last run."""


TUNING = web.AppKey("tuning", Tuning)


def _run(site: Site, tuning: Tuning, task: str) -> None:
    outcome: str = _UNFINISHED
    try:
        done = subprocess.run([*_COMMAND, task, site.data_dir], stdin=subprocess.DEVNULL, capture_output=True)
        if done.returncode in (_CHANGED, _REFUSED):
            outcome = pickle.loads(done.stdout)
        if done.returncode == _CHANGED:
            site.use(site.in_use.settings, is_new_model=True)
    finally:
        tuning.outcome = outcome
        tuning.is_running = False


def _claimed(request: web.Request) -> Tuning:
    tuning = request.app[TUNING]
    if tuning.is_running:
        raise IctalogError(phrase("Tuning. This can take many minutes, and watching goes on."))
    tuning.is_running = True
    tuning.outcome = None
    return tuning


@routes.get("/api/tuning")
async def show(request: web.Request) -> web.Response:
    tuning = request.app[TUNING]
    is_running, outcome = tuning.is_running, tuning.outcome
    is_tuned = await in_own_thread((request.app[SITE].data_dir / PERSONAL_MODEL).exists)
    answer = {"is_tuned": is_tuned, "is_running": is_running, "outcome": outcome}
    return web.json_response(answer | translated(language_of(request), outcome=outcome))


@routes.post("/api/tuning")
async def start(request: web.Request) -> web.Response:
    in_own_thread(partial(_run, request.app[SITE], _claimed(request), "tune"))
    return web.json_response({}, status=202)


@routes.delete("/api/tuning")
async def undo(request: web.Request) -> web.StreamResponse:
    await in_own_thread(partial(_run, request.app[SITE], _claimed(request), "undo"))
    return await show(request)
