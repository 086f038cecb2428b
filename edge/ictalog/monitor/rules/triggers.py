"""Everything that can ring the alarm: a seizure, its length, a cluster, a burst and a test."""

from typing import TYPE_CHECKING

from ictalog.durations import in_words
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.rules import orders, tables
from ictalog.monitor.rules.alarm import AlarmWatch
from ictalog.monitor.rules.cluster import Cluster, ClusterCounter
from ictalog.monitor.rules.inputs import DiaryRead, PossibleSeizure
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Cause, Episode
from ictalog.monitor.rules.seizure import SeizureWatch
from ictalog.monitor.rules.states import Alarm, Dismissal, Event, Seizure
from ictalog.monitor.status import LONGEST_TEST_DELAY_S, State

if TYPE_CHECKING:
    from ictalog.settings import AlarmSettings


class Triggers:
    def __init__(
        self,
        machines: Machines,
        outbox: orders.Outbox,
        limits: "AlarmSettings",
        seizure: SeizureWatch,
        alarm: AlarmWatch,
    ) -> None:
        self.seizure_count = self.pattern_count = 0
        self.test_due_s: float | None = None
        self._machines = machines
        self._outbox = outbox
        self._limits = limits
        self._seizure = seizure
        self._alarm = alarm
        self._cluster = ClusterCounter()

    def set_limits(self, limits: "AlarmSettings") -> None:
        self._limits = limits

    def follow_seizure(self, cause: Cause | None, now_s: float) -> None:
        """With no cause, it only keeps the cluster's count up to date."""
        episode = self._seizure.episode
        if not episode:
            return
        if not episode.of_visit and not episode.called_false:
            self._cluster.note(episode.key, PossibleSeizure(episode.onset_s, episode.seen_s))
        if not cause or not self._alarm.ring(Event.RING, cause, episode.key, now_s):
            return
        self.pattern_count += cause != Cause.LOST_IN_PATTERN
        if not episode.is_announced:
            self.seizure_count += 1
            self._seizure.note_announced()
            cluster = self._count_cluster(now_s)
            if cluster.size >= self._limits.cluster_count and not episode.of_visit:
                self._alarm.add_cluster(cluster)

    def check_silent_cluster(self, episode: Episode, now_s: float) -> None:
        """Standby covers a seizure, but not the cluster that it completes."""
        if episode.of_visit or episode.called_false or not self._machines.in_any(tables.ON_STANDBY):
            return
        cluster = self._count_cluster(now_s)
        if cluster.size >= self._limits.cluster_count:
            self._seizure.note_announced()
            self._alarm.ring(Event.CLUSTER, Cause.PATTERN, episode.key, now_s)
            self._alarm.add_cluster(cluster)

    def check_length(self, now_s: float) -> None:
        if (episode := self._seizure.episode) and self._seizure.is_too_long(now_s, self._limits.long_seizure_s):
            cause = Cause.STILL_GOING if Seizure.SHOWING in self._machines else Cause.END_NOT_SEEN
            self._seizure.note_emergency(now_s)
            self._alarm.ring(Event.TOO_LONG, cause, episode.key, now_s)

    def begin_watch(self, now_s: float) -> None:
        """Standby no longer covers a seizure that is being timed."""
        machines = self._machines
        episode = self._seizure.episode
        if episode and machines.in_any(tables.TIMED) and not machines.in_any(tables.CALLING):
            is_uncovered = Dismissal.NONE in machines
            self.follow_seizure(Cause.PATTERN if is_uncovered or not episode.is_announced else None, now_s)

    def see_burst(self, now_s: float) -> None:
        if self._limits.on_bursts and self._machines.shown != State.ALARM and not self._seizure.episode:
            self._alarm.ring(Event.RING, Cause.BURST, None, now_s)

    def ask_test(self, delay_s: float, now_s: float) -> None:
        if not 0 <= delay_s <= LONGEST_TEST_DELAY_S:
            raise IctalogError(phrase("A test can wait up to {length}.", length=in_words(LONGEST_TEST_DELAY_S)))
        if not self._machines.allows(Event.TEST):
            raise IctalogError(phrase("A real alarm is going on. Test the alarm when it is over."))
        self.test_due_s = now_s + delay_s

    def cancel_test(self) -> None:
        self.test_due_s = None

    def check_test(self, now_s: float) -> None:
        if self.test_due_s is None or now_s < self.test_due_s:
            return
        self.test_due_s = None
        if Alarm.QUIET in self._machines and self._machines.allows(Event.TEST):
            key = self._outbox.new_key()
            if not self._machines.in_any(tables.VISITING):
                self._outbox.put(orders.AddTest(key, now_s))
            self._alarm.ring(Event.TEST, Cause.TEST, key, now_s)

    def mark(self, note: str, now_s: float) -> None:
        key = self._outbox.new_key()
        before = self._count_cluster(now_s)
        self._outbox.put(orders.AddMark(key, now_s, note))
        self._cluster.note(key, PossibleSeizure(now_s, now_s, is_mark=True))
        self._check_cluster(before, now_s)

    def read_diary(self, diary: DiaryRead, now_s: float) -> None:
        # What was in the diary at the start has been told already.
        before = self._count_cluster(now_s) if self._cluster.has_read_diary else None
        self._cluster.read(diary)
        self._check_cluster(before, now_s)

    def discount(self, key: int) -> None:
        """That entry was a false alarm."""
        self._cluster.forget(key)

    def _count_cluster(self, now_s: float) -> Cluster:
        return self._cluster.count(now_s, self._limits.cluster_window_h * 3600)

    def _check_cluster(self, before: Cluster | None, now_s: float) -> None:
        cluster = self._count_cluster(now_s)
        call = self._alarm.call
        if before is None or cluster.size <= before.size or cluster.size < self._limits.cluster_count:
            self._alarm.correct_cluster(cluster)
            return
        if call and self._machines.shown == State.ALARM and not self._machines.in_any(tables.TESTING):
            self._alarm.ring(Event.CLUSTER, call.cause, call.key, now_s)
        else:
            self._alarm.ring(Event.CLUSTER, Cause.CLUSTER, None, now_s)
        self._alarm.add_cluster(cluster)
