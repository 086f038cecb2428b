"""Whether a recording was good enough, and what was wrong with each electrode."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ictalog.analysis.rhythm.choice import eye_marks
from ictalog.analysis.signal import conditioned
from ictalog.conditioning.quality import Quality
from ictalog.conditioning.remedies import remedy
from ictalog.durations import in_short
from ictalog.language import Phrase, phrase, sentences
from ictalog.recordings.recording import Recording
from ictalog.reports.recording.figures import GOOD_FRACTION, POOR_FRACTION, short_names

CONTACT_CHECK = "Contact check"
_LEAST_CLEAN_S, _ENOUGH_CLEAN_S = 30, 100
_FAULTS = [quality for quality in Quality if quality not in (Quality.GOOD, Quality.SETTLING)]
_MOST_REMEDIES = 2


class ChannelQuality(NamedTuple):
    label: str
    clean_fraction: float
    remedy: Phrase | None
    """For its commonest fault."""


@dataclass(frozen=True)
class RecordingQuality:
    channels: list[ChannelQuality]
    clean_s: int
    """The seconds in which at least half of the channels showed the brain."""
    span_s: float

    @property
    def is_poor(self) -> bool:
        return self.clean_s < max(_LEAST_CLEAN_S, POOR_FRACTION * self.span_s)

    @property
    def is_good(self) -> bool:
        enough = self.clean_s >= max(_ENOUGH_CLEAN_S, GOOD_FRACTION * self.span_s)
        return enough and all(channel.clean_fraction >= POOR_FRACTION for channel in self.channels)

    @property
    def faulty(self) -> list[ChannelQuality]:
        """The worst first."""
        faulty = [channel for channel in self.channels if channel.clean_fraction < GOOD_FRACTION]
        return sorted(faulty, key=lambda channel: channel.clean_fraction)

    @property
    def answer(self) -> Phrase:
        if self.is_poor:
            return phrase("No. Record again, for at least 3 minutes.")
        return phrase("Yes.") if self.is_good else phrase("Partly. A longer or cleaner recording would tell more.")

    @property
    def reasons(self) -> Phrase:
        clean = phrase("Clean EEG: {clean} of {whole}.", clean=in_short(self.clean_s), whole=in_short(self.span_s))
        return sentences(clean, *(channel.remedy for channel in self.faulty[:_MOST_REMEDIES]))


def recording_quality(recording: Recording) -> RecordingQuality:
    counts = np.zeros((len(recording.labels), len(Quality)), int)
    clean_s = 0
    fitted_s = _fitted_s(recording)
    for seconds in conditioned(recording):
        judged = seconds.quality[max(fitted_s - seconds.first_s, 0) :]
        # The filters settle during the first second of any recording, which is no fault of an electrode.
        counts += (judged[int(seconds.first_s == fitted_s == 0) :, :, None] == np.arange(len(Quality))).sum(axis=0)
        clean_s += int(np.count_nonzero((judged == Quality.GOOD).mean(axis=1) >= 0.5))
    channels = []
    for name, row in zip(short_names(recording.labels), counts.tolist(), strict=True):
        commonest = max(_FAULTS, key=row.__getitem__)
        advice = remedy(commonest, name) if row[commonest] else None
        channels.append(ChannelQuality(name, row[Quality.GOOD] / max(sum(row), 1), advice))
    return RecordingQuality(channels, clean_s, recording.span_s - fitted_s)


def _fitted_s(recording: Recording) -> int:
    """A visit opens with the fitting of the headset, which says nothing of the recording that follows."""
    if not any(mark.text == CONTACT_CHECK for mark in recording.annotations):
        return 0
    return next((int(start_s) for start_s, _, closed in eye_marks(recording) if closed), 0)
