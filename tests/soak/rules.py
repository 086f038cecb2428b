"""The rules alone, at length: Hypothesis's search, a million random steps, and a year. Each second is checked."""

import random
import time

import click
import pytest
from hypothesis import HealthCheck, settings
from hypothesis.stateful import run_state_machine_as_test

from support.any_night import LENGTHS_S, OFF_S, STEPS_A_NIGHT, AnyNight, random_steps
from support.bedroom import SIGNALS, Bedroom
from support.broken_rules import BROKEN_RULES
from support.invariants import BrokenInvariantError

_NIGHT_S = 9 * 3600
_MOST_NIGHTS_TO_NOTICE = 2000


def nights_to_notice(broken):
    """How many random nights it takes to find a rule that is broken on purpose."""
    with pytest.MonkeyPatch.context() as patch:
        broken.apply(patch)
        for seed in range(_MOST_NIGHTS_TO_NOTICE):
            try:
                random_steps(seed)
            except BrokenInvariantError:
                return seed + 1
    raise AssertionError(f"The random nights no longer test this: {broken.invariant}.")


def _one_night(bedroom, chance):
    """Returns how many seizures there were."""
    morning_s, seizures = bedroom.true_s + _NIGHT_S, 0
    bedroom.live(120)
    assert bedroom.status.state == "ok", "putting the headset on did not end standby"
    while bedroom.true_s < morning_s:
        bedroom.live(chance.randint(1800, 7200))
        happening = chance.choice(["seizure", "signal", "restart", "nothing"])
        if happening == "seizure":
            seizures += 1
            bedroom.live(10, "seizure")
            assert bedroom.status.sound in ("alarm", "emergency")
            bedroom.act("acknowledge")
            if chance.random() < 0.2:
                bedroom.restart(3, crash=True)
            bedroom.live(chance.choice([20, 60, 400]), "seizure", chance.choice(list(SIGNALS)))
        elif happening == "signal":
            bedroom.live(chance.choice(LENGTHS_S), "calm", chance.choice(list(SIGNALS)))
        elif happening == "restart":
            bedroom.restart(chance.choice(OFF_S), crash=True, reboot=True)
        bedroom.live(90)
        bedroom.act("acknowledge")
        bedroom.read_diary()
    return seizures


def year(days):
    chance, bedroom, seizures = random.Random(0), Bedroom(), 0
    for day in range(1, days + 1):
        seizures += _one_night(bedroom, chance)
        bedroom.act("standby")
        bedroom.wait_unworn(day * 86_400 - bedroom.true_s, step_s=30)
    counted = bedroom.invariants
    assert counted.entry_count == seizures, f"{seizures} seizures made {counted.entry_count} entries"
    return f"{days} days: {seizures} seizures, each one entry; {counted.watched_s / 3600:,.0f} hours watched"


@click.command()
@click.option("--examples", type=click.IntRange(0), default=500, help="Nights for Hypothesis to make up.")
@click.option("--steps", type=click.IntRange(0), default=1_000_000)
@click.option("--days", type=click.IntRange(0), default=365)
def main(examples, steps, days):
    if examples:
        search = settings(max_examples=examples, deadline=None, database=None, suppress_health_check=list(HealthCheck))
        run_state_machine_as_test(AnyNight, settings=search)
        click.echo(f"{examples} nights from Hypothesis.")
        for name, broken in BROKEN_RULES.items():
            click.echo(f"Broken on purpose, and found on random night {nights_to_notice(broken)}: {name}.")
    seconds = 0
    for seed in range(steps // STEPS_A_NIGHT):
        try:
            seconds += random_steps(seed)
        except AssertionError as error:
            error.add_note(f"To see it again: support.any_night.random_steps({seed}).")
            raise
    click.echo(f"{steps:,} random steps, over {seconds:,} seconds.")
    click.echo(year(days))
    click.echo(f"The invariants held. That took {time.process_time():.0f} s of processor time.")


if __name__ == "__main__":
    main()
