"""Raises the score on two kinds of background that make a seizure look fainter than it is."""

from typing import NamedTuple

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.detection.features.spectral import FINE_HZ
from ictalog.detection.features.sums import total

KEY = "background_offsets"
_DELTA = FINE_HZ < 2
_THETA = (FINE_HZ >= 3) & (FINE_HZ < 8)
_FAST = FINE_HZ >= 20
# Each pair is where a sign begins to count and where it counts in full, in the baseline's logarithms.
_HUM, _HISS = (0.3, 0.7), (0.7, 1.7)
_THETA_OVER_DELTA, _LOUD_THETA = (0.3, 0.8), (1.0, 1.5)


class BackgroundOffsets(NamedTuple):
    """The most log odds that each kind of background adds."""

    poor_contact: float
    """Several derivations, which steadily hum and hiss."""
    weak_slow_waves: float
    """A single channel with much theta and little delta, as from an amplifier that cuts slow waves."""

    def log_odds(self, usual_hum: Floats, usual_fine: Floats, usable: Bools) -> Floats:
        """For each second. It depends on the baseline alone, so a passing artefact gains nothing by its own noise."""
        count = usable.sum(axis=1)

        def mean(values: Floats) -> Floats:
            return np.asarray(total((values * usable).T) / np.maximum(count, 1))

        def level(band: Bools) -> Floats:
            return mean(total(usual_fine[band]) / int(band.sum()))

        humming = _share(mean(usual_hum), _HUM)
        if usable.shape[1] > 1:
            if not humming.any():
                return humming
            # What is left when all other electrodes have failed is too easily misled.
            return np.asarray(self.poor_contact * humming * _share(level(_FAST), _HISS) * (count > 1))
        theta = level(_THETA)
        weak = _share(theta - level(_DELTA), _THETA_OVER_DELTA) * _share(theta, _LOUD_THETA)
        # A lone electrode that hums is insecure, and its movement is what raises false alarms.
        return np.asarray(self.weak_slow_waves * weak * (1 - humming))


def _share(values: Floats, span: tuple[float, float]) -> Floats:
    return np.asarray(np.interp(values, span, (0, 1)))
