"""The streaming detector: the one path from samples to events, for live EEG and files alike."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ictalog.arrays import Floats
from ictalog.conditioning.conditioner import Conditioner, Seconds
from ictalog.conditioning.electrodes import POSITIONS, parse_label
from ictalog.conditioning.quality import Quality
from ictalog.detection.baseline.running import Baseline
from ictalog.detection.baseline.saved import pack, unpack
from ictalog.detection.bursts.burst import Burst
from ictalog.detection.bursts.finder import BurstFinder
from ictalog.detection.convulsions import ConvulsionWatch
from ictalog.detection.events import Event, EventTracker, Finding
from ictalog.detection.model import SeizureModel, load_model
from ictalog.detection.pooling import Pooler
from ictalog.errors import IctalogError

_QUALITIES = tuple(Quality)
# The baseline stands still during an event. That is decided this often, so that files can go in batches.
_BATCH_S = 30
# After this long the baseline moves again, lest a lasting change be an event for ever.
_LONGEST_HOLD_S = 1800
_FOREHEAD_Y = 0.6


@dataclass(frozen=True, eq=False, kw_only=True, slots=True)
class Reading:
    """The detector's view of the second that ends at `t_s`."""

    t_s: float
    finding: Finding
    usable: bool
    """Whether this second was scored. A warning or an event outlasts a short loss of signal."""
    score: float
    event: Event | None
    """The open event as known so far. Its `alarm_s` identifies it."""
    quality: tuple[Quality, ...]
    uv: Floats
    """This second, filtered and at 100 Hz, shaped (channels, 100)."""
    violent: bool = False
    """Most channels are violent, or were a moment ago. That may be so of a second that was not scored."""
    burst: Burst | None = None
    """A burst of spike-wave that is now known to have ended."""


class Detector:
    """Feed it samples in blocks of any size; the result does not depend on how they were cut."""

    def __init__(
        self,
        labels: Sequence[str],
        rate_hz: float,
        *,
        model: str | os.PathLike[str] | SeizureModel = "default",
        sensitivity: str = "normal",
    ) -> None:
        if not len(labels):
            raise IctalogError("There are no EEG channels to analyse. Name them with --channels.")
        self._model = load_model(model)
        self._tracker = EventTracker(self._model.threshold(sensitivity))
        self._conditioner = Conditioner(len(labels), rate_hz, skip_long_gaps=True)
        self._montage = self._model.feature_set.montage(labels, self._model.channels)
        self._features = self._model.feature_set.stream(self._montage)
        self._pooler = Pooler()
        self._convulsions = ConvulsionWatch()
        self._burst_finder = BurstFinder(labels)
        self._held_by_event = self._held_by_caller = False
        self._usable_s = self._covered_until_s = 0

    @property
    def events(self) -> tuple[Event, ...]:
        """Every event so far. The last may still be growing."""
        return tuple(self._tracker.events)

    @property
    def bursts(self) -> tuple[Burst, ...]:
        """Every burst of spike-wave that has ended so far."""
        return tuple(self._burst_finder.bursts)

    @property
    def usable_s(self) -> float:
        """How many seconds so far lay in a window that was scored."""
        return self._usable_s

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings about this montage, for the user."""
        return self._montage.notes + _coverage_note(self._montage.names)

    def export_baseline(self) -> bytes:
        """What is usual for this wearer, for `restore_baseline` after a restart."""
        baseline = self._features.baseline
        return pack(baseline.state, self._baseline_owner) if baseline else b""

    def restore_baseline(self, saved: bytes) -> bool:
        """Call it before the first samples. Bytes that are damaged, or of other channels or features, give False."""
        baseline = self._features.baseline
        if not baseline or (state := unpack(saved, self._baseline_owner, baseline.state.shape)) is None:
            return False
        baseline.restore(state)
        return True

    def hold_baseline(self, held: bool) -> None:
        """While it is held, as for a seizure that someone has seen, the baseline learns nothing."""
        self._held_by_caller = held

    @property
    def _baseline_owner(self) -> str:
        return repr((self._model.feature_set.name, self._model.feature_set.version, self._montage.names))

    def push(self, uv: ArrayLike, start_index: int | None = None) -> list[Reading]:
        """Take microvolts shaped (channels, samples), and return a Reading for each second completed.

        Mark missing samples with NaN, or by a `start_index` beyond the last block's end. The middle of a
        jump of more than four minutes gives no Readings.
        """
        return [
            Reading(
                t_s=float(seconds.first_s + row + 1),
                finding=finding,
                usable=score is not None,
                score=score or 0.0,
                event=self._tracker.current,
                quality=tuple(_QUALITIES[code] for code in seconds.quality[row].tolist()),
                uv=seconds.uv[row],
                violent=violent,
                burst=burst,
            )
            for seconds, row, score, finding, violent, burst in self._steps(uv, start_index)
        ]

    def feed(self, uv: ArrayLike, start_index: int | None = None) -> None:
        """As `push`, but quicker, for those who need only `events` and `bursts`."""
        deque(self._steps(uv, start_index), maxlen=0)

    def _steps(
        self, uv: ArrayLike, start_index: int | None
    ) -> Iterator[tuple[Seconds, int, float | None, Finding, bool, Burst | None]]:
        for batch in self._conditioner.push(np.asarray(uv), start_index):
            violence = iter(self._convulsions.push(batch))
            bursts = self._burst_finder.push(batch)
            for seconds in batch.cut_every(_BATCH_S):
                scores, found = self._score(seconds)
                for row, score in enumerate(scores):
                    t_s = float(seconds.first_s + row + 1)
                    finding = self._tracker.step(t_s, score, partial(self._strongest, found, row))
                    violent, convulsing_s = next(violence)
                    if convulsing_s:
                        self._tracker.convulse(t_s, convulsing_s)
                        finding = Finding.SEIZURE
                    yield seconds, row, score, finding, violent, bursts.get(seconds.first_s + row - batch.first_s)

    def _score(self, seconds: Seconds) -> tuple[list[float | None], Floats]:
        """Each second's score, or None, and the evidence in each derivation."""
        if seconds.first_s % _BATCH_S == 0:
            self._hold_for_event(seconds.first_s)
        features = self._features.push(seconds, self._held_by_event or self._held_by_caller)
        found = self._model.weigh(features)
        scores = self._model.score(self._pooler.push(found, features.usable), features).tolist()
        for row, usable in enumerate(np.asarray(features.usable.any(axis=1)).tolist()):
            t_s = seconds.first_s + row + 1
            if usable:
                self._usable_s += min(self._model.feature_set.window_s, t_s - self._covered_until_s)
                self._covered_until_s = t_s
            else:
                scores[row] = None
        return scores, found

    def _hold_for_event(self, now_s: int) -> None:
        event, baseline = self._tracker.current, self._features.baseline
        was_held = self._held_by_event
        self._held_by_event = event is not None and event.duration_s < _LONGEST_HOLD_S
        if event and self._held_by_event and not was_held and isinstance(baseline, Baseline):
            # Otherwise a long seizure would be compared with its own start, and seem to end.
            baseline.forget(now_s - event.onset_s)

    def _strongest(self, found: Floats, row: int) -> tuple[str, ...]:
        if self._model.feature_set.side_by_side:
            return self._montage.names
        order = np.argsort(-found[row], kind="stable")[:3]
        return tuple(self._montage.names[index] for index in order if found[row, index] > 0)


def _coverage_note(derivations: Sequence[str]) -> tuple[str, ...]:
    sites = [parse_label(name) for name in derivations]
    forehead = all(site and all(POSITIONS[end][1] > _FOREHEAD_Y for end in site if end) for site in sites)
    if len(derivations) > 1 and not forehead:
        return ()
    single = "A single channel on the forehead" if forehead else "A single channel"
    what = single if len(derivations) == 1 else "The forehead alone"
    return (
        f"{what} sees little of the brain, "
        "so many seizures will be missed. Use a headset with more electrodes if you can.",
    )
