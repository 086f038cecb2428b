"""What each of the carer's actions does to the parts of the rules."""

from dataclasses import dataclass

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.rules import inputs, orders, tables
from ictalog.monitor.rules.alarm import AlarmWatch
from ictalog.monitor.rules.chime import Chime
from ictalog.monitor.rules.faults import Faults
from ictalog.monitor.rules.inputs import Press
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.mode import ModeWatch
from ictalog.monitor.rules.seizure import SeizureWatch
from ictalog.monitor.rules.states import Event, Mode
from ictalog.monitor.rules.time_spent import TimeSpent
from ictalog.monitor.rules.triggers import Triggers
from ictalog.monitor.status import State


@dataclass(frozen=True)
class Actions:
    machines: Machines
    outbox: orders.Outbox
    mode: ModeWatch
    seizure: SeizureWatch
    alarm: AlarmWatch
    faults: Faults
    time: TimeSpent
    triggers: Triggers
    chime: Chime

    def press(self, press: Press, now_s: float) -> None:
        machines = self.machines
        match press:
            case Press.ACKNOWLEDGE:
                self._answer_sound(now_s)
            case Press.FALSE_ALARM:
                self._call_false(now_s)
            case Press.OVER:
                self._say_over(now_s)
            case Press.STANDBY:
                self._stand_by(now_s, is_off=self.faults.signal.is_lost)
            case Press.AWAIT_HEADSET if machines.shown != State.ALARM:
                self._stand_by(now_s, is_off=True)
            case Press.RESUME:
                self.triggers.cancel_test()
                machines.fire(Event.RESUME)
            case Press.BEGIN_VISIT:
                if not machines.fire(Event.BEGIN_VISIT):
                    raise IctalogError(phrase("A visit cannot begin during an alarm or another visit."))
                self.mode.note_request(now_s)
                self.seizure.drop()
            case Press.END_VISIT if Mode.VISIT in machines:
                machines.fire(Event.END_VISIT)
                self.mode.note_request(now_s)
            case Press.STOP:
                self.seizure.stop()
                if self.faults.signal.silent_s:
                    self.time.count_unwatched(now_s)

    def obey(self, action: inputs.AskPause | inputs.AskTest | inputs.Mark, now_s: float) -> None:
        if isinstance(action, inputs.AskPause):
            self.mode.pause(action.duration_s, action.silenced, now_s)
        elif isinstance(action, inputs.AskTest):
            self.triggers.ask_test(action.delay_s, now_s)
        else:
            if self.faults.signal.is_lost or self.machines.in_any(tables.UNWATCHED):
                self.time.count_unwatched(now_s)
            self.triggers.mark(action.note, now_s)

    def _answer_sound(self, now_s: float) -> None:
        if self.machines.in_any(tables.TESTING):
            # A fault that the test's sound has hidden is not answered with it.
            self.machines.fire(Event.END_TEST)
            self.alarm.note_answer(now_s)
        else:
            self._acknowledge(now_s)

    def _acknowledge(self, now_s: float) -> None:
        self.machines.fire(Event.ACKNOWLEDGE)
        for part in (self.alarm, self.faults, self.mode, self.chime):
            part.note_answer(now_s)

    def _say_over(self, now_s: float) -> None:
        if self.seizure.timer_s(now_s) is None:
            raise IctalogError(phrase("No seizure is being timed."))
        self.seizure.answer(Event.OVER, now_s)
        self._acknowledge(now_s)

    def _call_false(self, now_s: float) -> None:
        """The verdict goes to the entry on show. Nobody has seen any earlier one, so that stays unreviewed."""
        call, episode = self.alarm.call, self.seizure.episode
        if episode and (self.seizure.timer_s(now_s) is not None or (call and call.key == episode.key)):
            key: int | None = episode.key
            self.seizure.answer(Event.FALSE_ALARM, now_s)
        elif call:
            key = call.key
        else:
            raise IctalogError(phrase("There is no alarm now. Give an earlier one its verdict in the diary."))
        if key is not None:
            self.outbox.put(orders.NoteVerdict(key, is_false=True))
            self.triggers.discount(key)
        self._acknowledge(now_s)
        self.alarm.calm_down()

    def _stand_by(self, now_s: float, is_off: bool) -> None:
        self.seizure.answer(Event.STANDBY, now_s)
        self._acknowledge(now_s)
        self.alarm.forget()
        self.mode.note_request(now_s)
        self.triggers.cancel_test()
        if is_off:
            self.machines.fire(Event.TAKEN_OFF)
