"""Every state and transition. The manual's diagrams are drawn from these tables."""

from collections.abc import Mapping
from enum import Enum, StrEnum, auto

from ictalog.monitor.status import Sound, State


class Event(StrEnum):
    # The carer's actions.
    ACKNOWLEDGE = auto()
    FALSE_ALARM = auto()
    OVER = auto()
    STANDBY = auto()
    RESUME = auto()
    PAUSE_FAULTS = auto()
    PAUSE_ALL = auto()
    TEST = auto()
    BEGIN_VISIT = auto()
    END_VISIT = auto()
    # The setting `visits_only`.
    NO_WEARER = auto()
    HAS_WEARER = auto()
    # What ends a silence.
    TIME_UP = auto()
    TAKEN_OFF = auto()
    GOOD_SIGNAL = auto()
    LASTING_SEIZURE = auto()
    WATCH_BEGINS = auto()
    # What is seen of a seizure.
    PATTERN = auto()
    LULL = auto()
    LOST_IN_PATTERN = auto()
    LOST_IN_WARNING = auto()
    END_SEEN = auto()
    DROPPED = auto()
    DISMISSED = auto()
    PATTERN_CHANGED = auto()
    RETURNED = auto()
    # What calls for someone.
    RING = auto()
    CLUSTER = auto()
    ESCALATE = auto()
    TOO_LONG = auto()
    # Faults.
    SIGNAL_LOST = auto()
    SIGNAL_STAYS_LOST = auto()
    SIGNAL_BACK = auto()
    ELECTRODES_LOST = auto()
    ELECTRODES_BACK = auto()
    VIOLENT = auto()
    STILL = auto()
    REMIND = auto()


class MachineState(Enum):
    """Not a StrEnum, so that states of different machines are never equal."""

    # States are looked up many times a second, and Enum's own hash is slow.
    __hash__ = object.__hash__


class Mode(MachineState):
    WATCHING = auto()
    FAULTS_PAUSED = auto()
    ALL_PAUSED = auto()
    STANDBY_WORN = auto()
    """Time to take the headset off."""
    STANDBY_READY = auto()
    """Any signal that is good enough to watch ends it."""
    VISIT = auto()
    AFTER_VISIT = auto()
    """The visitor may still have the headset on."""
    BETWEEN_VISITS = auto()
    """This Pi has no wearer."""


class Seizure(MachineState):
    NONE = auto()
    SHOWING = auto()
    FADING = auto()
    UNSEEN = auto()
    RESUMED = auto()
    """It was being timed when the monitor last stopped."""
    ENDED = auto()
    """A person has stopped the timer. Its entry stays open for a while, in case the pattern returns."""


class Dismissal(MachineState):
    NONE = auto()
    COVERING = auto()
    SPENT = auto()
    """The pattern is no longer the one that the carer saw, so it sounds again as soon as it is strong."""


class Alarm(MachineState):
    QUIET = auto()
    RINGING = auto()
    EMERGENCY = auto()
    TEST = auto()
    TEST_EMERGENCY = auto()


class Signal(MachineState):
    CLEAR = auto()
    SHOWN = auto()
    SOUNDING = auto()
    ANSWERED = auto()


class Electrodes(MachineState):
    CLEAR = auto()
    SOUNDING = auto()
    ANSWERED = auto()


class Movement(MachineState):
    CLEAR = auto()
    SOUNDING = auto()
    """As with an alarm, only a person ends this."""
    ANSWERED = auto()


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
_EMERGENCIES = _on(Event.CLUSTER, Event.TOO_LONG, to=Alarm.EMERGENCY)
ALARM: Table = {
    Alarm.QUIET: _EMERGENCIES | {Event.RING: Alarm.RINGING, Event.TEST: Alarm.TEST},
    Alarm.RINGING: _ANSWERED | _EMERGENCIES | {Event.ESCALATE: Alarm.EMERGENCY},
    Alarm.EMERGENCY: _ANSWERED,
    Alarm.TEST: _ANSWERED | _EMERGENCIES | {Event.RING: Alarm.RINGING, Event.ESCALATE: Alarm.TEST_EMERGENCY},
    Alarm.TEST_EMERGENCY: _ANSWERED | _EMERGENCIES | {Event.RING: Alarm.RINGING},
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
