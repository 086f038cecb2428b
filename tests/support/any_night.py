"""Generated nights in a Bedroom: any order of seizures, signals, actions, restarts and failures."""

import random

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from ictalog.settings import AlarmSettings
from support.bedroom import ACTIONS, BRAINS, SIGNALS, Bedroom

# Each lies just beside one of the rules' limits.
LENGTHS_S = (1, 3, 5, 9, 12, 21, 35, 125, 310, 700)
OFF_S = (0, 3, 100, 400, 2000)
LIMITS = (AlarmSettings(), AlarmSettings(long_seizure_s=60, unanswered_s=30, cluster_count=2))
STEPS_A_NIGHT = 200


class AnyNight(RuleBasedStateMachine):
    @initialize(limits=st.sampled_from(LIMITS))
    def switch_on(self, limits):
        self.bedroom = Bedroom(limits)
        self.bedroom.live(10)

    @rule(
        seconds=st.sampled_from(LENGTHS_S), brain=st.sampled_from(list(BRAINS)), signal=st.sampled_from(list(SIGNALS))
    )
    def live(self, seconds, brain, signal):
        self.bedroom.live(seconds, brain, signal)

    @rule(seconds=st.sampled_from(LENGTHS_S), signal=st.sampled_from(list(SIGNALS)))
    def rest(self, seconds, signal):
        self.bedroom.live(seconds, "calm", signal)

    @rule(seconds=st.sampled_from(LENGTHS_S[:7]), answer=st.sampled_from([None, "acknowledge", "false_alarm", "over"]))
    def seize(self, seconds, answer):
        self.bedroom.live(seconds, "seizure")
        if answer:
            self.bedroom.act(answer)

    @rule(name=st.sampled_from(list(ACTIONS)))
    def act(self, name):
        self.bedroom.act(name)

    @rule(off_s=st.sampled_from(OFF_S), crash=st.booleans(), reboot=st.booleans())
    def restart(self, off_s, crash, reboot):
        self.bedroom.restart(off_s, crash, reboot)

    @rule(jump_s=st.sampled_from([0, -86_400 * 400, 3600]), outputs_fail=st.booleans())
    def change_the_surroundings(self, jump_s, outputs_fail):
        self.bedroom.jump_clock(jump_s)
        self.bedroom.set_outputs(outputs_fail)
        self.bedroom.read_diary()


def random_steps(seed, trace=lambda *_: None):
    """One night of STEPS_A_NIGHT steps, far quicker than Hypothesis makes them. Returns its length in seconds."""
    chance = random.Random(seed)
    bedroom = Bedroom(chance.choice(LIMITS))
    # Each night has habits of its own, so that some go on for long without the action that would end a silence.
    actions = chance.choices(["acknowledge"] * 4 + list(ACTIONS), k=chance.randint(1, 12))
    signals = chance.choices(["good"] * 4 + list(SIGNALS), k=chance.randint(1, 6))
    brains = chance.choices(["calm", "calm", "seizure", *BRAINS], k=chance.randint(1, 6))
    # Short stretches are where rules meet, and they are cheap, so only some nights have many long ones.
    steepness = chance.choice([1.1, *[1.9] * 7])
    weights = [length_s**-steepness for length_s in LENGTHS_S]
    acting_share = chance.choice([0.02, 0.3, 0.5])
    if chance.random() < 0.1:
        # Random steps seldom leave a standby alone for as long as it may last.
        bedroom.act("standby")
        bedroom.live(LENGTHS_S[-1], "calm", chance.choice(list(SIGNALS)))
    for _ in range(STEPS_A_NIGHT):
        kind = chance.random()
        if kind > acting_share:
            length_s = chance.choices(LENGTHS_S, weights)[0]
            step = bedroom.live, length_s, chance.choice(brains), chance.choice(signals)
        elif kind > 0.3 * acting_share:
            step = bedroom.act, chance.choice(actions)
        elif kind > 0.15 * acting_share:
            step = bedroom.restart, chance.choice(OFF_S), chance.random() < 0.5, chance.random() < 0.5
        else:
            jump = bedroom.jump_clock, chance.choice([-86_400 * 400, 3600, 86_400 * 400])
            step = chance.choice([jump, (bedroom.set_outputs, chance.random() < 0.5), (bedroom.read_diary,)])
        trace(bedroom, step)
        step[0](*step[1:])
    return bedroom.true_s
