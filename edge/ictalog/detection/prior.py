"""What is usual for a derivation of which nothing is known yet.

Each value is the median over seizure-free EEG, averaged over seven data sets of hospitals and headsets.
"""

import numpy as np

from ictalog.detection.spectral import FINE_HZ

# In the order of spectral.NAMES, then of waveform.NAMES.
_SPECTRAL = (5.8, 2.6, 2.4, 1.9, 1.8, 1.3, 1.0, 1.2, 1.1, 0.9, 0.9, 0.8, 0.6, 0.2, -0.3, 0.1, -3.1, 1.8, 0.5)
_WAVEFORM = (2.0, 0.3, 0.2, 1.6, 1.6, -0.2, -0.1, -1.2, -0.7, 0.5, 0.3, 0.0, 0.0, 0.1, 0.1)
_FINE = np.interp(FINE_HZ, (1.25, 6, 9, 13, 24), (2.0, 2.1, 2.35, 1.85, 1.45))
_HUM = 0.3
PRIOR = np.array([*_SPECTRAL, *_WAVEFORM, *_FINE, _HUM], np.float32)
