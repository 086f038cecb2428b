"""One channel's fit."""

from dataclasses import dataclass, field

from ictalog.analysis.rhythm.markov import Band, fit_bands, organisation
from ictalog.analysis.rhythm.spectrum import dominant_peak
from ictalog.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class ChannelRhythm:
    """The fitted model. Its alpha band follows the dominant rhythm, even one slower than 8 Hz."""

    alpha_hz: float
    alpha_uv: float
    gamma: float
    organisation: float
    prominence: float
    """How many times the rhythm's peak stands above the spectrum beside it. Under 2, `alpha_hz` means little."""
    bands: dict[str, Band]
    power: Floats = field(repr=False)
    """The measured spectrum in µV²/Hz, from 0.75 to 30 Hz in steps of 0.25, less any line of interference."""


def fit_channel(power: Floats) -> ChannelRhythm:
    peak = dominant_peak(power)
    bands = fit_bands(power, peak.frequency_hz)
    return ChannelRhythm(
        alpha_hz=round(bands["alpha"].frequency_hz, 2),
        alpha_uv=round(bands["alpha"].amplitude_uv, 2),
        gamma=round(bands["alpha"].gamma, 4),
        organisation=round(organisation(bands), 2),
        prominence=round(peak.prominence, 2),
        bands=bands,
        power=power,
    )
