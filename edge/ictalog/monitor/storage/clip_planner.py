"""Decides which stretches of EEG are kept."""

import math

from ictalog.detection.bursts.burst import Burst
from ictalog.diary import KeptBurst, Purpose
from ictalog.diary.clips import AFTER_S, BEFORE_S, BURST_MARGIN_S
from ictalog.monitor.storage.diary_writer import DiaryWriter
from ictalog.monitor.storage.pending_clips import PendingClip
from ictalog.monitor.storage.rows import Row
from ictalog.monitor.stream.sample_buffer import Moment
from ictalog.settings import StorageSettings

ORDINARY_S = 120
ORDINARY_EVERY_S = 4 * 3600
_FIRST_ORDINARY_S = 600
_ORDINARY_BYTES_A_DAY = 3e6
_CONTINUOUS_FILE_S = 3600
# A seizure can be timed for hours with the headset off. Its clip need not be as long.
_UNSEEN_KEPT_S = 300


class ClipPlanner:
    def __init__(self, writer: DiaryWriter, storage: StorageSettings, now_s: float, last_ordinary_s: float) -> None:
        self.latest: Moment | None = None
        """The end of the last second that was heard."""
        self._writer = writer
        self._storage = storage
        self._started_s = now_s
        self._last_ordinary_s = min(last_ordinary_s, now_s)
        self._last_loss_s = -math.inf
        self._calm_s = 0
        self._filling: list[PendingClip] = []
        self._continuous: PendingClip | None = None
        self._seizure: PendingClip | None = None
        self._pattern_seen: Moment | None = None
        self._last_watched: Moment | None = None

    @property
    def is_pressing(self) -> bool:
        """A clip is filling that should lose little to a power cut."""
        return any(clip.purpose in (Purpose.EVENT, Purpose.SIGNAL_LOST) for clip in self._filling)

    def set_storage(self, storage: StorageSettings) -> None:
        self._storage = storage

    def hear(self, moment: Moment) -> None:
        self.latest = moment

    def keep_routine(self, moment: Moment, is_watched: bool, on_standby: bool) -> None:
        if is_watched:
            self._last_watched = moment
        self._calm_s = self._calm_s + 1 if is_watched and not self._seizure else 0
        if self._calm_s >= ORDINARY_S:
            self._keep_ordinary(moment)
        if self._storage.continuous_recording and not on_standby:
            self._keep_everything(moment)
        elif clip := self._continuous:
            clip.end_at(min(clip.end_sample or 0, moment.plus(-1).sample))
            self._continuous = None
        if self._pattern_seen and moment.at_s - self._pattern_seen.at_s >= _UNSEEN_KEPT_S:
            self.end_seizure()

    def keep_seizure(self, entry: Row, onset_s: float | None = None) -> None:
        """Its pattern shows now. A clip that begins part of the way through has no `onset_s`."""
        latest = self.latest
        if latest and not self._seizure:
            anchor = latest if onset_s is None else latest.plus(onset_s - latest.at_s)
            label = "" if onset_s is None else "Seizure pattern"
            self._seizure = self._begin(PendingClip(Purpose.EVENT, anchor, BEFORE_S, label=label, entry=entry))
        self._pattern_seen = latest

    def end_seizure(self) -> None:
        if self._seizure and self._pattern_seen:
            self._seizure.end_at(self._pattern_seen.plus(AFTER_S).sample)
        self._seizure = self._pattern_seen = None

    def keep_moment(self, entry: Row, at_s: float, label: str) -> None:
        if self.latest:
            self._keep_around(Purpose.EVENT, self.latest.plus(at_s - self.latest.at_s), label, entry)

    def keep_loss(self) -> None:
        # A signal that comes and goes is already in the clip of the loss before.
        if (moment := self._last_watched) and moment.at_s - self._last_loss_s > AFTER_S:
            self._last_loss_s = moment.at_s
            self._keep_around(Purpose.SIGNAL_LOST, moment, "Signal lost")

    def keep_burst(self, onset: Moment, burst: Burst) -> None:
        kept = KeptBurst(BURST_MARGIN_S, burst.duration_s, burst.frequency_hz, burst.clarity)
        end = onset.plus(burst.duration_s + BURST_MARGIN_S)
        self._begin(PendingClip(Purpose.BURST, onset, BURST_MARGIN_S, end=end, label="Spike-wave burst", burst=kept))

    def end_stream(self) -> None:
        for clip in self._filling:
            clip.cut_short()
        self._filling = []
        self._calm_s = 0
        self.latest = self._last_watched = self._pattern_seen = None
        self._continuous = self._seizure = None

    def review(self, silent_s: float) -> None:
        """Stop waiting for EEG that would have come by now, if it ever will."""
        if silent_s >= _UNSEEN_KEPT_S:
            self.end_seizure()
        filling = []
        for clip in self._filling:
            buffer = clip.anchor.buffer
            if (
                clip.end_sample is None
                or buffer.end_index + max(silent_s - 5, 0) * buffer.info.rate_hz < clip.end_sample
            ):
                filling.append(clip)
            else:
                clip.cut_short()
        self._filling = filling

    def _begin(self, clip: PendingClip) -> PendingClip:
        self._filling.append(clip)
        self._writer.record(clip)
        return clip

    def _keep_around(self, purpose: Purpose, moment: Moment, label: str, entry: Row | None = None) -> None:
        self._begin(PendingClip(purpose, moment, BEFORE_S, end=moment.plus(AFTER_S), label=label, entry=entry))

    def _keep_ordinary(self, moment: Moment) -> None:
        if moment.at_s < max(self._last_ordinary_s + ORDINARY_EVERY_S, self._started_s + _FIRST_ORDINARY_S):
            return
        if moment.at_s >= self._last_ordinary_s + 86_400 * ORDINARY_S * _bytes_per_s(moment) / _ORDINARY_BYTES_A_DAY:
            self._last_ordinary_s = moment.at_s
            self._begin(PendingClip(Purpose.ORDINARY, moment, ORDINARY_S, end=moment))

    def _keep_everything(self, moment: Moment) -> None:
        end_sample = (self._continuous.end_sample or 0) if self._continuous else -math.inf
        if moment.sample <= end_sample:
            return
        start = moment.plus(-1)
        if start.sample <= end_sample:
            start = moment.plus((end_sample - moment.sample) / moment.buffer.info.rate_hz)
        # Only a finished file can be pruned, so each is a small part of the cap.
        length_s = min(_CONTINUOUS_FILE_S, max(self._storage.clip_cap_mb * 1e6 / 8 // _bytes_per_s(moment), 10))
        self._continuous = self._begin(PendingClip(Purpose.CONTINUOUS, start, 0, end=start.plus(length_s)))


def _bytes_per_s(moment: Moment) -> float:
    return 2 * len(moment.buffer.info.labels) * moment.buffer.info.rate_hz
