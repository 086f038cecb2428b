"""Every transition. The manual's diagrams are drawn from these tables."""

from collections.abc import Mapping
from enum import Enum

from ictalog.monitor.rules.states import (
    Alarm,
    Dismissal,
    Electrodes,
    Event,
    Mode,
    Movement,
    Seizure,
    Signal,
)
from ictalog.monitor.status import Sound, State

Table = Mapping[Enum, Mapping[Event, Enum]]


def _on(*events: Event, to: Enum) -> dict[Event, Enum]:
    return dict.fromkeys(events, to)


# Each of these three is followed by ACKNOWLEDGE, since someone is there.
_ENDINGS = (Event.FALSE_ALARM, Event.OVER, Event.STANDBY)
_LEAVE_WATCH = {Event.STANDBY: Mode.STANDBY_WORN, Event.BEGIN_VISIT: Mode.VISIT, Event.NO_WEARER: Mode.BETWEEN_VISITS}
_PAUSE = {Event.PAUSE_FAULTS: Mode.FAULTS_PAUSED, Event.PAUSE_ALL: Mode.ALL_PAUSED}
_WAKE = _on(Event.RESUME, Event.TOO_LONG, to=Mode.WATCHING)

MODE: Table = {
    Mode.WATCHING: _PAUSE | _LEAVE_WATCH,
    Mode.FAULTS_PAUSED: _PAUSE | _LEAVE_WATCH | _WAKE | _on(Event.TIME_UP, to=Mode.WATCHING),
    Mode.ALL_PAUSED: _PAUSE | _LEAVE_WATCH | _WAKE | _on(Event.TIME_UP, to=Mode.WATCHING),
    Mode.STANDBY_WORN: _LEAVE_WATCH | _WAKE | _on(Event.TAKEN_OFF, Event.TIME_UP, to=Mode.STANDBY_READY),
    Mode.STANDBY_READY: _LEAVE_WATCH | _WAKE | _on(Event.GOOD_SIGNAL, Event.LASTING_SEIZURE, to=Mode.WATCHING),
    Mode.VISIT: _on(Event.END_VISIT, Event.STANDBY, to=Mode.AFTER_VISIT) | _on(Event.TIME_UP, to=Mode.STANDBY_READY),
    Mode.AFTER_VISIT: {Event.BEGIN_VISIT: Mode.VISIT, Event.RESUME: Mode.WATCHING}
    | _on(Event.TAKEN_OFF, Event.TIME_UP, to=Mode.STANDBY_READY),
    Mode.BETWEEN_VISITS: {Event.BEGIN_VISIT: Mode.VISIT, Event.HAS_WEARER: Mode.STANDBY_READY},
}

_WITHOUT_PATTERN = (
    _on(Event.PATTERN, to=Seizure.SHOWING)
    | _on(Event.LOST_IN_WARNING, to=Seizure.UNSEEN)
    | _on(Event.END_SEEN, Event.DROPPED, to=Seizure.NONE)
    | _on(*_ENDINGS, to=Seizure.ENDED)
)
SEIZURE: Table = {
    Seizure.NONE: {Event.PATTERN: Seizure.SHOWING, Event.LOST_IN_WARNING: Seizure.UNSEEN},
    Seizure.SHOWING: {Event.LULL: Seizure.FADING, Event.OVER: Seizure.ENDED}
    | _on(Event.LOST_IN_PATTERN, Event.LOST_IN_WARNING, to=Seizure.UNSEEN),
    Seizure.FADING: _WITHOUT_PATTERN | _on(Event.LOST_IN_PATTERN, to=Seizure.UNSEEN),
    Seizure.UNSEEN: _WITHOUT_PATTERN,
    Seizure.RESUMED: _WITHOUT_PATTERN,
    Seizure.ENDED: {Event.RETURNED: Seizure.SHOWING, Event.LOST_IN_WARNING: Seizure.UNSEEN}
    | _on(Event.END_SEEN, Event.DROPPED, to=Seizure.NONE),
}

_WITHDRAWN = _on(
    Event.RETURNED, Event.LOST_IN_WARNING, Event.TOO_LONG, Event.END_SEEN, Event.DROPPED, to=Dismissal.NONE
)
DISMISSAL: Table = {
    Dismissal.NONE: {Event.DISMISSED: Dismissal.COVERING},
    Dismissal.COVERING: _WITHDRAWN | _on(Event.PATTERN_CHANGED, Event.LOST_IN_PATTERN, to=Dismissal.SPENT),
    Dismissal.SPENT: _WITHDRAWN | _on(Event.DISMISSED, to=Dismissal.COVERING),
}

_ANSWERED = _on(Event.ACKNOWLEDGE, to=Alarm.QUIET)
_TEST_ANSWERED = _on(Event.ACKNOWLEDGE, Event.END_TEST, to=Alarm.QUIET)
_EMERGENCIES = _on(Event.CLUSTER, Event.TOO_LONG, to=Alarm.EMERGENCY)
ALARM: Table = {
    Alarm.QUIET: _EMERGENCIES | {Event.RING: Alarm.RINGING, Event.TEST: Alarm.TEST},
    Alarm.RINGING: _ANSWERED | _EMERGENCIES | {Event.ESCALATE: Alarm.EMERGENCY},
    Alarm.EMERGENCY: _ANSWERED,
    Alarm.TEST: _TEST_ANSWERED | _EMERGENCIES | {Event.RING: Alarm.RINGING, Event.ESCALATE: Alarm.TEST_EMERGENCY},
    Alarm.TEST_EMERGENCY: _TEST_ANSWERED | _EMERGENCIES | {Event.RING: Alarm.RINGING},
}

_AGAIN = (Event.REMIND, Event.WATCH_BEGINS)
SIGNAL: Table = {
    Signal.CLEAR: {Event.SIGNAL_LOST: Signal.SHOWN},
    Signal.SHOWN: {Event.SIGNAL_STAYS_LOST: Signal.SOUNDING, Event.SIGNAL_BACK: Signal.CLEAR}
    | _on(Event.ACKNOWLEDGE, to=Signal.ANSWERED),
    Signal.SOUNDING: {Event.SIGNAL_BACK: Signal.CLEAR, Event.ACKNOWLEDGE: Signal.ANSWERED},
    Signal.ANSWERED: {Event.SIGNAL_BACK: Signal.CLEAR} | _on(*_AGAIN, to=Signal.SOUNDING),
}

ELECTRODES: Table = {
    Electrodes.CLEAR: {Event.ELECTRODES_LOST: Electrodes.SOUNDING},
    Electrodes.SOUNDING: {Event.ELECTRODES_BACK: Electrodes.CLEAR, Event.ACKNOWLEDGE: Electrodes.ANSWERED},
    Electrodes.ANSWERED: {Event.ELECTRODES_BACK: Electrodes.CLEAR} | _on(*_AGAIN, to=Electrodes.SOUNDING),
}

MOVEMENT: Table = {
    Movement.CLEAR: {Event.VIOLENT: Movement.SOUNDING},
    Movement.SOUNDING: {Event.ACKNOWLEDGE: Movement.ANSWERED},
    Movement.ANSWERED: {Event.STILL: Movement.CLEAR} | _on(*_AGAIN, to=Movement.SOUNDING),
}

# Each machine starts in its table's first state.
TABLES: Mapping[str, Table] = {
    "mode": MODE,
    "seizure": SEIZURE,
    "dismissal": DISMISSAL,
    "alarm": ALARM,
    "signal": SIGNAL,
    "electrodes": ELECTRODES,
    "movement": MOVEMENT,
}

PAUSED = frozenset({Mode.FAULTS_PAUSED, Mode.ALL_PAUSED})
ON_STANDBY = frozenset({Mode.STANDBY_WORN, Mode.STANDBY_READY, Mode.BETWEEN_VISITS})
VISITING = frozenset({Mode.VISIT, Mode.AFTER_VISIT, Mode.BETWEEN_VISITS})
UNWATCHED = ON_STANDBY | VISITING
IN_SIGHT = frozenset({Seizure.SHOWING, Seizure.FADING})
OUT_OF_SIGHT = frozenset({Seizure.UNSEEN, Seizure.RESUMED})
TIMED = IN_SIGHT | OUT_OF_SIGHT
TESTING = frozenset({Alarm.TEST, Alarm.TEST_EMERGENCY})
CALLING = frozenset({Alarm.RINGING, Alarm.EMERGENCY})
_SOUNDING = frozenset({Signal.SOUNDING, Electrodes.SOUNDING, Movement.SOUNDING})
UNANSWERED_FAULTS = _SOUNDING | {Signal.SHOWN}
ANSWERED_FAULTS = frozenset({Signal.ANSWERED, Electrodes.ANSWERED, Movement.ANSWERED})
FAULTS = UNANSWERED_FAULTS | ANSWERED_FAULTS

# An event is not fired while any machine is in one of these states.
BLOCKED_BY: Mapping[Event, frozenset[Enum]] = {
    Event.RING: ON_STANDBY,
    Event.LOST_IN_WARNING: ON_STANDBY,
    Event.VIOLENT: ON_STANDBY | PAUSED,
    Event.TEST: CALLING | TIMED,
    Event.BEGIN_VISIT: CALLING | TIMED | {Mode.VISIT},
}

# In these two the first row that fits wins. A row fits if some machine is in one of its first set of states, and no
# machine is in one of its second.
_NO_EXCEPTION: frozenset[Enum] = frozenset()
SHOWN: tuple[tuple[State, frozenset[Enum], frozenset[Enum]], ...] = (
    (State.ALARM, CALLING | TESTING, _NO_EXCEPTION),
    (State.ALARM, TIMED, ON_STANDBY | {Dismissal.COVERING, Dismissal.SPENT}),
    (State.FAULT, frozenset({Movement.SOUNDING}), ON_STANDBY),
    (State.STANDBY, UNWATCHED, _NO_EXCEPTION),
    (State.FAULT, FAULTS, _NO_EXCEPTION),
    (State.WARNING, TIMED, _NO_EXCEPTION),
)
SOUNDED: tuple[tuple[Sound, frozenset[Enum], frozenset[Enum]], ...] = (
    (Sound.EMERGENCY, frozenset({Alarm.TEST_EMERGENCY}), _NO_EXCEPTION),
    (Sound.ALARM, frozenset({Alarm.TEST}), _NO_EXCEPTION),
    (Sound.EMERGENCY, frozenset({Alarm.EMERGENCY}), frozenset({Mode.ALL_PAUSED})),
    (Sound.ALARM, frozenset({Alarm.RINGING}), frozenset({Mode.ALL_PAUSED})),
    (Sound.FAULT, frozenset({Movement.SOUNDING}), ON_STANDBY | PAUSED),
    (Sound.FAULT, _SOUNDING, UNWATCHED | PAUSED),
)
