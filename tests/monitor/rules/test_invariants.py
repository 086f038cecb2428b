"""The five invariants hold over generated nights, and each of them notices a broken rule."""

import pytest
from hypothesis import settings
from hypothesis.stateful import run_state_machine_as_test

from support.any_night import AnyNight, random_steps
from support.bedroom import Bedroom
from support.broken_rules import BROKEN_RULES
from support.invariants import BrokenInvariantError


def test_the_invariants_hold_on_any_night():
    run_state_machine_as_test(AnyNight, settings=settings(max_examples=25, stateful_step_count=30))


def test_the_invariants_hold_over_random_steps():
    assert sum(map(random_steps, range(20))) > 5000


def test_a_pattern_that_returns_long_after_a_restart_sounds_again():
    bedroom = Bedroom()
    bedroom.live(10)
    bedroom.live(12, "seizure")
    bedroom.act("acknowledge")
    bedroom.restart(3, crash=True)
    bedroom.live(40, "calm", "violent")
    bedroom.live(2, "seizure", "violent")
    assert bedroom.status.sound == "alarm"


def test_a_seizure_that_standby_covered_sounds_when_it_ends_just_after_a_restart():
    bedroom = Bedroom()
    bedroom.live(10)
    bedroom.live(12, "seizure")
    bedroom.act("standby")
    bedroom.restart(3)
    bedroom.act("resume")
    assert bedroom.status.sound == "alarm"


@pytest.mark.parametrize("broken", BROKEN_RULES.values(), ids=BROKEN_RULES)
def test_each_invariant_notices_a_broken_rule(monkeypatch, broken):
    broken.play()
    broken.apply(monkeypatch)
    with pytest.raises(BrokenInvariantError, match=broken.invariant):
        broken.play()
