"""Causal filters of finite memory, as matrices that turn a stretch of input into one second of output.

Every second goes through matrix products of fixed shapes, so the result is the same to the last bit however
the input was cut into blocks. Finite memory means that nothing can taint the output for long.
"""

import math
from functools import cache, lru_cache

import numpy as np

from ictalog.arrays import Floats, stretches

RATE_HZ = 100
MAINS_HZ = (50, 60)
# The low-pass is flat to 36 Hz and about 85 dB down from 48 Hz, which removes both kinds of mains hum.
LOW_PASS_S = 0.5
LOW_PASS_HZ = 42
DELAY_S = LOW_PASS_S / 2
_KAISER_BETA = 8.6
HIGH_PASS_HZ = 0.7
HIGH_PASS_MEMORY_S = 2
# A quarter of a second at a time spends less on the matrix's zeros than a whole one.
_QUARTER = RATE_HZ // 4
_SUMS_A_QUARTER = 3
PHASES = 16
# Each output depends on a third of its frame. Taking this many at a time skips most of the zeros.
_RESAMPLED_TOGETHER = 16
# numpy's Bessel function takes many times the memory of its input.
_TAPERED_TOGETHER = 20


def frame_length(rate_hz: float) -> int:
    """How many input samples one second of output depends on."""
    return math.ceil(rate_hz * (1 + LOW_PASS_S)) + 1


def resampling_matrix(rate_hz: float, phase: int) -> Floats:
    """Low-pass and resample a frame that ends `phase / PHASES` of a sample after its second does."""
    length = frame_length(rate_hz)
    input_s = 1 + (np.arange(length) - length + phase / PHASES) / rate_hz
    matrix = np.empty((length, RATE_HZ), np.float32)
    for first in range(0, RATE_HZ, _TAPERED_TOGETHER):
        outputs = np.arange(first, first + _TAPERED_TOGETHER)
        matrix[:, outputs] = _low_pass_columns(outputs / RATE_HZ - DELAY_S - input_s[:, None])
    return matrix


def _low_pass_columns(offset_s: Floats) -> Floats:
    inside = np.abs(offset_s) < DELAY_S
    near_s = offset_s[inside]
    kernel = np.zeros_like(offset_s)
    taper = np.i0(_KAISER_BETA * np.sqrt(1 - (near_s / DELAY_S) ** 2)) - 1
    kernel[inside] = np.sinc(2 * LOW_PASS_HZ * near_s) * taper
    return np.asarray(kernel / kernel.sum(axis=0))


@lru_cache(maxsize=4 * PHASES)
def _resampling_blocks(rate_hz: float, phase: int) -> list[tuple[slice, slice, Floats]]:
    matrix = resampling_matrix(rate_hz, phase)
    blocks = []
    for first in range(0, matrix.shape[1], _RESAMPLED_TOGETHER):
        columns = slice(first, first + _RESAMPLED_TOGETHER)
        used = np.flatnonzero(matrix[:, columns].any(axis=1))
        rows = slice(used[0], used[-1] + 1)
        blocks.append((rows, columns, matrix[rows, columns].copy()))
    return blocks


def resample(frames: Floats, rate_hz: float, phase: int) -> Floats:
    """Frames times `resampling_matrix`."""
    product = np.empty((*frames.shape[:-1], RATE_HZ), np.float32)
    for rows, columns, block in _resampling_blocks(rate_hz, phase):
        np.matmul(frames[..., rows], block, out=product[..., columns])
    return product


def mains_waves(time_s: Floats) -> Floats:
    """A cosine and a sine column for each mains frequency."""
    angle = 2 * np.pi * time_s[:, None] * MAINS_HZ
    return np.hstack([np.cos(angle), np.sin(angle)])


@cache
def high_pass_matrix() -> Floats:
    """A second-order Butterworth high-pass that takes sample-to-sample steps instead of samples.

    Working on steps lets the jump at the edge of a gap be removed by zeroing it.
    """
    memory = HIGH_PASS_MEMORY_S * RATE_HZ
    angle = 2 * np.pi * HIGH_PASS_HZ / math.sqrt(2) * (np.arange(memory) + 0.5) / RATE_HZ
    step_response = np.exp(-angle) * (np.cos(angle) - np.sin(angle))
    step_response -= step_response.mean()  # A steady drift then leaves nothing.
    lag = memory + np.arange(_QUARTER) - np.arange(memory + _QUARTER)[:, None]
    return np.where((lag >= 0) & (lag < memory), step_response[lag % memory], 0).astype(np.float32)


@cache
def _shortened_high_pass() -> tuple[Floats, Floats]:
    """Between its two ends the response is two damped waves and a level, so three sums stand for each quarter there."""
    oldest, *between, newest = high_pass_matrix().astype(float).reshape(-1, _QUARTER, _QUARTER)
    basis = np.linalg.svd(np.hstack(between), full_matrices=False).U[:, :_SUMS_A_QUARTER]
    matrix = np.vstack([oldest, *(basis.T @ block for block in between), newest])
    return basis.astype(np.float32), matrix.astype(np.float32)


def high_pass(steps: Floats) -> Floats:
    """(channels, HIGH_PASS_MEMORY_S and then more seconds, RATE_HZ) of steps to (seconds, channels, RATE_HZ)."""
    basis, matrix = _shortened_high_pass()
    channel_count = len(steps)
    count = steps.shape[1] - HIGH_PASS_MEMORY_S
    quarters = np.ascontiguousarray(steps.swapaxes(0, 1)).reshape(steps.shape[1], -1, _QUARTER)
    sums = (quarters @ basis).reshape(len(quarters), channel_count, -1).swapaxes(0, 1)
    series = np.ascontiguousarray(sums).reshape(channel_count, -1)
    width = len(matrix) - 2 * _QUARTER
    between = stretches(series, width, _SUMS_A_QUARTER, start=_SUMS_A_QUARTER)[:-1]
    between = between.reshape(count, -1, channel_count, width).swapaxes(1, 2).reshape(count, -1, width)
    rows = np.concatenate([quarters[:count], between, quarters[HIGH_PASS_MEMORY_S:]], axis=-1)
    return (rows @ matrix).reshape(count, channel_count, RATE_HZ)
