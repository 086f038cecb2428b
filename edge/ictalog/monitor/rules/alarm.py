"""The alarm: what it rings for, who has answered, and why it has escalated."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from ictalog.language import Phrase, sentences
from ictalog.monitor.rules import orders, words
from ictalog.monitor.rules.cluster import Cluster
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Call, Cause
from ictalog.monitor.rules.states import Alarm, Event, Mode
from ictalog.monitor.rules.tables import CALLING, TESTING
from ictalog.monitor.status import State

if TYPE_CHECKING:
    from ictalog.settings import AlarmSettings

# For this long after an alarm is over, its instructions stay on show and it can still be called false.
FRESH_S = 900


class AlarmWatch:
    def __init__(
        self, machines: Machines, outbox: orders.Outbox, limits: "AlarmSettings", call: Call | None, now_s: float
    ) -> None:
        self.count = int(Alarm.QUIET not in machines)
        if call and machines.in_any(CALLING):
            call = replace(call, cause=Cause.RESTARTED)
        self.call = call
        self._machines = machines
        self._outbox = outbox
        self._limits = limits
        self._shown_s = now_s

    @property
    def escalation(self) -> Phrase | None:
        call, limits = self.call, self._limits
        if not call or not call.has_escalated:
            return None
        return sentences(
            words.too_long(limits.long_seizure_s) if call.is_long else None,
            words.cluster(call.cluster_count, limits.cluster_window_h * 3600, call.cluster_is_doubtful)
            if call.cluster_count
            else None,
            words.unanswered(limits.unanswered_s) if call.went_unanswered else None,
        )

    def started(self, now_s: float, now: datetime) -> datetime | None:
        return now - timedelta(seconds=now_s - self.call.started_s) if self.call else None

    def set_limits(self, limits: "AlarmSettings") -> None:
        self._limits = limits

    def ring(self, event: Event, cause: Cause, key: int | None, now_s: float) -> bool:
        """`event` is RING, TEST, CLUSTER or TOO_LONG. Returns False if it was blocked."""
        was_calling = self._machines.in_any(CALLING)
        call = self.call
        if not self._machines.fire(event):
            return False
        waiting = call.unanswered_keys if call else ()
        if not call or not was_calling:
            if call and key is not None and key == call.key:
                call = replace(call, waiting_since_s=now_s, went_unanswered=False)
            else:
                call = Call(cause=cause, key=key, started_s=now_s, waiting_since_s=now_s)
        if key is not None and key not in waiting:
            waiting = (*waiting, key)
            self._outbox.put(orders.NoteRinging(key))
        self.call = call = replace(call, cause=cause, key=key, unanswered_keys=waiting)
        self.count = self.count + 1
        self._shown_s = now_s
        if event == Event.TOO_LONG or call.has_escalated:
            self._escalate(replace(call, is_long=call.is_long or event == Event.TOO_LONG))
        return True

    def add_cluster(self, cluster: Cluster) -> None:
        """For the alarm that has just been rung."""
        if self.call:
            self._escalate(replace(self.call, cluster_count=cluster.size, cluster_is_doubtful=cluster.is_doubtful))

    def correct_cluster(self, cluster: Cluster) -> None:
        """A verdict or the true time has changed what was counted. An alarm that is sounding goes on."""
        call = self.call
        if call and call.cluster_count:
            count = cluster.size if cluster.size >= self._limits.cluster_count else 0
            self.call = replace(call, cluster_count=count, cluster_is_doubtful=cluster.is_doubtful)

    def note_answer(self, now_s: float) -> None:
        call = self.call
        if call:
            for key in call.unanswered_keys:
                self._outbox.put(orders.NoteAnswer(key, now_s))
            self.call = replace(call, unanswered_keys=())
            if call.cause == Cause.TEST:
                self.calm_down()

    def calm_down(self) -> None:
        """Take the escalation off show."""
        if self.call:
            self.call = replace(self.call, is_long=False, went_unanswered=False, cluster_count=0)

    def forget(self) -> None:
        self.call = None

    def tick(self, now_s: float) -> None:
        call, machines = self.call, self._machines
        if not call:
            return
        if machines.shown == State.ALARM:
            self._shown_s = now_s
        elif now_s - self._shown_s > FRESH_S:
            self.call = None
        if Alarm.QUIET in machines:
            return
        if Mode.ALL_PAUSED in machines and not machines.in_any(TESTING):
            if call.waiting_since_s is not None:
                self.call = replace(call, waiting_since_s=None)
        elif call.waiting_since_s is None:
            self.call = replace(call, waiting_since_s=now_s)
        elif not call.went_unanswered and now_s - call.waiting_since_s >= self._limits.unanswered_s:
            self._escalate(replace(call, went_unanswered=True))

    def _escalate(self, call: Call) -> None:
        self.call = call
        self._machines.fire(Event.ESCALATE)
        if call.key is not None and (text := self.escalation):
            self._outbox.put(orders.NoteEscalation(call.key, text))
