"""Puts the parts of the rules together: which input goes to which part, and what rings the alarm."""

from dataclasses import replace
from datetime import datetime, tzinfo
from typing import TYPE_CHECKING, Unpack

from ictalog.durations import in_words
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.rules import inputs, orders, restart, tables, words
from ictalog.monitor.rules.alarm import AlarmWatch
from ictalog.monitor.rules.chime import Chime
from ictalog.monitor.rules.cluster import Cluster, ClusterCounter
from ictalog.monitor.rules.faults import Faults
from ictalog.monitor.rules.inputs import PossibleSeizure, Press
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Cause, Memory
from ictalog.monitor.rules.mode import ModeWatch
from ictalog.monitor.rules.seizure import SeizureWatch
from ictalog.monitor.rules.tables import Alarm, Dismissal, Event, Mode, Seizure
from ictalog.monitor.rules.time_spent import TimeSpent
from ictalog.monitor.status import LONGEST_TEST_DELAY_S, Sound, State, Status

if TYPE_CHECKING:
    from ictalog.settings import AlarmSettings

_UNWATCHED_AFTER_SILENT_S = 5


class Rules:
    def __init__(self, limits: "AlarmSettings", now_s: float, memory: Memory | None = None, off_s: float = 0) -> None:
        """`memory` is the last that an earlier monitor was ordered to remember, which then was off for `off_s`."""
        self._remembered = memory or Memory()
        memory = restart.after_being_off(self._remembered, off_s)
        self.now_s = now_s
        self.seizure_count = 0
        """How many seizures have rung the alarm."""
        self.pattern_count = 0
        """How many of the detector's events have. One seizure can have several."""
        self._limits = limits
        self._machines = machines = Machines(memory.states)
        self._outbox = outbox = orders.Outbox(max(memory.keys | {0}))
        self._mode = ModeWatch(machines, now_s, memory.mode_since_s)
        self._seizure = SeizureWatch(machines, outbox, memory.episode, now_s)
        self._alarm = AlarmWatch(machines, outbox, limits, memory.call, now_s)
        self._faults = Faults(machines, outbox, now_s, memory.fault_answered_s)
        self._time = TimeSpent(machines, outbox, now_s)
        self._cluster = ClusterCounter()
        self._chime = Chime(machines)
        self._test_due_s: float | None = None
        self._was_unwatched = machines.in_any(tables.UNWATCHED)
        self._remembered_states = machines.current
        self._forget_old_timer(off_s)

    def step(self, now_s: float, given: inputs.Fact | inputs.Action | None = None) -> list[orders.Order]:
        """With nothing given, only time passes. An action that is refused is an IctalogError, and changes nothing."""
        self.now_s = max(now_s, self.now_s)
        if isinstance(given, inputs.SecondSeen):
            self._see(given)
        elif isinstance(given, Press):
            self._press(given)
        elif isinstance(given, inputs.AskPause | inputs.AskTest | inputs.Mark):
            self._obey(given)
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
        if self._seizure.is_warning or self._seizure.is_showing:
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
        machines, now_s, call, episode = self._machines, self.now_s, self._alarm.call, self._seizure.episode
        state, escalation, fault = self.state, self._alarm.escalation, self._faults.reason
        reminding_s = self._mode.reminding_for_s(self._limits.bedtime, now_s, now, zone)
        is_chiming = self.sound == Sound.NONE and self._chime.is_due(now_s, reminding_s)
        timer_s = self.timer_s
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
            instructions=(self._limits.emergency_instructions or words.DEFAULT_INSTRUCTIONS) if escalation else None,
            fault=fault,
            pause=self._mode.describe_pause(now_s, now, zone),
            notices=(*self._chime.notices, *self._faults.notices, *([] if reminding_s is None else [words.BEDTIME])),
            electrodes_off=self._faults.electrodes_off,
            test_in_s=None if self._test_due_s is None else self._test_due_s - now_s,
            visit=self._mode.describe_visit(now_s),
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
        machines = self._machines
        self._faults.see(second, self.now_s)
        self._mode.see(second.scored)
        self._time.see(second)
        self._ring_for_seizure(self._seizure.see(second, self._faults.signal.lost_s))
        if second.burst and self._limits.on_bursts and machines.shown != State.ALARM and not self._seizure.episode:
            self._alarm.ring(Event.RING, Cause.BURST, None, self.now_s)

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
                self._alarm.set_limits(fact.limits)
            case inputs.DiaryRead():
                # What was in the diary at the start has been told already.
                before = self._count_cluster() if self._cluster.has_read_diary else None
                self._cluster.read(fact)
                self._check_cluster(before)
            case inputs.WasOff():
                self._forget_old_timer(fact.off_s)

    def _press(self, press: Press) -> None:
        machines = self._machines
        match press:
            case Press.ACKNOWLEDGE:
                self._acknowledge()
            case Press.FALSE_ALARM:
                self._call_false()
            case Press.OVER:
                if self.timer_s is None:
                    raise IctalogError(phrase("No seizure is being timed."))
                self._seizure.answer(Event.OVER, self.now_s)
                self._acknowledge()
            case Press.STANDBY | Press.AWAIT_HEADSET:
                self._stand_by(keep_alarm=press is Press.AWAIT_HEADSET)
            case Press.RESUME:
                self._test_due_s = None
                machines.fire(Event.RESUME)
            case Press.BEGIN_VISIT:
                if not machines.fire(Event.BEGIN_VISIT):
                    raise IctalogError(phrase("A visit cannot begin during an alarm or another visit."))
                self._mode.note_request(self.now_s)
                self._seizure.drop()
            case Press.END_VISIT if Mode.VISIT in machines:
                machines.fire(Event.END_VISIT)
                self._mode.note_request(self.now_s)
            case Press.STOP:
                self._seizure.stop()
                if self.silent_s:
                    self._time.count_unwatched(self.now_s)

    def _obey(self, action: inputs.AskPause | inputs.AskTest | inputs.Mark) -> None:
        now_s = self.now_s
        if isinstance(action, inputs.AskPause):
            self._mode.pause(action.duration_s, action.silenced, now_s)
        elif isinstance(action, inputs.AskTest):
            if not 0 <= action.delay_s <= LONGEST_TEST_DELAY_S:
                raise IctalogError(phrase("A test can wait up to {length}.", length=in_words(LONGEST_TEST_DELAY_S)))
            if not self._machines.allows(Event.TEST):
                raise IctalogError(phrase("A real alarm is going on. Test the alarm when it is over."))
            self._test_due_s = now_s + action.delay_s
        else:
            if self._faults.signal.is_lost or self._machines.in_any(tables.UNWATCHED):
                self._time.count_unwatched(now_s)
            key, before = self._outbox.new_key(), self._count_cluster()
            self._outbox.put(orders.AddMark(key, now_s, action.note))
            self._cluster.note(key, PossibleSeizure(now_s, now_s, is_mark=True))
            self._check_cluster(before)

    def _acknowledge(self) -> None:
        self._machines.fire(Event.ACKNOWLEDGE)
        for part in (self._alarm, self._faults, self._mode, self._chime):
            part.note_answer(self.now_s)

    def _call_false(self) -> None:
        """The verdict goes to the entry on show. Nobody has seen any earlier one, so that stays unreviewed."""
        call, episode = self._alarm.call, self._seizure.episode
        if episode and (self.timer_s is not None or (call and call.key == episode.key)):
            key: int | None = episode.key
            self._seizure.answer(Event.FALSE_ALARM, self.now_s)
        elif call:
            key = call.key
        else:
            raise IctalogError(phrase("There is no alarm now. Give an earlier one its verdict in the diary."))
        if key is not None:
            self._outbox.put(orders.NoteVerdict(key, is_false=True))
            self._cluster.forget(key)
        self._acknowledge()
        self._alarm.calm_down()

    def _stand_by(self, keep_alarm: bool) -> None:
        if keep_alarm and self._machines.shown == State.ALARM:
            return
        self._seizure.answer(Event.STANDBY, self.now_s)
        self._acknowledge()
        self._alarm.forget()
        self._mode.note_request(self.now_s)
        self._test_due_s = None
        if keep_alarm or self._faults.signal.is_lost:
            self._machines.fire(Event.TAKEN_OFF)

    def _tick(self) -> None:
        now_s, machines, signal = self.now_s, self._machines, self._faults.signal
        signal.tick(now_s)
        if signal.silent_s > _UNWATCHED_AFTER_SILENT_S:
            self._time.count_unwatched(now_s)
        self._ring_for_seizure(self._seizure.tick(now_s, signal.lost_s))
        self._mode.tick(now_s, signal.lost_s)
        if (episode := self._seizure.episode) and self._seizure.is_too_long(now_s, self._limits.long_seizure_s):
            cause = Cause.STILL_GOING if Seizure.SHOWING in machines else Cause.END_NOT_SEEN
            self._seizure.note_emergency(now_s)
            self._alarm.ring(Event.TOO_LONG, cause, episode.key, now_s)
        was_unwatched, self._was_unwatched = self._was_unwatched, machines.in_any(tables.UNWATCHED)
        if was_unwatched and not self._was_unwatched:
            self._begin_watch()
        if self._test_due_s is not None and now_s >= self._test_due_s:
            self._test_due_s = None
            self._ring_test()
        self._alarm.tick(now_s)
        self._faults.tick(now_s, is_recorded=bool(self._seizure.episode or self._seizure.is_warning))
        self._chime.tick(now_s)

    def _begin_watch(self) -> None:
        machines, episode = self._machines, self._seizure.episode
        self._faults.begin_watch()
        if episode and machines.in_any(tables.TIMED) and not machines.in_any(tables.CALLING):
            is_uncovered = Seizure.SHOWING in machines and Dismissal.NONE in machines
            self._ring_for_seizure(Cause.PATTERN if is_uncovered or not episode.is_announced else None)

    def _ring_for_seizure(self, cause: Cause | None) -> None:
        episode = self._seizure.episode
        if not episode:
            return
        if not episode.of_visit and not episode.called_false:
            self._cluster.note(episode.key, PossibleSeizure(episode.onset_s, episode.seen_s))
        if not cause or not self._alarm.ring(Event.RING, cause, episode.key, self.now_s):
            return
        self.pattern_count += cause != Cause.LOST_IN_PATTERN
        if not episode.is_announced:
            self.seizure_count += 1
            self._seizure.note_announced()
            cluster = self._count_cluster()
            if cluster.size >= self._limits.cluster_count and not episode.of_visit:
                self._alarm.add_cluster(cluster)

    def _ring_test(self) -> None:
        if Alarm.QUIET in self._machines and self._machines.allows(Event.TEST):
            key = self._outbox.new_key()
            self._outbox.put(orders.AddTest(key, self.now_s))
            self._alarm.ring(Event.TEST, Cause.TEST, key, self.now_s)

    def _count_cluster(self) -> Cluster:
        return self._cluster.count(self.now_s, self._limits.cluster_window_h * 3600)

    def _check_cluster(self, before: Cluster | None) -> None:
        """After a mark, or a change in the diary."""
        cluster, call = self._count_cluster(), self._alarm.call
        if before is None or cluster.size <= before.size or cluster.size < self._limits.cluster_count:
            self._alarm.correct_cluster(cluster)
            return
        if call and self._machines.shown == State.ALARM and not self._machines.in_any(tables.TESTING):
            self._alarm.ring(Event.CLUSTER, call.cause, call.key, self.now_s)
        else:
            self._alarm.ring(Event.CLUSTER, Cause.CLUSTER, None, self.now_s)
        self._alarm.add_cluster(cluster)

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
