"""The one judge of the signal. It sees each second's raw samples, at their own rate, beside the low-passed ones."""

from enum import IntEnum

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.mains import measure_lines
from ictalog.conditioning.quality import Quality, readable

FLAT_BELOW_UV = 0.75
# Fewer electrodes are also scored against the reference, where what they share still shows.
_FEWEST_BRIDGED = 4
NOISY_ABOVE_UV = 2000.0
# A large seizure can clip a narrow amplifier now and then, so only heavy clipping rules a second out.
RAILED_FRACTION = 0.5
RAILED_BY_HUM_FRACTION = 0.15
CLIPPED_FRACTION = 0.03
_FEWEST_CLIPPED = 5
# An overloaded amplifier swings from rail to rail, and may wobble there by this share of the way.
_NEAR_RAIL, _LEAST_AT_EACH_RAIL = 0.03, 0.2
# Hum is filtered out, so it matters only when there is next to no EEG under it.
HUM_RATIO = 60.0
HUM_RATIO_WHEN_FAINT = 10.0
FAINT_BELOW_UV = 3.5
LOOSE_ABOVE_UV = 60.0
# A second that spans less holds no artefact worth the name, and its equal samples are only coarse steps.
_ARTEFACT_SPAN_UV = 150.0
_POP_ABOVE_UV = 100.0
# The share of a second's squared steps that its largest one has, in a jump and in a crackle.
_JUMP_SHARE, _CRACKLE_SHARE = 0.6, 0.12
_CRACKLE_CORRELATION = -0.4
_POP_TEST_HZ = 200
_MOVEMENT_ABOVE_UV = 170.0
# Seizures as large as movement are sharper: they change faster than a wave of this frequency does.
_MOVEMENT_BELOW_HZ = 3.0
_RINGING_ABOVE_UV = 100.0
_RINGING_S = 5
_RAIL_TEST_SAMPLES = 64
# A level and a ramp, each of length 1.
_TRENDS = np.array([row / np.linalg.norm(row) for row in (np.ones(RATE_HZ), np.linspace(-1, 1, RATE_HZ))], np.float32)
_KNOCKS = (Quality.GAP, Quality.FLAT, Quality.RAILED, Quality.NOISY, Quality.CLIPPED, Quality.POP)
_IS_KNOCK = np.array([quality in _KNOCKS for quality in Quality])


class Measure(IntEnum):
    """What the judge measured, for those who need more than its answer."""

    SIZE_UV = 0
    """The RMS below the low-pass."""
    HUM_UV = 1
    MUSCLE_UV = 2
    CLIPPED_FRACTION = 3


class Judge:
    def __init__(self, channel_count: int, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._was_bad = np.ones((1, channel_count), bool)
        self._since_knock_s = _RINGING_S

    def push(self, raw_uv: Floats, resampled_uv: Floats, gap: Bools) -> tuple[Ints, Floats]:
        """Take (seconds, channels, samples). Give each second's Quality, and its Measures along a last axis."""
        detrended = resampled_uv - resampled_uv @ _TRENDS.T @ _TRENDS
        size_uv = np.sqrt(np.vecdot(detrended, detrended) / RATE_HZ)
        hum_uv, harmonics_uv, muscle_uv = measure_lines(raw_uv, self._rate_hz)
        span_uv, at_rail = _span_and_share_at_ends(raw_uv)
        large = span_uv > _ARTEFACT_SPAN_UV

        quality, clipped = np.zeros(gap.shape, np.uint8), np.zeros(gap.shape, np.float32)
        if large.any():
            quality[large], clipped[large] = _artefacts(raw_uv[large], resampled_uv[large])
        hum_limit = np.where(size_uv < FAINT_BELOW_UV, HUM_RATIO_WHEN_FAINT, HUM_RATIO)
        hum_limit[at_rail > RAILED_BY_HUM_FRACTION] = 2
        stuck = span_uv == 0
        quality[~(size_uv <= NOISY_ABOVE_UV)] = Quality.NOISY
        quality[harmonics_uv > LOOSE_ABOVE_UV] = Quality.LOOSE
        quality[at_rail > RAILED_FRACTION] = Quality.RAILED
        quality[(size_uv < FLAT_BELOW_UV) | stuck] = Quality.FLAT
        quality[(hum_uv > hum_limit * np.maximum(size_uv, FLAT_BELOW_UV)) & ~stuck] = Quality.HUM
        quality[_are_bridged(detrended, size_uv)[:, None] & readable(quality)] = Quality.FLAT
        quality[gap] = Quality.GAP
        self._mark_aftermath(quality, size_uv)
        return quality, np.array([size_uv, hum_uv, muscle_uv, clipped], np.float32).transpose(1, 2, 0)

    def _mark_aftermath(self, quality: Ints, size_uv: Floats) -> None:
        if self._since_knock_s >= _RINGING_S and not quality.any() and not self._was_bad.any():
            return
        knocked = 2 * _IS_KNOCK.take(quality).sum(axis=1) > quality.shape[1]
        rows = np.arange(len(quality))
        since_knock_s = rows - np.maximum.accumulate(np.where(knocked, rows, -1 - self._since_knock_s))
        self._since_knock_s = int(since_knock_s[-1])
        swinging = (size_uv > _RINGING_ABOVE_UV) & ((quality == Quality.GOOD) | (quality == Quality.MOVEMENT))
        quality[swinging & (since_knock_s <= _RINGING_S)[:, None]] = Quality.RINGING

        # The jump out of a bad stretch spills into the next second, which is therefore left to settle.
        # NOISY is judged after the low-pass, so it has no such spill.
        bad = np.concatenate([self._was_bad, ~readable(quality) & (quality != Quality.NOISY)])
        quality[bad[:-1] & ~bad[1:]] = Quality.SETTLING
        self._was_bad = bad[-1:]


def _are_bridged(uv: Floats, size_uv: Floats) -> Bools:
    """The seconds in which every channel is the same, as under a film of sweat. Their differences are flat."""
    bridged = np.zeros(len(uv), bool)
    if uv.shape[1] >= _FEWEST_BRIDGED and (alike := np.ptp(size_uv, axis=1) < FLAT_BELOW_UV).any():
        bridged[alike] = (uv[alike] - uv[alike, :1]).std(axis=2).max(axis=1) < FLAT_BELOW_UV
    return bridged


def _span_and_share_at_ends(raw_uv: Floats) -> tuple[Floats, Floats]:
    """Samples pile up at an amplifier's limits, so those need not be known for each headset."""
    # An odd stride cannot lock on to the peaks of the hum.
    some = np.ascontiguousarray(raw_uv[..., :: raw_uv.shape[-1] // _RAIL_TEST_SAMPLES | 1].transpose(2, 0, 1))
    top = some.max(axis=0)
    bottom = some.min(axis=0)
    return top - bottom, ((some == top) | (some == bottom)).sum(axis=0, dtype=np.uint8) / len(some)


def _artefacts(raw_uv: Floats, resampled_uv: Floats) -> tuple[Ints, Floats]:
    """The Quality and the clipped fraction of seconds shaped (seconds, samples)."""
    top = raw_uv.max(axis=1, keepdims=True)
    bottom = raw_uv.min(axis=1, keepdims=True)
    at_ends = ((raw_uv == top) | (raw_uv == bottom)).sum(axis=1)
    clipped = at_ends * (at_ends >= _FEWEST_CLIPPED) / raw_uv.shape[1]
    quality = np.zeros(len(raw_uv), np.uint8)
    quality[_is_movement(resampled_uv)] = Quality.MOVEMENT
    quality[_is_pop(raw_uv)] = Quality.POP
    if clipped.any():
        margin = _NEAR_RAIL * (top - bottom)
        high, low = (raw_uv > top - margin).mean(axis=1), (raw_uv < bottom + margin).mean(axis=1)
        swinging = (np.minimum(high, low) > _LEAST_AT_EACH_RAIL) & (high + low > RAILED_FRACTION)
        quality[clipped > CLIPPED_FRACTION] = Quality.CLIPPED
        quality[swinging & (clipped > 0)] = Quality.RAILED
    return quality, clipped


def _is_movement(uv: Floats) -> Bools:
    centred = uv - uv.sum(axis=1, keepdims=True) / RATE_HZ
    steps = uv[:, 1:] - uv[:, :-1]
    energy = np.vecdot(centred, centred)
    slow = np.vecdot(steps, steps) < energy * (2 * np.pi * _MOVEMENT_BELOW_HZ / RATE_HZ) ** 2
    return np.asarray(slow & (energy > RATE_HZ * _MOVEMENT_ABOVE_UV**2))


def _is_pop(raw_uv: Floats) -> Bools:
    """A jump within one sample, or a crackle that turns at every sample. The brain's spikes take longer."""
    some = raw_uv[:, :: max(1, raw_uv.shape[1] // _POP_TEST_HZ)]
    steps = some[:, 1:] - some[:, :-1]
    energy = np.vecdot(steps, steps)
    largest = np.square(steps).max(axis=1)
    turning = np.vecdot(steps[:, 1:], steps[:, :-1]) < _CRACKLE_CORRELATION * energy
    return np.asarray(
        (largest > _POP_ABOVE_UV**2) & (largest > np.where(turning, _CRACKLE_SHARE, _JUMP_SHARE) * energy)
    )
