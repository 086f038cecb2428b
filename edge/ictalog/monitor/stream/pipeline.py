"""Keeps a detector running on whatever the source sends, with the model in force and the wearer's baseline."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ictalog.detection.detector import Detector, Reading
from ictalog.detection.model import SeizureModel
from ictalog.monitor.rules.inputs import SecondSeen
from ictalog.monitor.stream.end_doubt import EndDoubt
from ictalog.monitor.stream.facts import FactMaker, size_uv
from ictalog.monitor.stream.guarded_detector import GuardedDetector
from ictalog.monitor.stream.sample_buffer import Moment
from ictalog_bridge.stream import Block, StreamInfo

BASELINE_LASTS_S = 1800
_FIRST_COPY_S = 10
_COPY_EVERY_S = 30


class Baseline(NamedTuple):
    """A copy of what the detector has learnt of the wearer."""

    data: bytes
    used_s: float
    """When the wearer's EEG was last scored."""


class Pipeline:
    """For the detection thread alone."""

    def __init__(self, info: StreamInfo, model: SeizureModel, sensitivity: str, first_index: int | None = None) -> None:
        self.info = info
        self.model = model
        self._sensitivity = sensitivity
        self._doubt = EndDoubt()
        self._guarded = GuardedDetector(info, self.new_detector, first_index)
        self._facts = FactMaker(info.labels, model.threshold(sensitivity))
        self._baseline: bytes | None = None
        self._used_s = -math.inf
        self._until_copy_s = _FIRST_COPY_S
        self._is_held = False

    @property
    def notes(self) -> tuple[str, ...]:
        return self.info.notes + self._guarded.notes

    @property
    def baseline(self) -> Baseline | None:
        """It is from a calm moment, so it has not learnt a seizure that is going on."""
        return Baseline(self._baseline, self._used_s) if self._baseline else None

    def describe(self, info: StreamInfo) -> None:
        """The same channels at the same rate, as described after a reconnection."""
        self.info = info

    def start_from(self, baseline: Baseline | None, now_s: float) -> None:
        """Call before the first block. One that is old, or from another montage, is not used."""
        if baseline and abs(now_s - baseline.used_s) <= BASELINE_LASTS_S:
            self._baseline, self._used_s = baseline

    def new_detector(self) -> Detector:
        detector = Detector(self.info.labels, self.info.rate_hz, model=self.model, sensitivity=self._sensitivity)
        is_restored = bool(self._baseline and detector.restore_baseline(self._baseline))
        # A model that needs no baseline exports none.
        if is_restored or not detector.export_baseline():
            self._doubt.note_baseline()
        elif self._is_held:
            self._doubt.begin()
        detector.hold_baseline(self._is_held)
        return detector

    def change_model(self, model: SeizureModel, sensitivity: str) -> None:
        self.model = model
        self._sensitivity = sensitivity
        self._facts.change_detector(model.threshold(sensitivity), self._guarded.renew())

    def hold_baseline(self, is_held: bool) -> None:
        if is_held != self._is_held:
            self._is_held = is_held
            if self._guarded.detector:
                self._guarded.detector.hold_baseline(is_held)

    def take(self, block: Block) -> Iterator[tuple[float, Reading | None]]:
        """For each second that it completes, when that ends (counted from sample 0) and its Reading."""
        return self._guarded.take(block)

    def moment(self, signal_s: float, at_s: float) -> Moment:
        return Moment(self._guarded.buffer, signal_s * self.info.rate_hz, at_s)

    def fact(self, at_s: float, reading: Reading | None, on_skin: bool | None) -> SecondSeen:
        second = self._facts.fact(at_s, reading, self._guarded.failure, on_skin)
        if not reading or not second.scored:
            return second
        pattern = second.pattern
        self._doubt.see(not pattern and not second.warning, bool(pattern and pattern.is_new))
        if not self._doubt.is_on:
            return second
        is_strong = bool(pattern and pattern.is_showing and pattern.is_strong)
        return second._replace(can_show_end=self._doubt.can_show_end(size_uv(reading), is_strong))

    def note_scored(self, at_s: float, is_calm: bool) -> None:
        self._used_s = at_s
        self._until_copy_s -= is_calm and not self._doubt.is_on
        if self._until_copy_s <= 0 and self._guarded.detector:
            self._until_copy_s = _COPY_EVERY_S
            # A copy is a convenience, and the next reading reports a detector that has really failed.
            with suppress(Exception):
                self._baseline = self._guarded.detector.export_baseline()
