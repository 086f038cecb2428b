"""Decides when "False alarm" or "It has stopped" no longer covers a pattern: it covers only what the carer saw."""

from dataclasses import replace

from ictalog.monitor.rules.inputs import Pattern
from ictalog.monitor.rules.machines import Machines
from ictalog.monitor.rules.memory import Episode
from ictalog.monitor.rules.states import Dismissal, Event, Seizure

WEAK_FOR_S = 4
# A pattern that is still strong this long after the carer said that it had stopped needs another look.
OVER_COVERS_S = 30
GROWN_FOR_S = 3
GROWN_SIZE_RATIO = 2
_GROWN_ODDS_RATIO = 5
# The score trails the EEG, so for this long it still describes what the carer saw.
_SCORE_LAG_S = 8
# Above this, a change of score is noise.
_HIGHEST_SCORE = 0.99


class DismissalWatch:
    def __init__(self, machines: Machines, now_s: float) -> None:
        self._machines = machines
        self._since_s = now_s
        self._said_over = Seizure.ENDED in machines
        self._weak_s = self._grown_s = 0

    def begin(self, now_s: float, is_showing: bool, said_over: bool) -> None:
        self._since_s = now_s
        self._said_over = said_over
        if Dismissal.NONE in self._machines:
            self._grown_s = 0
        self._machines.fire(Event.DISMISSED)
        if not is_showing or self._weak_s >= WEAK_FOR_S:
            self._machines.fire(Event.PATTERN_CHANGED)

    def see(self, episode: Episode, pattern: Pattern, at_s: float) -> Episode:
        """Returns the episode with its peaks brought up to date."""
        if pattern.is_strong:
            self._weak_s = 0
        else:
            self.see_weak_second()
        peak_score, peak_uv = max(episode.peak_score, pattern.score), max(episode.peak_uv, pattern.size_uv)
        if Dismissal.NONE in self._machines:
            return replace(episode, peak_score=peak_score, peak_uv=peak_uv)
        if at_s - self._since_s <= _SCORE_LAG_S:
            episode = replace(episode, peak_score=peak_score)
        is_larger = pattern.size_uv > GROWN_SIZE_RATIO * episode.peak_uv
        is_likelier = _odds(pattern.score) > _GROWN_ODDS_RATIO * _odds(episode.peak_score)
        self._grown_s = self._grown_s + 1 if is_larger or is_likelier else 0
        if self._grown_s >= GROWN_FOR_S:
            self._machines.fire(Event.PATTERN_CHANGED)
        return episode

    def see_weak_second(self) -> None:
        self._weak_s += 1
        if self._weak_s >= WEAK_FOR_S and Dismissal.COVERING in self._machines:
            self._machines.fire(Event.PATTERN_CHANGED)

    def tick(self, now_s: float, long_unseen: bool) -> None:
        has_run_out = self._said_over and now_s - self._since_s >= OVER_COVERS_S
        if Dismissal.COVERING in self._machines and (long_unseen or has_run_out):
            self._machines.fire(Event.PATTERN_CHANGED)


def _odds(score: float) -> float:
    score = min(score, _HIGHEST_SCORE)
    return score / (1 - score)
