"""Hypothesis's state machine over a Bedroom: any order of seizures, signals, actions, restarts and failures."""

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from ictalog.settings import AlarmSettings
from support.bedroom import ACTIONS, BRAINS, SIGNALS, Bedroom

# Each lies just beside one of the rules' limits.
LENGTHS_S = (1, 3, 5, 9, 12, 21, 35, 125, 310, 700)
OFF_S = (0, 3, 100, 400, 2000)
LIMITS = (AlarmSettings(), AlarmSettings(long_seizure_s=60, unanswered_s=30, cluster_count=2))


class AnyNight(RuleBasedStateMachine):
    @initialize(limits=st.sampled_from(LIMITS))
    def switch_on(self, limits):
        self.bedroom = Bedroom(limits)
        self.bedroom.live(10)

    @rule(seconds=st.sampled_from(LENGTHS_S), brain=st.sampled_from(list(BRAINS)), signal=st.sampled_from(list(SIGNALS)))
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
