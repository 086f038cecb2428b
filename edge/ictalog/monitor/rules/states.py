"""Every event and state. The transitions between them are in `tables`."""

from enum import Enum, StrEnum, auto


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
    END_TEST = auto()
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
