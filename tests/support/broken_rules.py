"""Ways to break a rule, each with the invariant that must notice and a short night on which it does."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ictalog.monitor.rules import dismissal, engine, faults, mode, restart, seizure, tables
from ictalog.monitor.rules.states import Event, Mode, Seizure, Signal
from support.bedroom import Bedroom
from support.invariants import HONEST_OK, ONE_ENTRY, RESTART, SILENCE_ENDS, SOUNDS, Invariants


class BrokenRule(NamedTuple):
    invariant: str
    change: Callable
    """Takes pytest's MonkeyPatch."""
    night: list
    """Each step is an action's name, "restart", or the arguments of `Bedroom.live`."""

    def apply(self, patch):
        self.change(patch)
        patch.setattr(Invariants, "only", self.invariant)

    def play(self):
        bedroom = Bedroom()
        for step in [(10,), *self.night]:
            if step == "restart":
                bedroom.restart()
            elif isinstance(step, str):
                bedroom.act(step)
            else:
                bedroom.live(*step)


_SEIZURE = (12, "seizure")
BROKEN_RULES = {
    "a false alarm covers a pattern that returns": BrokenRule(
        SOUNDS,
        lambda patch: patch.setattr(dismissal, "WEAK_FOR_S", math.inf),
        [_SEIZURE, "false_alarm", (9,), _SEIZURE],
    ),
    "violent signal never sounds": BrokenRule(
        SOUNDS, lambda patch: patch.setattr(faults, "VIOLENT_AFTER_S", math.inf), [(25, "calm", "violent")]
    ),
    "standby needs a perfect signal": BrokenRule(
        SILENCE_ENDS,
        lambda patch: patch.setattr(mode, "_UNSCORED_WEIGHT", 30),
        ["standby", (700, "calm", "one bad second in 30")],
    ),
    "standby waits for the headset to come off": BrokenRule(
        SILENCE_ENDS, lambda patch: patch.delitem(tables.MODE[Mode.STANDBY_WORN], Event.TIME_UP), ["standby", (700,)]
    ),
    "lost electrodes are no fault": BrokenRule(
        HONEST_OK, lambda patch: patch.setattr(faults, "FEW_ELECTRODES_AFTER_S", math.inf), [(125, "calm", "six off")]
    ),
    "losing the signal stops the timer": BrokenRule(
        HONEST_OK,
        lambda patch: patch.setitem(tables.SEIZURE[Seizure.SHOWING], Event.LOST_IN_PATTERN, Seizure.ENDED),
        [_SEIZURE, "acknowledge", (12, "seizure", "silent")],
    ),
    "a restart forgets the seizure": BrokenRule(
        RESTART, lambda patch: patch.delitem(restart.COMES_BACK_AS, Seizure.SHOWING), [_SEIZURE, "restart"]
    ),
    "a restart forgets a fault": BrokenRule(
        RESTART,
        lambda patch: patch.delitem(restart.COMES_BACK_AS, Signal.SOUNDING),
        [(25, "calm", "silent"), "restart"],
    ),
    "a break in the signal ends the entry": BrokenRule(
        ONE_ENTRY,
        lambda patch: patch.setattr(seizure, "END_SEEN_AFTER_BREAK_S", 1),
        [_SEIZURE, (35, "seizure", "silent"), (3,), _SEIZURE],
    ),
    "silence is not counted": BrokenRule(
        ONE_ENTRY, lambda patch: patch.setattr(engine, "_UNWATCHED_AFTER_SILENT_S", math.inf), [(12, "calm", "silent")]
    ),
}
