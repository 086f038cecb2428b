"""Sets thresholds by how many shams they let through, alike for small and large montages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ictalog.arrays import Floats, Ints
from ictalog.detection.background import BackgroundOffsets
from ictalog.detection.pooling import shifted
from ictalog.errors import IctalogError
from ictalog_training.scenes.compose import Kind
from ictalog_training.scenes.examples import Example

SHAM_SHARES = {"low": 0.04, "normal": 0.11, "high": 0.2}
# Chosen for the network, a little short of where false alarms begin to rise on recordings from homes.
BACKGROUND_OFFSETS = BackgroundOffsets(poor_contact=2.0, weak_slow_waves=1.25)
# Derivations of one sensor, a Muse, a Cyton, and an Emotiv or a cap.
_USUAL_COUNTS = np.array([1, 6, 10, 17])
_LEAST_SHAMS = 60
# One derivation alone often takes movement for a seizure, which shams do not show. So it must be surer.
_ALONE_LOG_ODDS = -0.3
# The mean of the highest quarter is far steadier than a high quantile.
_TAIL = 0.25


@dataclass(frozen=True)
class Calibration:
    thresholds: dict[str, float]
    offsets: list[tuple[int, float]]
    caught: dict[str, float]
    """The share of real seizures that reach each threshold."""


def calibrate(
    examples: Sequence[Example], peaks: Floats, any_montage: bool, sham_shares: Mapping[str, float] = SHAM_SHARES
) -> Calibration:
    """`peaks` is each example's highest score after its onset."""
    kinds = np.array([example.kind for example in examples])
    counts = np.array([np.median(example.usable.sum(axis=1)) for example in examples])
    shams = kinds == Kind.SHAM
    if not shams.any():
        raise IctalogError("There are too few scenes to set thresholds on. Raise --scenes.")
    # On a headset a change of background is what misleads, so there those shams set the bar.
    sudden = shams & np.array([example.sudden for example in examples])
    shams = sudden if any_montage and sudden.sum() >= _LEAST_SHAMS else shams
    offsets = _offsets(peaks[shams], counts[shams])
    evened = shifted(peaks, counts, offsets)
    thresholds = {
        name: round(float(np.clip(np.quantile(evened[shams], 1 - share), 0.5, 0.995)), 4)
        for name, share in sham_shares.items()
    }
    if any_montage and len(offsets) > 1:
        offsets = [(count, round(offset + _ALONE_LOG_ODDS * (count == 1), 2)) for count, offset in offsets]
    peaks = shifted(peaks, counts, offsets)
    caught = {name: float(np.mean(peaks[kinds == Kind.SEIZURE] >= level)) for name, level in thresholds.items()}
    return Calibration(thresholds, offsets, caught)


def _offsets(peaks: Floats, counts: Ints) -> list[tuple[int, float]]:
    clipped = np.clip(peaks, 1e-4, 1 - 1e-4)
    log_odds = np.log(clipped / (1 - clipped))
    nearest = _USUAL_COUNTS[np.abs(np.log(np.maximum(counts, 1)[:, None] / _USUAL_COUNTS)).argmin(axis=1)]

    def tail(values: Floats) -> float:
        return float(values[values >= np.quantile(values, 1 - _TAIL)].mean())

    groups = {int(count): log_odds[nearest == count] for count in _USUAL_COUNTS}
    known = [(count, round(tail(log_odds) - tail(own), 2)) for count, own in groups.items() if len(own) >= _LEAST_SHAMS]
    return known or [(1, 0.0)]
