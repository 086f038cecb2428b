"""What one window of one derivation looks like in time: how sharp, how even, how regular its spikes."""

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ
from ictalog.conditioning.history import History
from ictalog.detection.features.spectral import TINY, WINDOW_S
from ictalog.detection.features.sums import total, weighted_sums
from ictalog.detection.windows import Windower

_SHAPES = ("skew", "kurtosis", "evenness", "quietest_part", "fluctuation", "growth")
NAMES = (
    "line_length",
    *(f"{series}_{shape}" for shape in _SHAPES for series in ("wave", "slope")),
    "spike_train_depth",
    "spike_train_regularity",
)
_ENVELOPE_HZ = RATE_HZ // 4
_HALF_MEAN = np.full(RATE_HZ // 2, 2 / RATE_HZ, np.float32)


def _envelope_waves() -> Floats:
    time_s = np.arange(WINDOW_S * _ENVELOPE_HZ) / _ENVELOPE_HZ
    angle = 2 * np.pi * np.arange(1.25, 7.1, 0.25)[:, None] * time_s
    taper = np.minimum(1, 1.6 * np.hanning(len(time_s)))
    return np.asarray(np.vstack([np.cos(angle), np.sin(angle)]) * taper / taper.sum(), np.float32)


_WAVES = _envelope_waves()


class WaveformStream:
    """Each second's sums are taken once, and shared by the windows that hold it."""

    def __init__(self) -> None:
        self._halves = History(WINDOW_S - 1)
        self._envelope = Windower(WINDOW_S)

    def push(self, uv: Floats) -> Floats:
        """(seconds, derivations, RATE_HZ) to (features, seconds, derivations)."""
        uv = np.ascontiguousarray(uv)
        slope = np.empty_like(uv)
        np.subtract(uv.ravel()[1:], uv.ravel()[:-1], out=slope.ravel()[1:])
        slope[..., 0] = slope[..., 1]
        length = np.abs(slope)
        (power, cube, fourth), (slope_power, slope_cube, slope_fourth) = _moments(uv), _moments(slope)
        moments = np.array([power, slope_power, _half_means(length), cube, slope_cube, fourth, slope_fourth])
        joined = self._halves.push(moments.reshape(-1, *uv.shape[:2], 2).transpose(3, 0, 1, 2))
        # (half seconds, moments, seconds, derivations)
        halves = np.concatenate([joined[:, :, lag : lag + len(uv)] for lag in range(WINDOW_S)])
        mean = total(halves) / len(halves)
        variance = mean[:2] + TINY
        levels = np.log(halves[:, :2] + TINY)
        log_variance = np.log(variance)
        level = total(levels) / len(levels)
        columns = [
            np.log(mean[2:3] + TINY),
            np.abs(mean[3:5]) / (variance * np.sqrt(variance)),
            np.log(mean[5:] / np.square(variance) + 1),
            level - log_variance,
            levels.min(axis=0) - log_variance,
            total(np.abs(levels - level)) / len(levels),
            ((levels[-1] + levels[-2]) / 2 - level).clip(-3, 3),
            self._modulation(length, mean[2] + TINY),
        ]
        return np.concatenate(columns)

    def _modulation(self, length: Floats, mean_length: Floats) -> Floats:
        """A train of spikes makes the line length itself rhythmic."""
        pairs = length.ravel()[::2] + length.ravel()[1::2]
        envelope = ((pairs[::2] + pairs[1::2]) / 4).reshape(*length.shape[:2], _ENVELOPE_HZ)
        parts = np.square(weighted_sums(_WAVES, np.ascontiguousarray(self._envelope.push(envelope))))
        power = parts[: len(_WAVES) // 2] + parts[len(_WAVES) // 2 :]
        peak = power.max(axis=0)
        return np.array([np.sqrt(peak) / mean_length, peak / (total(power) + TINY)])


def _half_means(values: Floats) -> Floats:
    return values.reshape(len(values), -1, len(_HALF_MEAN)) @ _HALF_MEAN


def _moments(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The second, third and fourth, for each half second."""
    squares = np.square(values)
    return _half_means(squares), _half_means(squares * values), _half_means(np.square(squares))
