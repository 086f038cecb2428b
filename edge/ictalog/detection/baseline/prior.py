"""What is usual for a derivation of which nothing is known yet.

The values are medians over seizure-free EEG, averaged over seven data sets of hospitals and headsets.
"""

import numpy as np

from ictalog.detection.features.spectral import FINE_HZ

_LOG_POWER, _HUM = 5.8, 0.3
_LOG_FINE = np.interp(FINE_HZ, (1.25, 6, 9, 13, 24), (2.0, 2.1, 2.35, 1.85, 1.45))
PRIOR = np.array([_LOG_POWER, _HUM, *_LOG_FINE], np.float32)
