"""Four sine waves whose amplitudes wander as Markov processes, fitted to a power spectrum."""

import math
from dataclasses import dataclass

import numpy as np

from ictalog.analysis.rhythm.spectrum import FREQUENCY_HZ, SEGMENT, TAPER
from ictalog.arrays import Floats
from ictalog.conditioning.filters import RATE_HZ

BANDS = ("delta", "theta", "alpha", "beta")
_LAGS = np.arange(SEGMENT)
_TAPER_OVERLAP = np.correlate(TAPER, TAPER, "full")[SEGMENT - 1 :] / np.sum(TAPER**2)
# Turns an autocovariance into what Welch's estimate shows of it. Without the taper's blur a steady rhythm's
# gamma would come out too low.
_TO_SPECTRUM = (
    np.cos(2 * np.pi * _LAGS[:, None] * FREQUENCY_HZ / RATE_HZ)
    * (_TAPER_OVERLAP * np.where(_LAGS, 4, 2) / RATE_HZ)[:, None]
)
_LOWEST_GAMMA = (0.7, 0.7, 0.8, 0.5)
_HIGHEST_GAMMA = 0.998
_MOST_STEPS = 60


@dataclass(frozen=True, kw_only=True)
class Band:
    """a(n) sin(2 pi m n dt) with a(n + 1) = gamma a(n) + noise, at 100 Hz. The amplitude is the deviation of a."""

    frequency_hz: float
    gamma: float
    amplitude_uv: float

    @property
    def power(self) -> float:
        return self.amplitude_uv**2 / 4

    def spectrum(self) -> Floats:
        """What Welch's estimate is expected to show of this band."""
        wave = self.gamma**_LAGS * np.cos(2 * np.pi * self.frequency_hz * _LAGS / RATE_HZ)
        return np.asarray(self.amplitude_uv**2 / 2 * wave @ _TO_SPECTRUM)


def organisation(bands: dict[str, Band]) -> float:
    """The paper's equation 2. Higher is less well organised."""
    alpha = bands["alpha"]
    slow_share = (bands["delta"].power + bands["theta"].power) / sum(band.power for band in bands.values())
    return 0.0531 + 1.77 * math.sqrt(1 - alpha.gamma**2) - 0.0261 * alpha.amplitude_uv + 2.73 * slow_share


def fit_bands(power: Floats, peak_hz: float) -> dict[str, Band]:
    """Least squares on the root of the spectrum, by Levenberg and Marquardt, with alpha held near `peak_hz`."""
    theta_top = min(8.0, peak_hz - 1.5)
    theta_bottom = min(4.0, theta_top - 0.5)
    low_hz = np.array([0.5, theta_bottom, peak_hz - 1, max(13.0, peak_hz + 2)])
    high_hz = np.array([theta_bottom, theta_top, peak_hz + 1, 30.0])
    # Rows: frequency, log(1 - gamma), log amplitude.
    lowest = np.array([low_hz, [math.log(1 - _HIGHEST_GAMMA)] * 4, [math.log(0.01)] * 4]).ravel()
    highest = np.array([high_hz, np.log(1 - np.array(_LOWEST_GAMMA)), [math.log(1e4)] * 4]).ravel()
    now = _first_guess(power, low_hz, high_hz).clip(lowest, highest)
    target = np.sqrt(power)
    damping = 1.0
    root, slopes = _root_spectrum(now)
    for _ in range(_MOST_STEPS):
        error = np.sum((target - root) ** 2)
        pull = slopes @ (target - root)
        free = ~((now <= lowest) & (pull < 0) | (now >= highest) & (pull > 0))
        curvature = slopes[free] @ slopes[free].T
        tried = now.copy()
        tried[free] += np.linalg.solve(curvature + damping * error * np.eye(free.sum()), pull[free]).clip(-1, 1)
        tried = tried.clip(lowest, highest)
        tried_root, tried_slopes = _root_spectrum(tried)
        gain = error - np.sum((target - tried_root) ** 2)
        if gain > 0:
            now = tried
            root = tried_root
            slopes = tried_slopes
        if 0 < gain < 1e-6 * error:
            break
        damping *= 0.4 if gain > 0 else 5
    return {
        name: Band(frequency_hz=hz, gamma=1 - math.exp(log_decay), amplitude_uv=math.exp(log_uv))
        for name, (hz, log_decay, log_uv) in zip(BANDS, now.reshape(3, -1).T.tolist(), strict=True)
    }


def _first_guess(power: Floats, low_hz: Floats, high_hz: Floats) -> Floats:
    inside = (low_hz[:, None] <= FREQUENCY_HZ) & (high_hz[:, None] >= FREQUENCY_HZ)
    centre_hz = FREQUENCY_HZ[np.argmax(inside * power * FREQUENCY_HZ, axis=1)]
    amplitude_uv = np.sqrt(2 * (inside @ power) * RATE_HZ / SEGMENT)
    return np.concatenate([centre_hz, np.log([0.07, 0.08, 0.04, 0.2]), np.log(amplitude_uv + 0.01)])


def _root_spectrum(parameters: Floats) -> tuple[Floats, Floats]:
    """The root of the model's spectrum, and its slope along each parameter."""
    hz, log_decay, log_uv = parameters.reshape(3, -1, 1)
    gamma = 1 - np.exp(log_decay)
    turn = 2 * np.pi * _LAGS / RATE_HZ
    envelope = np.exp(2 * log_uv) / 2 * gamma**_LAGS
    wave = envelope * np.cos(turn * hz)
    slopes = np.vstack([-envelope * turn * np.sin(turn * hz), wave * _LAGS * (gamma - 1) / gamma, 2 * wave])
    slopes = slopes @ _TO_SPECTRUM
    root = np.sqrt(slopes[-len(BANDS) :].sum(axis=0) / 2)
    return root, slopes / (2 * root)
