"""The features of Kitagawa and others: each channel's mean, maximum and minimum over 5 s, side by side."""

import numpy as np

from ictalog.conditioning.conditioner import Seconds
from ictalog.conditioning.montage import Montage
from ictalog.conditioning.quality import readable
from ictalog.detection.features.stream import Features
from ictalog.detection.windows import WholeWindows, Windower

WINDOW_S = 5
NAMES = ("mean", "maximum", "minimum")


class PaperFeatureStream:
    """One row a second for the whole head. A bad channel counts as zeros."""

    baseline = None

    def __init__(self, montage: Montage) -> None:
        self._montage = montage
        self._windower = Windower(WINDOW_S)
        self._whole = WholeWindows(WINDOW_S)

    def push(self, seconds: Seconds, hold: bool = False) -> Features:
        usable = self._whole.push(self._montage.usable(readable(seconds.quality)))
        windows = self._windower.push(self._montage.apply(seconds.uv)) * usable[..., None]
        rows = np.stack([windows.mean(axis=-1), windows.max(axis=-1), windows.min(axis=-1)], axis=-1)
        return Features(rows.reshape(len(rows), 1, -1), usable.mean(axis=1, keepdims=True) >= 0.5)
