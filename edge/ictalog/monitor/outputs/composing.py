"""Says in words what the sounds say."""

import math
from datetime import tzinfo

from ictalog.language import phrase, sentences
from ictalog.monitor.notices import Novelty
from ictalog.monitor.outputs.sender import Message, Urgency
from ictalog.monitor.rules.words import BETWEEN_VISITS
from ictalog.monitor.status import Sound, State, Status

FAULT_TITLE = phrase("ictalog: FAULT, not watching")
_STOPPED_TITLE = phrase("ictalog: STOPPED, not watching")
_OF_VISITOR = phrase("This is from a clinic visit.")
_ALARM_AGAIN_S = 300
_FAULT_AGAIN_S = 600


class Composer:
    """What a pause silences is sent when the pause ends."""

    def __init__(self) -> None:
        self._alarm: tuple[int, str | None] | None = None
        self._sounding: tuple[bool, str | None] | None = None
        self._alarm_s = self._fault_s = -math.inf
        self._fault_is_told = self._stop_is_told = self._has_wearer = False
        self._novelty = Novelty()

    def news(self, status: Status, zone: tzinfo | None = None) -> list[Message]:
        notices = self._novelty.new(status.notices, status.t_s)
        news = [Message(Urgency.NEWS, "ictalog", notice.text) for notice in notices]
        if message := self._of_state(status):
            news.append(message)
        had_wearer = self._has_wearer
        self._has_wearer = not (status.visit or status.visits_only or status.needs_headset)
        if had_wearer and (status.visit or status.visits_only):
            news.append(Message(Urgency.FAULT, _STOPPED_TITLE, status.visit.text if status.visit else BETWEEN_VISITS))
        if status.stopped and not self._stop_is_told:
            self._stop_is_told = True
            body = phrase("ictalog has been stopped. Nobody is being watched until it is started again.")
            news.append(Message(Urgency.FAULT, _STOPPED_TITLE, body))
        if status.now:
            # A message may arrive hours late, so it says when it was written.
            local = status.now.astimezone(zone)
            stamp = phrase("{day:E} {time}:", day=local.date(), time=local.time()) if news else ""
            doubt = phrase("The clock may be wrong.") if status.clock_doubtful else ""
            for message in news:
                message.body = sentences(stamp, message.body, doubt)
        return news

    def _of_state(self, status: Status) -> Message | None:
        if status.sound not in (Sound.ALARM, Sound.EMERGENCY):
            self._sounding = None
        elif (alarm := (status.alarm_count, status.escalation)) != self._alarm:
            # A flickering signal rings an unanswered alarm again and again, which is no news.
            sounding = status.is_test, status.escalation
            if sounding != self._sounding or status.t_s - self._alarm_s >= _ALARM_AGAIN_S:
                self._alarm = alarm
                self._sounding = sounding
                self._alarm_s = status.t_s
                return _alarm_message(status)
        if status.sound == Sound.FAULT and (not self._fault_is_told or status.t_s - self._fault_s >= _FAULT_AGAIN_S):
            self._fault_s = status.t_s
            self._fault_is_told = True
            return Message(Urgency.FAULT, FAULT_TITLE, status.fault or status.reason)
        if status.state == State.OK and self._fault_is_told and not status.stopped:
            self._fault_is_told = False
            return Message(Urgency.ALL_CLEAR, phrase("ictalog: watching again"), phrase("The fault is over."))
        return None


def _alarm_message(status: Status) -> Message:
    # What matters most comes first, as the end may be cut off.
    whose = _OF_VISITOR if status.is_visitor and not status.is_test else None
    body = sentences(whose, status.escalation, status.reason, status.instructions)
    if status.is_test:
        return Message(Urgency.FAULT, phrase("ictalog: TEST ALARM"), body)
    if status.escalation:
        return Message(Urgency.EMERGENCY, phrase("ictalog: EMERGENCY"), body)
    return Message(Urgency.ALARM, phrase("ictalog: ALARM"), body)
