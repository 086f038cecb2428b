"""Accounts for every moment once, as watched or not."""

from ictalog.monitor.rules.inputs import SecondSeen
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.orders import CountTime, Outbox, Use
from ictalog.monitor.rules.tables import UNWATCHED

# A scored second vouches for no more than this, which allows for a link's jitter.
_MOST_VOUCHED_S = 3


class TimeSpent:
    def __init__(self, machines: Machines, outbox: Outbox, now_s: float) -> None:
        self._machines = machines
        self._outbox = outbox
        self._counted_until_s = now_s

    def see(self, second: SecondSeen) -> None:
        if not second.scored or self._machines.in_any(UNWATCHED):
            self.count_unwatched(second.at_s)
            return
        if second.at_s - self._counted_until_s > _MOST_VOUCHED_S:
            self.count_unwatched(second.at_s - 1)
        self._count(Use.WATCHED, second.at_s)

    def count_unwatched(self, until_s: float) -> None:
        self._count(Use.STANDBY if self._machines.in_any(UNWATCHED) else Use.NO_SIGNAL, until_s)

    def _count(self, use: Use, until_s: float) -> None:
        if until_s > self._counted_until_s:
            self._counted_until_s = until_s
            self._outbox.put(CountTime(use, until_s))
