"""Follows one seizure from its onset until its end is seen, or a person ends it."""

from dataclasses import replace

from ictalog.monitor.rules import orders
from ictalog.monitor.rules.dismissal import DismissalWatch
from ictalog.monitor.rules.inputs import Pattern, SecondSeen
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Cause, Episode
from ictalog.monitor.rules.states import Dismissal, Event, Seizure
from ictalog.monitor.rules.tables import IN_SIGHT, ON_STANDBY, OUT_OF_SIGHT, TIMED, VISITING

LOST_AFTER_S = 8
LULL_S = 4
# The end is seen after this much good EEG without the pattern. After a break the detector needs time to find it again.
END_SEEN_AFTER_S = 15
END_SEEN_AFTER_BREAK_S = 30
# A pattern that faded just short of the limit is given the time that it takes to be seen to end.
FADING_GRACE_S = 25
EMERGENCY_AGAIN_S = 300
# A pattern that is found again this soon after a restart is the one that was answered.
SAME_AFTER_RESTART_S = 120
# After a restart, seconds without the pattern are no lull until the detector has had this long to find it.
_FINDING_AGAIN_S = 12
# Putting a headset on or taking it off can look like a seizure, but not for this long.
BEYOND_HANDLING_S = 30
_ENDED_KEPT_S = 60
_LONGEST_WORD_TAKEN_S = 1800
_WARNING_LAG_S = 7


class SeizureWatch:
    """`see` and `tick` return a cause when the alarm should ring."""

    def __init__(self, machines: Machines, outbox: orders.Outbox, episode: Episode | None, now_s: float) -> None:
        self.episode = episode
        self.is_showing = False
        self._machines = machines
        self._outbox = outbox
        self._dismissal = DismissalWatch(machines, now_s)
        self._warning_onset_s: float | None = None
        self._warning_is_spent = False
        self._pattern_from_s = 0.0
        self._lull_s = self._calm_s = 0
        self._is_end_doubted = False
        self._electrodes_needed = 0.0
        self._lost_when_seen_s = 0.0
        self._ended_s = now_s
        self._last_seen_s = float("-inf")

    @property
    def is_warning(self) -> bool:
        return self._warning_onset_s is not None

    @property
    def outlasts_handling(self) -> bool:
        """The seizure being timed has gone on too long to be someone's hands on the headset."""
        episode = self.episode
        return episode is not None and episode.duration_s >= BEYOND_HANDLING_S and self._machines.in_any(TIMED)

    def timer_s(self, now_s: float) -> float | None:
        if not self.episode or not self._machines.in_any(TIMED):
            return None
        # Samples can come faster than the clock runs.
        return max(now_s - self.episode.onset_s, self.episode.duration_s)

    def see(self, second: SecondSeen, lost_s: float) -> Cause | None:
        pattern = second.pattern
        cause = None
        if second.scored:
            self._lost_when_seen_s = 0.0
        if pattern and pattern.is_new and pattern.signal_lost:
            cause = self._lose_warning(second.at_s - pattern.age_s, second.at_s, pattern.channels)
        elif pattern and pattern.is_showing:
            self._lost_when_seen_s = lost_s
            cause = self._follow(second, pattern)
        elif self.episode and second.scored:
            self._count_calm(second)
        elif second.scored:
            self._dismissal.see_weak_second()
        if not second.warning:
            self._warning_onset_s = None
            self._warning_is_spent = False
        elif not self.is_warning and not self._warning_is_spent:
            self._warning_onset_s = second.at_s - _WARNING_LAG_S
        return cause

    def tick(self, now_s: float, lost_s: float) -> Cause | None:
        """The detector keeps time by samples, so only this notices a link that has gone silent."""
        # A convulsion's pattern can show in seconds that were not scored.
        is_lost = lost_s - self._lost_when_seen_s >= LOST_AFTER_S
        if is_lost and self._warning_onset_s is not None:
            return self._lose_warning(self._warning_onset_s, now_s, ())
        episode = self.episode
        if not episode:
            return None
        self._dismissal.tick(now_s, now_s - episode.seen_s >= SAME_AFTER_RESTART_S)
        cause = self._lose_pattern(episode) if is_lost else None
        if Seizure.ENDED in self._machines:
            if now_s - max(episode.seen_s, self._ended_s) >= _ENDED_KEPT_S:
                self.drop()
        elif is_lost and self._machines.in_any(ON_STANDBY) and not (episode.is_announced or self.outlasts_handling):
            self.drop()
        return cause

    def is_too_long(self, now_s: float, limit_s: float) -> bool:
        episode = self.episode
        timer_s = self.timer_s(now_s)
        if not episode or timer_s is None or timer_s < limit_s:
            return False
        if episode.emergency_s is not None:
            return Seizure.SHOWING in self._machines and now_s - episode.emergency_s >= EMERGENCY_AGAIN_S
        return not episode.is_fading or now_s - episode.seen_s > FADING_GRACE_S

    def note_emergency(self, now_s: float) -> None:
        if self.episode:
            self.episode = replace(self._unjudged(self.episode), emergency_s=now_s, is_announced=True)

    def note_announced(self) -> None:
        if self.episode:
            self.episode = replace(self.episode, is_announced=True)

    def answer(self, event: Event, now_s: float) -> None:
        """Fire FALSE_ALARM, OVER or STANDBY, and deal with what it means for the seizure."""
        machines, episode = self._machines, self.episode
        was_showing = Seizure.SHOWING in machines or (Seizure.ENDED in machines and self.is_showing)
        was_unseen = machines.in_any(OUT_OF_SIGHT)
        machines.fire(event)
        if not episode or (event == Event.STANDBY and Seizure.ENDED not in machines):
            return
        self._ended_s = now_s
        self._dismissal.begin(now_s, was_showing, said_over=Seizure.ENDED in machines)
        if event == Event.FALSE_ALARM:
            self.episode = replace(episode, called_false=True)
        elif event == Event.OVER and was_unseen and now_s - episode.seen_s < _LONGEST_WORD_TAKEN_S:
            self.episode = episode = replace(episode, duration_s=max(episode.duration_s, now_s - episode.onset_s))
            self._outbox.put(orders.ExtendSeizure(episode.key, episode.duration_s, episode.confidence, is_seen=False))

    def drop(self) -> None:
        self._close(Event.DROPPED)

    def stop(self) -> None:
        """The monitor is stopping. The next one opens the entry again if the pattern is still there."""
        if self.episode:
            unfinished = self._machines.in_any(TIMED) and self._calm_s < _WARNING_LAG_S
            self._outbox.put(orders.CloseSeizure(self.episode.key, interrupted=unfinished))

    def _follow(self, second: SecondSeen, pattern: Pattern) -> Cause | None:
        machines = self._machines
        episode = self.episode
        onset_s = second.at_s - pattern.age_s
        cause = None
        if not episode:
            if not pattern.is_new and not pattern.is_strong:
                return None
            # The first part of a pattern that is not new is in the entry before.
            first_s = onset_s if pattern.is_new else max(onset_s, self._last_seen_s)
            episode = self._open(first_s, second.at_s, pattern.channels)
            cause = Cause.PATTERN
            self._pattern_from_s = onset_s - first_s
        elif pattern.is_new:
            self._pattern_from_s = max(onset_s - episode.onset_s, 0)
            was_answered = Seizure.RESUMED in machines and self._is_found_again(episode, second.at_s)
            cause = Cause.PATTERN if Dismissal.NONE in machines and not was_answered else None
        episode = self._dismissal.see(episode, pattern, second.at_s)
        if Dismissal.SPENT in machines and pattern.is_strong:
            is_announced = episode.is_announced and Seizure.ENDED not in machines
            episode = replace(self._unjudged(episode), is_announced=is_announced)
            cause = Cause.RETURNED
            machines.fire(Event.RETURNED)
        machines.fire(Event.PATTERN)
        self.is_showing = True
        self._lull_s = 0
        self._calm_s = 0
        # Its end can be seen on as few electrodes as it was seen on.
        self._electrodes_needed = min(second.electrode_count / 2, second.electrode_count - len(second.bad_electrodes))
        self._extend(episode, second.at_s, self._pattern_from_s + pattern.age_s, pattern.confidence)
        return cause

    def _is_found_again(self, episode: Episode, now_s: float) -> bool:
        """After a restart: whether this is the pattern that was showing, and not its return after a long lull."""
        longest_s = END_SEEN_AFTER_BREAK_S if episode.is_fading else SAME_AFTER_RESTART_S
        return now_s - episode.seen_s < longest_s and self._lull_s < END_SEEN_AFTER_BREAK_S - LULL_S

    def _count_calm(self, second: SecondSeen) -> None:
        machines = self._machines
        self._lull_s += 1
        if Seizure.RESUMED not in machines or self._lull_s > _FINDING_AGAIN_S:
            self._dismissal.see_weak_second()
        if self.is_showing and self._lull_s >= LULL_S and self.episode:
            self.is_showing, self.episode = False, replace(self.episode, is_fading=True)
            machines.fire(Event.LULL)
        has_electrodes = second.electrode_count - len(second.bad_electrodes) >= self._electrodes_needed
        self._is_end_doubted = not second.can_show_end
        self._calm_s += has_electrodes and second.can_show_end and not second.warning and not second.violent
        needed_s = END_SEEN_AFTER_BREAK_S if machines.in_any(OUT_OF_SIGHT) else END_SEEN_AFTER_S
        if self._calm_s >= needed_s and not second.pattern and not second.warning:
            self._close(Event.END_SEEN)

    def _lose_pattern(self, episode: Episode) -> Cause | None:
        machines = self._machines
        self.is_showing = False
        if not machines.in_any(IN_SIGHT):
            if Seizure.ENDED in machines:
                machines.fire(Event.PATTERN_CHANGED)
            return None
        machines.fire(Event.LOST_IN_PATTERN)
        self.episode = replace(episode, is_fading=False)
        self._calm_s = 0
        self._outbox.put(orders.NoteSignalLost(episode.key))
        return Cause.LOST_IN_PATTERN if Dismissal.NONE in machines else None

    def _lose_warning(self, onset_s: float, now_s: float, channels: tuple[str, ...]) -> Cause | None:
        if self._warning_is_spent:
            return None
        self._warning_onset_s = None
        self._warning_is_spent = True
        if not self._machines.fire(Event.LOST_IN_WARNING):
            return None
        episode = self._unjudged(self.episode) if self.episode else self._open(onset_s, now_s, channels)
        self.is_showing = False
        self._calm_s = 0
        self._pattern_from_s = max(onset_s - episode.onset_s, 0)
        self._extend(episode, now_s, now_s - episode.onset_s, confidence=0)
        self._outbox.put(orders.NoteSignalLost(episode.key))
        return Cause.LOST_IN_WARNING

    def _open(self, onset_s: float, alarm_s: float, channels: tuple[str, ...]) -> Episode:
        key = self._outbox.new_key()
        of_visit = self._machines.in_any(VISITING)
        self._outbox.put(orders.OpenSeizure(key, onset_s, alarm_s, channels, of_visit))
        return Episode(key=key, onset_s=onset_s, seen_s=alarm_s, of_visit=of_visit)

    def _extend(self, episode: Episode, seen_s: float, duration_s: float, confidence: float) -> None:
        duration_s, confidence = max(episode.duration_s, duration_s), max(episode.confidence, confidence)
        self.episode = replace(episode, seen_s=seen_s, duration_s=duration_s, confidence=confidence, is_fading=False)
        self._outbox.put(orders.ExtendSeizure(episode.key, duration_s, confidence))

    def _unjudged(self, episode: Episode) -> Episode:
        if episode.called_false:
            self._outbox.put(orders.NoteVerdict(episode.key, is_false=False))
        return replace(episode, called_false=False)

    def _close(self, event: Event) -> None:
        episode = self.episode
        interrupted = Seizure.RESUMED in self._machines or self._is_end_doubted
        self._is_end_doubted = False
        self._machines.fire(event)
        if episode and Seizure.NONE in self._machines:
            self._outbox.put(orders.CloseSeizure(episode.key, interrupted))
            self.episode = None
            self.is_showing = False
            self._last_seen_s = episode.seen_s
