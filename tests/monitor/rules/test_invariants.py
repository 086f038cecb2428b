"""The five invariants hold over generated nights, and each of them notices a broken rule."""

import math

import pytest
from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test

from ictalog.monitor.rules import dismissal, faults, mode, restart, seizure, tables
from ictalog.monitor.rules.tables import Event, Mode, Seizure, Signal
from support import invariants
from support.any_night import AnyNight
from support.invariants import BrokenInvariantError, Invariants


def test_the_invariants_hold_on_any_night():
    run_state_machine_as_test(AnyNight, settings=settings(max_examples=30, stateful_step_count=30))


def without(table, state, event):
    return lambda patch: patch.delitem(table[state], event)


def with_value(module, name, value):
    return lambda patch: patch.setattr(module, name, value)


BROKEN_RULES = {
    "a false alarm covers a pattern that returns": (invariants.SOUNDS, with_value(dismissal, "WEAK_FOR_S", math.inf)),
    "violent signal never sounds": (invariants.SOUNDS, with_value(faults, "VIOLENT_AFTER_S", math.inf)),
    "standby needs a perfect signal": (invariants.SILENCE_ENDS, with_value(mode, "_UNSCORED_WEIGHT", 30)),
    "standby waits for the headset to come off": (
        invariants.SILENCE_ENDS,
        without(tables.MODE, Mode.STANDBY_WORN, Event.TIME_UP),
    ),
    "lost electrodes are no fault": (invariants.HONEST_OK, with_value(faults, "FEW_ELECTRODES_AFTER_S", math.inf)),
    "losing the signal stops the timer": (
        invariants.HONEST_OK,
        lambda patch: patch.setitem(tables.SEIZURE[Seizure.SHOWING], Event.LOST_IN_PATTERN, Seizure.ENDED),
    ),
    "a restart forgets the seizure": (
        invariants.RESTART,
        lambda patch: patch.delitem(restart.COMES_BACK_AS, Seizure.SHOWING),
    ),
    "a restart forgets a fault": (invariants.RESTART, lambda patch: patch.delitem(restart.COMES_BACK_AS, Signal.SOUNDING)),
    "a break in the signal ends the entry": (invariants.ONE_ENTRY, with_value(seizure, "END_SEEN_AFTER_BREAK_S", 1)),
    "silence is not counted": (
        invariants.ONE_ENTRY,
        lambda patch: patch.setattr("ictalog.monitor.rules.engine._UNWATCHED_AFTER_SILENT_S", math.inf),
    ),
}


@pytest.mark.parametrize("broken", BROKEN_RULES)
def test_each_invariant_notices_a_broken_rule(monkeypatch, broken):
    invariant, break_rule = BROKEN_RULES[broken]
    break_rule(monkeypatch)
    monkeypatch.setattr(Invariants, "only", invariant)
    search = settings(max_examples=2000, stateful_step_count=30, phases=[Phase.generate], report_multiple_bugs=False)
    with pytest.raises(BrokenInvariantError, match=invariant):
        run_state_machine_as_test(AnyNight, settings=search)
