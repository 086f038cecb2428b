"""Chooses the stretch in which the dominant rhythm shows best."""

import math
from dataclasses import replace

import numpy as np

from ictalog.analysis.rhythm.sites import posterior_rows
from ictalog.analysis.signal import Excerpt, best_start_s, conditioned, stretch
from ictalog.arrays import Bools, Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.quality import Quality
from ictalog.recordings.recording import Recording

EYES_CLOSED, EYES_OPEN = "Eyes closed", "Eyes open"
STRETCH_S = 50
# Spells with eyes closed are joined across the time between them, up to this much in all.
_LONGEST_JOINED_S = 600
# A child's or a slowed rhythm lies at 5 to 7 Hz, but so does drowsiness, which must lose to any alpha.
_SLOW_WEIGHT = 0.3
# The judge lets a seizure pass as brain, but it is no resting rhythm.
_LARGEST_AT_REST_UV = 250.0
_TAPER = np.hanning(RATE_HZ + 1)[:-1].astype(np.float32)


def eye_marks(recording: Recording) -> list[tuple[float, float, bool]]:
    """The start and end of each marked spell, and whether the eyes were closed. One without a length lasts until
    the next."""
    states = {EYES_CLOSED.casefold(): True, EYES_OPEN.casefold(): False}
    marks = sorted(
        (mark.onset_s, mark.duration_s or math.inf, states[text])
        for mark in recording.annotations
        if (text := " ".join(mark.text.casefold().split())) in states
    )
    following_s = [*(onset_s for onset_s, *_ in marks[1:]), recording.span_s]
    return [
        (onset_s, min(onset_s + duration_s, next_s), closed)
        for (onset_s, duration_s, closed), next_s in zip(marks, following_s, strict=False)
    ]


def resting_stretch(recording: Recording, start_s: float | None) -> Excerpt:
    """The 50 s from `start_s`, or the best 50 s. Where the eyes are marked, only time with them closed is good."""
    duration_s = STRETCH_S
    if start_s is None:
        merit = _merit(recording)
        seconds = np.flatnonzero(_may_be_closed(recording, np.arange(len(merit)) + 0.5))
        chosen = seconds[int(best_start_s(merit[seconds], STRETCH_S)) :][:STRETCH_S]
        start_s = float(chosen[0]) if len(chosen) else 0.0
        if len(chosen) and eye_marks(recording):
            duration_s = min(int(chosen[-1] - chosen[0]) + 1, _LONGEST_JOINED_S)
    eeg = stretch(recording, start_s, duration_s)
    return replace(eeg, good=eeg.good & _may_be_closed(recording, eeg.start_s + np.arange(eeg.uv.shape[1]) / RATE_HZ))


def _may_be_closed(recording: Recording, times_s: Floats) -> Bools:
    marks = eye_marks(recording)
    allowed = np.full(len(times_s), not marks)
    for start_s, end_s, closed in marks:
        allowed[(times_s >= start_s) & (times_s < end_s)] = closed
    return allowed


def _merit(recording: Recording) -> Floats:
    """Good seconds count most; among them, those whose posterior power is at 8 to 13 Hz, as with eyes closed."""
    rows = posterior_rows(recording.labels) or list(range(len(recording.labels)))
    merits = [np.zeros(0)]
    for seconds in conditioned(recording):
        power = np.abs(np.fft.rfft(seconds.uv[:, rows] * _TAPER)) ** 2  # One bin is 1 Hz.
        rhythmic = power[..., 8:14].sum(axis=-1) + _SLOW_WEIGHT * power[..., 5:8].sum(axis=-1)
        share = rhythmic / np.maximum(power[..., 1:31].sum(axis=-1), 1e-6)
        at_rest = np.abs(seconds.uv[:, rows]).max(axis=-1) < _LARGEST_AT_REST_UV
        merits.append(((seconds.quality[:, rows] == Quality.GOOD) * (0.5 + at_rest * (0.5 + share))).mean(axis=1))
    return np.concatenate(merits)
