"""What must always hold of the alarm. It keeps its own account, from what the wearer, headset and carer did.

Its limits are written out, as the manual gives them, so that changing a rule cannot change its check too.
"""

import math

from ictalog.monitor.rules import orders
from ictalog.monitor.rules.inputs import SecondSeen

SOUNDS = "A seizure pattern is sounding, or has been silenced"
SILENCE_ENDS = "Every silence ends by itself while the headset is worn"
HONEST_OK = "The state is ok only while enough is scored and nothing is timed"
RESTART = "A quick restart changes neither what sounds nor what is timed"
ONE_ENTRY = "One seizure is one entry, and watched plus unwatched time is the whole"

_ALARMS = ("alarm", "emergency")
_LOUD = (*_ALARMS, "fault")
_ENDINGS = ("false_alarm", "over", "standby")


class BrokenInvariantError(AssertionError):
    def __init__(self, invariant, detail):
        super().__init__(f"{invariant}: {detail}")
        self.invariant = invariant


class Invariants:
    only = None
    """Set to one of the five to check no other."""

    def __init__(self, limits):
        self.entry_count = 0
        self.watched_s = self.unwatched_s = 0.0
        self._limits = limits
        self._calm_s = math.inf
        """Scored seconds since the pattern last showed."""
        self._strong_s = self._weak_s = self._grown_s = 0
        self._largest_uv = 0.0
        self._cover, self._quiet_for_s = None, math.inf
        self._must_be_timed = self._had_emergency = self._may_split = self._is_resuming = False
        self._open_key = None
        self._worn_s = self._paused_s = self._visit_s = self._quiet_pattern_s = self._quiet_fault_s = 0

    def at_start(self, now_s):
        self._counted_until_s = now_s
        self._unscored_s = self._few_s = self._violent_s = self._strong_s = self._since_start_s = 0
        self._worn_s = self._quiet_fault_s = self._alarm_count = self._grown_s = 0

    def after_order(self, order, given):
        if isinstance(order, orders.CountTime):
            length_s, self._counted_until_s = order.until_s - self._counted_until_s, order.until_s
            self._hold(ONE_ENTRY, length_s > 0, "time was counted twice")
            if order.use == orders.Use.WATCHED:
                self.watched_s += length_s
                was_scored = isinstance(given, SecondSeen) and given.scored and length_s <= 3
                self._hold(ONE_ENTRY, was_scored, "time that was not scored was called watched")
            else:
                self.unwatched_s += length_s
        elif isinstance(order, orders.OpenSeizure):
            self._hold(ONE_ENTRY, self._calm_s >= 15 or self._may_split, "a seizure got a second entry")
            self._open_key, self._may_split = order.key, False
            self._must_be_timed = self._had_emergency = False
            self.entry_count += 1
        elif isinstance(order, orders.ExtendSeizure):
            self._open_key = order.key
        elif isinstance(order, orders.CloseSeizure):
            self._open_key = None

    def after_second(self, bedroom, fact, length_s=1):
        rules = bedroom.rules
        self._count(fact, length_s)
        self._hold(ONE_ENTRY, 0 <= rules.now_s - self._counted_until_s <= 6, "some time was not counted")
        if rules.state == "ok" and self._calm_s > 60 and not self._unscored_s + self._few_s + self._paused_s:
            self._worn_s = self._quiet_fault_s = self._visit_s = 0
            self._hold(HONEST_OK, rules.timer_s is None, "ok during a timer")
            if bedroom.true_s % 30:
                return  # An uneventful second, of which a year has millions.
        status = bedroom.status
        self._note_status(bedroom, status)
        self._check_sounding(status)
        self._check_silences(status, length_s)
        self._check_ok(status)

    def after_action(self, bedroom, name, before):
        was_calling = before.state == "alarm" and before.unanswered and not before.is_test
        if name in ("false_alarm", "over") and before.timer_s is not None:
            if self._cover not in ("false_alarm", "over"):
                self._grown_s = 0  # Growth counts from what the carer has just seen.
            self._cover = name
        elif name in ("acknowledge", *_ENDINGS) and was_calling and not self._cover:
            self._cover = "acknowledge"
        if name == "over" or (name in _ENDINGS and (self._calm_s or self._unscored_s or self._is_resuming)):
            self._must_be_timed, self._may_split = False, True
        if name in ("standby", "begin_visit", "end_visit"):
            self._worn_s = self._visit_s = 0
        self._paused_s *= "pause" not in name
        self._quiet_fault_s = 0
        if name in _ENDINGS:
            self._quiet_pattern_s = 0
        self._note_status(bedroom, bedroom.status)

    def after_restart(self, bedroom, off_s, before):
        after, self._is_resuming = bedroom.status, True
        if off_s >= 1800:
            self._must_be_timed, self._may_split = False, True
            self._hold(RESTART, after.timer_s is None, "a timer outlived half an hour without power")
        elif before.timer_s is None or after.timer_s is None:
            self._hold(RESTART, before.timer_s == after.timer_s, f"timer {before.timer_s} became {after.timer_s}")
        else:
            self._hold(RESTART, abs(after.timer_s - before.timer_s - off_s) < 0.2, "the timer lost its onset")
        self._hold(RESTART, not after.pause, "a pause went on")
        if before.sound in _ALARMS:
            self._hold(RESTART, after.sound in _ALARMS, f"{before.sound} became {after.sound}")
        if not off_s and not before.pause:
            heard = [status.sound if status.sound in _LOUD else "none" for status in (before, after)]
            self._hold(RESTART, heard[0] == heard[1], f"{heard[0]} became {heard[1]}")
        self._note_status(bedroom, after)

    def _count(self, fact, length_s):
        scored, pattern = bool(fact and fact.scored), fact and fact.pattern
        self._unscored_s = 0 if scored else self._unscored_s + length_s
        self._worn_s = self._worn_s + 1 if self._unscored_s <= 1 else 0
        self._violent_s = self._violent_s + 1 if fact and fact.violent else 0
        self._quiet_for_s += length_s
        if pattern and pattern.is_showing:
            self._calm_s, self._is_resuming = 0, self._is_resuming and not scored
        elif scored:
            self._calm_s += 1
        is_strong = bool(scored and pattern and pattern.is_showing and pattern.is_strong)
        self._strong_s = self._strong_s + 1 if is_strong else 0
        if not scored:
            return
        self._since_start_s += 1
        self._few_s = self._few_s + 1 if 2 * len(fact.bad_electrodes) > fact.electrode_count else 0
        self._weak_s = 0 if is_strong else self._weak_s + (self._since_start_s > 12 or not self._is_resuming)
        size_uv = pattern.size_uv if pattern and pattern.is_showing else 0
        if self._cover in ("false_alarm", "over"):
            self._grown_s = self._grown_s + 1 if size_uv > 2 * self._largest_uv else 0
            if self._weak_s >= 4 or self._grown_s >= 3:
                self._cover = None
        else:
            self._largest_uv = max(self._largest_uv, size_uv)
        if self._calm_s > 60 or (self._calm_s > 30 and not fact.warning and not fact.bad_electrodes):
            self._cover = None

    def _note_status(self, bedroom, status):
        has_rung, self._alarm_count = status.alarm_count > self._alarm_count, status.alarm_count
        if (has_rung or status.sound in _ALARMS) and not status.is_test:
            self._cover = None
        if bedroom.rules.is_on_standby or status.state == "standby":
            self._may_split = True
        if self._calm_s >= 15:
            self._must_be_timed = False
        elif self._strong_s and status.sound in _ALARMS and status.timer_s is not None and not status.is_test:
            self._must_be_timed |= not bedroom.rules.is_on_standby
        if status.sound in _LOUD:
            self._quiet_for_s = 0
        self._had_emergency |= status.sound == "emergency"

    def _check_sounding(self, status):
        is_covered = (status.pause and status.pause.silenced == "all") or (
            status.state == "standby" and not status.visit
        )
        if self._strong_s and not is_covered:
            self._hold(SOUNDS, status.sound in _ALARMS or self._cover, f"a pattern is silent in {status.state}")
        if self._strong_s:
            self._hold(ONE_ENTRY, self._open_key is not None, "a pattern has no entry")
        if self._violent_s == 20 and not status.pause and status.state != "standby":
            is_answered = "violent" in (status.fault or "") and not status.unanswered
            self._hold(SOUNDS, self._quiet_for_s < 20 or is_answered, "violent signal is silent")

    def _check_silences(self, status, length_s):
        is_quiet = status.sound not in _LOUD and not status.pause and status.state != "standby"
        self._paused_s = self._paused_s + length_s if status.pause else 0
        self._visit_s = self._visit_s + length_s if status.visit else 0
        self._quiet_fault_s = self._quiet_fault_s + length_s if is_quiet and self._unscored_s and status.fault else 0
        self._quiet_pattern_s = self._quiet_pattern_s + 1 if is_quiet and self._strong_s else 0
        if status.state != "standby" or status.visit:
            self._worn_s = 0
        longest_s = 31 if self._cover == "over" else max(self._limits.long_seizure_s, 300)
        self._hold(SILENCE_ENDS, self._paused_s <= 900, "a pause outlasted its time")
        self._hold(SILENCE_ENDS, self._visit_s <= 3600, "a visit went on")
        self._hold(SILENCE_ENDS, self._worn_s <= 660, "standby went on with the headset worn")
        self._hold(SILENCE_ENDS, self._quiet_fault_s <= 620, "a fault stayed silent")
        self._hold(SILENCE_ENDS, self._quiet_pattern_s <= longest_s, "a pattern stayed silent")
        if self._must_be_timed and (status.timer_s or 0) > self._limits.long_seizure_s + 26:
            self._hold(SILENCE_ENDS, self._had_emergency, "a long seizure was no emergency")

    def _check_ok(self, status):
        if self._must_be_timed:
            self._hold(HONEST_OK, status.timer_s is not None, "a seizure's timer stopped before its end was seen")
        if status.state == "ok":
            self._hold(HONEST_OK, status.timer_s is None, "ok during a timer")
            self._hold(HONEST_OK, self._unscored_s <= 12, "ok with nothing scored")
            self._hold(HONEST_OK, self._few_s < 120, "ok on under half of the electrodes")

    def _hold(self, invariant, holds, detail):
        if not holds and self.only in (None, invariant):
            raise BrokenInvariantError(invariant, detail)
