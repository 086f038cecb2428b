"""Which states outlive a restart, and as what."""

from collections.abc import Mapping
from dataclasses import replace
from enum import Enum

from ictalog.monitor.rules.memory import Memory
from ictalog.monitor.rules.states import Alarm, Dismissal, Electrodes, Mode, Movement, Seizure, Signal
from ictalog.monitor.rules.tables import TIMED

# After this long switched off, a fault is found afresh.
QUICK_RESTART_S = 300
# After this long, a timer comes back as a notice.
TIMER_FORGOTTEN_AFTER_S = 1800

_FAULTS = frozenset({Signal.SOUNDING, Signal.ANSWERED, Electrodes.SOUNDING, Electrodes.ANSWERED, Movement.ANSWERED})
_UNCHANGED = (
    *(Mode.STANDBY_WORN, Mode.STANDBY_READY, Mode.AFTER_VISIT),
    *(Seizure.ENDED, Dismissal.COVERING, Dismissal.SPENT),
    *(Alarm.RINGING, Alarm.EMERGENCY, Alarm.TEST, Alarm.TEST_EMERGENCY),
    *(Movement.SOUNDING, *_FAULTS),
)
# Any other state, such as a pause, starts again from its machine's first.
COMES_BACK_AS: Mapping[Enum, Enum] = {
    **{state: state for state in _UNCHANGED},
    **dict.fromkeys(TIMED, Seizure.RESUMED),
    Mode.VISIT: Mode.AFTER_VISIT,
}


def kept_states(states: frozenset[Enum]) -> frozenset[Enum]:
    return frozenset(COMES_BACK_AS[state] for state in states if state in COMES_BACK_AS)


def after_being_off(memory: Memory, off_s: float) -> Memory:
    if off_s < QUICK_RESTART_S:
        return memory
    return replace(memory, states=memory.states - _FAULTS, fault_answered_s=None)
