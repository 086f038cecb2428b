"""The monitor's state, contact and EEG.

The page asks and waits for news, so nothing is ever queued for a slow phone, and a dead link is plain to both ends.
"""

import asyncio
import secrets
from datetime import datetime

import numpy as np
from aiohttp import web

from ictalog.conditioning.quality import Quality, readable
from ictalog.monitor.status import Second, Status
from ictalog.plots.head import head_map
from ictalog.web.contact import Contact, contact_in
from ictalog.web.languages import language_of, translated
from ictalog.web.requests import SITE
from ictalog.web.site import Site

routes = web.RouteTableDef()
SHOWN_S = 30
_LONGEST_WAIT_S = 2
_EEG_EVERY_S = 1
_LARGEST_UV = 9999
_HEAD_SIZE = 170
_QUALITY_NAMES = {quality.value: quality.name.lower() for quality in Quality}
_READABLE = frozenset(code for code in Quality if readable(np.array([code]))[0])
# Seconds are numbered afresh by each process, so a cursor from an earlier one must not count.
_RUN = secrets.token_hex(3)


def _gist(status: Status) -> str:
    """Changes whenever the carer should see something at once."""
    sounding = (status.state, status.sound, status.unanswered, status.alarm_count, status.escalation)
    waiting = (status.timer_s is None, status.test_in_s is None, status.time_question is None, status.visit is None)
    silenced = status.pause and status.pause.silenced
    return f"{hash((sounding, waiting, silenced, status.cannot_ring, status.visits_only)):x}"


def _iso(time: datetime | None) -> str | None:
    return time.isoformat(timespec="seconds") if time else None


def _status_json(status: Status, language: str) -> dict[str, object]:
    pause, question, visit = status.pause, status.time_question, status.visit
    return {
        "state": status.state,
        "t_s": status.t_s,
        "reason": status.reason,
        "sound": status.sound,
        "unanswered": status.unanswered,
        "is_test": status.is_test,
        "test_in_s": status.test_in_s,
        "now": _iso(status.now),
        "clock_doubtful": status.clock_doubtful,
        "time_question": question and {"offered": _iso(question.offered), "text": question.text},
        "alarm_count": status.alarm_count,
        "alarm_started": _iso(status.alarm_started),
        "entry_id": status.entry_id,
        "seizure_s": status.seizure_s,
        "timer_s": status.timer_s,
        "escalation": status.escalation,
        "instructions": status.instructions,
        "fault": status.fault,
        "cannot_ring": status.cannot_ring,
        "pause": pause and {"silenced": pause.silenced, "left_s": round(pause.left_s)},
        "visit": visit and {"left_s": round(visit.left_s), "text": visit.text},
        "is_visitor": status.is_visitor,
        "visits_only": status.visits_only,
        "notices": [{"topic": each.topic, "text": each.text, "urgent": each.urgent} for each in status.notices],
        "needs_headset": status.needs_headset,
        "device": status.device,
        "labels": status.labels,
        "battery_percent": status.battery_percent,
        **translated(
            language,
            reason=status.reason,
            escalation=status.escalation,
            fault=status.fault,
            visit=visit.text if visit else None,
            notices=[notice.text for notice in status.notices],
        ),
    }


def _second_json(second: Second) -> dict[str, object]:
    uv = np.where(np.isnan(second.uv), 0, second.uv).clip(-_LARGEST_UV, _LARGEST_UV)
    return {
        "uv": np.rint(uv).astype(int).tolist(),
        "quality": [_QUALITY_NAMES[code] for code in second.quality],
        "readable": [code in _READABLE for code in second.quality],
        "peculiarity": None if second.peculiarity is None else round(min(second.peculiarity, 1e6)),
    }


def _contact_json(contact: Contact, language: str) -> dict[str, object]:
    return {"states": contact.states, "remedies": contact.remedies, **translated(language, remedies=contact.remedies)}


async def _wait_for_news(site: Site, gist: str, eeg_after: int | None) -> None:
    loop = asyncio.get_running_loop()
    monitor = site.monitor
    ends_s = loop.time() + _LONGEST_WAIT_S
    while (left_s := ends_s - loop.time()) > 0.01:
        change = site.changes.next_change(left_s if eeg_after is None else min(left_s, _EEG_EVERY_S))
        if monitor and (_gist(monitor.status()) != gist or (eeg_after is not None and monitor.seconds(eeg_after))):
            change.cancel()
            return
        await change


@routes.get("/api/live")
async def live(request: web.Request) -> web.Response:
    """Answers at once without `after`. Given the last answer's cursor, it waits up to 2 s for something new.

    With `eeg=no` a second of EEG is neither news nor sent.
    """
    site = request.app[SITE]
    language = language_of(request)
    wants_eeg = request.query.get("eeg") != "no"
    run, _, rest = request.query.get("after", "").partition("_")
    digits, _, gist = rest.partition("_")
    is_next = run == _RUN and digits.isdecimal() and len(digits) < 20
    after = int(digits) if is_next else 0
    if is_next:
        await _wait_for_news(site, gist, after if wants_eeg else None)
    status = site.monitor.status() if site.monitor else None
    recent = site.monitor.seconds() if site.monitor else []
    seconds = [second for second in recent[-SHOWN_S:] if second.number > after]
    drawn = [second for second in seconds if second.labels == status.labels] if wants_eeg and status else []
    plan = site.in_use.settings.alarm.emergency_instructions
    return web.json_response(
        {
            "cursor": f"{_RUN}_{seconds[-1].number if seconds else after}_{_gist(status) if status else ''}",
            "setup_version": f"{_RUN}{hash((plan, status and status.labels)):x}",
            "status": status and _status_json(status, language),
            "contact": _contact_json(contact_in(recent, status.labels), language) if status and seconds else None,
            "seconds": [_second_json(second) for second in drawn],
        }
    )


@routes.get("/api/setup")
async def setup(request: web.Request) -> web.Response:
    """What seldom changes: the head with this headset's electrodes, and the family's emergency plan."""
    site = request.app[SITE]
    labels = site.monitor.status().labels if site.monitor else ()
    plan = site.in_use.settings.alarm.emergency_instructions
    return web.json_response(
        {"labels": labels, "head_svg": str(head_map(labels, size=_HEAD_SIZE)), "instructions": plan}
    )
