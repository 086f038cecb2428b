"""Puts the parts of the rules together: which input goes to which part, and the status that results."""

from dataclasses import replace
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Unpack

from ictalog.monitor.rules import inputs, orders, restart, tables, words
from ictalog.monitor.rules.actions import Actions
from ictalog.monitor.rules.alarm import AlarmWatch
from ictalog.monitor.rules.chime import Chime
from ictalog.monitor.rules.faults import Faults
from ictalog.monitor.rules.inputs import Press
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Cause, Episode, Memory
from ictalog.monitor.rules.mode import ModeWatch
from ictalog.monitor.rules.seizure import LOST_AFTER_S, SeizureWatch
from ictalog.monitor.rules.states import Alarm, Mode, Seizure
from ictalog.monitor.rules.time_spent import TimeSpent
from ictalog.monitor.rules.triggers import Triggers
from ictalog.monitor.status import Sound, State, Status

if TYPE_CHECKING:
    from ictalog.settings import AlarmSettings

_UNWATCHED_AFTER_SILENT_S = 5


class Rules:
    def __init__(self, limits: "AlarmSettings", now_s: float, memory: Memory | None = None, off_s: float = 0) -> None:
        """`memory` is the last that an earlier monitor was ordered to remember, which then was off for `off_s`."""
        self._remembered = memory or Memory()
        memory = restart.after_being_off(self._remembered, off_s)
        self.now_s = now_s
        self._limits = limits
        self._machines = machines = Machines(memory.states)
        self._outbox = outbox = orders.Outbox(max(memory.keys | {0}))
        self._mode = ModeWatch(machines, now_s, memory.mode_since_s, limits.visits_only)
        self._seizure = SeizureWatch(machines, outbox, memory.episode, now_s)
        self._alarm = AlarmWatch(machines, outbox, limits, memory.call, now_s)
        self._faults = Faults(machines, outbox, now_s, memory.fault_answered_s)
        self._time = TimeSpent(machines, outbox, now_s)
        self._triggers = Triggers(machines, outbox, limits, self._seizure, self._alarm)
        self._chime = Chime(machines)
        self._actions = Actions(
            machines,
            outbox,
            self._mode,
            self._seizure,
            self._alarm,
            self._faults,
            self._time,
            self._triggers,
            self._chime,
        )
        self._was_unwatched = machines.in_any(tables.UNWATCHED)
        self._remembered_states = machines.current
        self._forget_old_timer(off_s)

    def step(self, now_s: float, given: inputs.Fact | inputs.Action | None = None) -> list[orders.Order]:
        """With nothing given, only time passes. An action that is refused is an IctalogError, and changes nothing."""
        self.now_s = max(now_s, self.now_s)
        if isinstance(given, inputs.SecondSeen):
            self._see(given)
        elif isinstance(given, Press):
            self._actions.press(given, self.now_s)
        elif isinstance(given, inputs.AskPause | inputs.AskTest | inputs.Mark):
            self._actions.obey(given, self.now_s)
        elif given is not None:
            self._learn(given)
        if given is not Press.STOP:
            self._tick()
        self._remember()
        return self._outbox.take()

    @property
    def state(self) -> State:
        shown = self._machines.shown
        if shown != State.OK:
            return shown
        is_out_of_sight = self._seizure.episode is not None and self._faults.signal.lost_s >= LOST_AFTER_S
        if self._seizure.is_warning or self._seizure.is_showing or is_out_of_sight:
            return State.WARNING
        return State.OK if self._faults.signal.has_watched else State.STARTING

    @property
    def sound(self) -> Sound:
        """Leaves out the chime."""
        return self._machines.sound

    @property
    def timer_s(self) -> float | None:
        return self._seizure.timer_s(self.now_s)

    @property
    def episode(self) -> Episode | None:
        """The seizure whose entry is open."""
        return self._seizure.episode

    @property
    def seizure_count(self) -> int:
        """How many seizures have rung the alarm."""
        return self._triggers.seizure_count

    @property
    def pattern_count(self) -> int:
        """How many of the detector's events have. One seizure can have several."""
        return self._triggers.pattern_count

    @property
    def silent_s(self) -> float:
        """For how long no EEG at all has come."""
        return self._faults.signal.silent_s

    @property
    def is_on_standby(self) -> bool:
        return self._machines.in_any(tables.ON_STANDBY)

    @property
    def is_visiting(self) -> bool:
        """The EEG may not be the wearer's."""
        return self._machines.in_any(tables.VISITING)

    @property
    def seizure_is_hidden(self) -> bool:
        """A seizure is being timed, and the signal has broken off since its pattern last showed."""
        return self._machines.in_any(tables.OUT_OF_SIGHT)

    @property
    def alarm_key(self) -> int | None:
        """The entry of the alarm on show."""
        return self._alarm.call.key if self._alarm.call and self._machines.shown == State.ALARM else None

    def status(self, now: datetime, zone: tzinfo | None = None, **known: Unpack[inputs.Surroundings]) -> Status:
        """`now` is the date of the last step, and `zone` the family's."""
        machines = self._machines
        now_s = self.now_s
        call = self._alarm.call
        episode = self._seizure.episode
        state = self.state
        escalation = self._alarm.escalation
        fault = self._faults.reason
        reminding_s = self._mode.reminding_for_s(self._limits.bedtime, now_s, now, zone)
        is_chiming = self.sound == Sound.NONE and self._chime.is_due(now_s, reminding_s)
        timer_s = self.timer_s
        test_due_s = self._triggers.test_due_s
        is_visitor = episode.of_visit if episode else self.is_visiting
        # The wearer's plan may name a medicine that nobody else should be given.
        plan = "" if is_visitor else self._limits.emergency_instructions
        return Status(
            state=state,
            reason=fault if fault and state == State.FAULT else self._reason(state, known.get("needs_headset", False)),
            sound=Sound.NOTICE if is_chiming else self.sound,
            now=now,
            unanswered=Alarm.QUIET not in machines or self._faults.is_unanswered or reminding_s is not None,
            is_test=machines.in_any(tables.TESTING),
            alarm_count=self._alarm.count,
            alarm_started=self._alarm.started(now_s, now) if call and state == State.ALARM else None,
            seizure_s=episode.duration_s if episode and machines.in_any(tables.IN_SIGHT) else None,
            timer_s=None if timer_s is None else round(timer_s, 1),
            escalation=escalation,
            instructions=(plan or words.DEFAULT_INSTRUCTIONS) if escalation else None,
            fault=fault,
            pause=self._mode.describe_pause(now_s, now, zone),
            notices=(*self._chime.notices, *self._faults.notices, *([] if reminding_s is None else [words.BEDTIME])),
            electrodes_off=self._faults.electrodes_off,
            test_in_s=None if test_due_s is None else test_due_s - now_s,
            visit=self._mode.describe_visit(now_s),
            is_visitor=is_visitor,
            visits_only=self._limits.visits_only,
            **known,
        )

    def _reason(self, state: State, needs_headset: bool) -> str:
        if state == State.ALARM:
            return words.CAUSES[self._alarm.call.cause if self._alarm.call else Cause.PATTERN]
        if state == State.STANDBY:
            return words.NO_HEADSET if needs_headset else self._mode.reason
        if state == State.WARNING:
            return words.WARNING if self._seizure.is_warning else words.NOT_ENDED
        return words.WATCHING if state == State.OK else words.STARTING

    def _see(self, second: inputs.SecondSeen) -> None:
        if Mode.BETWEEN_VISITS in self._machines and not self._seizure.episode:
            # A headset that is being fitted or wiped can look like a seizure, which would keep a visit from starting.
            second = second._replace(pattern=None, warning=False, burst=False, violent=False)
        self._faults.see(second, self.now_s)
        self._mode.see(second.scored or second.is_on_skin)
        self._time.see(second)
        self._triggers.follow_seizure(self._seizure.see(second, self._faults.signal.lost_s), self.now_s)
        if second.burst:
            self._triggers.see_burst(self.now_s)

    def _learn(self, fact: inputs.Fact) -> None:
        match fact:
            case inputs.LinkLost():
                self._faults.signal.lose_link(fact.reason)
            case inputs.LoopFrozen():
                self._faults.signal.set_frozen(fact.is_frozen)
            case inputs.NoticesChanged():
                self._chime.set_notices(fact.notices)
            case inputs.LimitsChanged():
                self._limits = fact.limits
                self._mode.set_visits_only(fact.limits.visits_only)
                self._alarm.set_limits(fact.limits)
                self._triggers.set_limits(fact.limits)
            case inputs.DiaryRead():
                self._triggers.read_diary(fact, self.now_s)
            case inputs.WasOff():
                self._forget_old_timer(fact.off_s)

    def _tick(self) -> None:
        now_s = self.now_s
        machines = self._machines
        signal = self._faults.signal
        signal.tick(now_s)
        if signal.silent_s > _UNWATCHED_AFTER_SILENT_S:
            self._time.count_unwatched(now_s)
        self._triggers.follow_seizure(self._seizure.tick(now_s, signal.lost_s), now_s)
        self._mode.tick(now_s, signal.lost_s)
        episode = self._seizure.episode
        if episode and not episode.is_announced and self._seizure.outlasts_handling:
            self._mode.see_lasting_seizure()
            self._triggers.check_silent_cluster(episode, now_s)
        self._triggers.check_length(now_s)
        was_unwatched = self._was_unwatched
        self._was_unwatched = machines.in_any(tables.UNWATCHED)
        if was_unwatched and not self._was_unwatched:
            self._faults.begin_watch()
            self._triggers.begin_watch(now_s)
        self._triggers.check_test(now_s)
        self._alarm.tick(now_s)
        self._faults.tick(now_s, is_recorded=bool(self._seizure.episode or self._seizure.is_warning))
        self._chime.tick(now_s)

    def _forget_old_timer(self, off_s: float) -> None:
        if Seizure.RESUMED in self._machines and off_s >= restart.TIMER_FORGOTTEN_AFTER_S:
            self._seizure.drop()
            self._chime.tell_of_timer()
            if Alarm.QUIET in self._machines:
                self._alarm.forget()

    def _remember(self) -> None:
        machines, before = self._machines, self._remembered
        if machines.current is self._remembered_states and not before.states and not self._seizure.episode:
            return
        self._remembered_states = machines.current
        memory = Memory(states=restart.kept_states(machines.current), episode=self._seizure.episode)
        if memory.states:
            memory = replace(
                memory,
                call=self._alarm.call if memory.episode or Alarm.QUIET not in machines else None,
                mode_since_s=self._mode.since_s if machines.in_any(tables.UNWATCHED) else None,
                fault_answered_s=self._faults.answered_s if machines.in_any(tables.ANSWERED_FAULTS) else None,
            )
        if memory != before:
            self._remembered = memory
            self._outbox.put(orders.Remember(memory))
