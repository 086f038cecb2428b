"""Runs the tables."""

from collections.abc import Iterable
from enum import Enum

from ictalog.monitor.rules import tables
from ictalog.monitor.rules.states import Event
from ictalog.monitor.status import Sound, State


class Machines:
    """`state in machines` asks whether its machine is in that state. Only `fire` changes any."""

    def __init__(self, states: Iterable[Enum] = ()) -> None:
        """A machine that is given no state starts in its first."""
        given = set(states)
        self._states = {
            name: next((state for state in table if state in given), next(iter(table)))
            for name, table in tables.TABLES.items()
        }
        self._work_out()

    def __contains__(self, state: Enum) -> bool:
        return state in self.current

    def in_any(self, states: frozenset[Enum]) -> bool:
        return not self.current.isdisjoint(states)

    def allows(self, event: Event) -> bool:
        return not self.in_any(tables.BLOCKED_BY.get(event, frozenset()))

    def fire(self, event: Event) -> bool:
        """Returns False if the event was blocked."""
        if not self.allows(event):
            return False
        states = {name: tables.TABLES[name][state].get(event, state) for name, state in self._states.items()}
        if states != self._states:
            self._states = states
            self._work_out()
        return True

    def _work_out(self) -> None:
        self.current = frozenset(self._states.values())
        self.shown = next((state for state, *row in tables.SHOWN if self._fits(*row)), State.OK)
        self.sound = next((sound for sound, *row in tables.SOUNDED if self._fits(*row)), Sound.NONE)

    def _fits(self, needed: frozenset[Enum], excepted: frozenset[Enum]) -> bool:
        return self.in_any(needed) and not self.in_any(excepted)
