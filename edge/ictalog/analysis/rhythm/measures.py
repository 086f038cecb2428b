"""What is graded: the paper's seven values, and the amplitude of one whole side against the other."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ictalog.analysis.rhythm.channel import ChannelRhythm
from ictalog.analysis.rhythm.sites import mirror_pairs
from ictalog.analysis.rhythm.spectrum import CLEAR_PROMINENCE, FIRM_PROMINENCE, FREQUENCY_HZ

_FEWEST_PAIRS = 3
_BAND_REACH_HZ = 1.5


def measure(channels: Mapping[str, ChannelRhythm], graded: Sequence[str]) -> dict[str, float]:
    """One that cannot be told is absent. `back_balance` and `side_balance` are the log of right over left."""
    sides = [channels[label] for label in graded]
    if not sides:
        return {}
    firm = [side for side in sides if side.prominence >= FIRM_PROMINENCE]
    values = {
        "existence": max(side.prominence for side in sides),
        "organisation": sum(side.organisation for side in sides) / len(sides),
    }
    if values["existence"] >= CLEAR_PROMINENCE:
        values["amplitude"] = max(side.alpha_uv for side in sides)
    if firm:
        values["frequency"] = min(side.alpha_hz for side in firm)
    if len(firm) == 2:
        values["frequency_asymmetry"] = abs(firm[0].alpha_hz - firm[1].alpha_hz)
    if firm and len(sides) == 2:
        left, right = sides
        peaks_hz = firm[0].alpha_hz, firm[-1].alpha_hz
        values["organisation_asymmetry"] = abs(left.organisation - right.organisation)
        values["back_balance"] = _balance(left, right, peaks_hz)
        pairs = mirror_pairs(list(channels), whole_head=True)
        if len(pairs) >= _FEWEST_PAIRS:
            values["side_balance"] = float(np.median([_balance(channels[a], channels[b], peaks_hz) for a, b in pairs]))
    return values


def _balance(left: ChannelRhythm, right: ChannelRhythm, peaks_hz: tuple[float, float]) -> float:
    """From the measured spectra, since the fitted amplitude is erratic on a channel with a faint peak."""
    left_power, right_power = (
        side.power[np.abs(FREQUENCY_HZ - peak_hz) <= _BAND_REACH_HZ].mean()
        for side, peak_hz in zip((left, right), peaks_hz, strict=True)
    )
    return math.log(right_power / left_power) / 2
