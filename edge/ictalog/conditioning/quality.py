"""What one second of one channel is: brain, artefact or a bad electrode, and why."""

from enum import IntEnum, StrEnum

import numpy as np

from ictalog.arrays import Bools, Ints


class Quality(IntEnum):
    """The state of one channel in one second."""

    GOOD = 0
    SETTLING = 1
    GAP = 2
    FLAT = 3
    RAILED = 4
    HUM = 5
    NOISY = 6
    LOOSE = 7
    """It picks up harmonics of the mains, which sampling folds into the EEG."""
    CLIPPED = 8
    """It touched the amplifier's limits, for less than half of the second."""
    POP = 9
    RINGING = 10
    """It is still swinging after a knock or a dropout."""
    MOVEMENT = 11


class Verdict(StrEnum):
    """An artefact passes by itself. A bad electrode needs someone to see to it."""

    BRAIN = "brain"
    ARTEFACT = "artefact"
    BAD_ELECTRODE = "bad_electrode"


_READABLE_ARTEFACTS = (Quality.CLIPPED, Quality.POP, Quality.RINGING, Quality.MOVEMENT)
_IS_READABLE = np.array([quality in (Quality.GOOD, *_READABLE_ARTEFACTS) for quality in Quality])


def verdict(quality: Quality) -> Verdict:
    if quality == Quality.GOOD:
        return Verdict.BRAIN
    return Verdict.ARTEFACT if quality in (Quality.SETTLING, *_READABLE_ARTEFACTS) else Verdict.BAD_ELECTRODE


def readable(codes: Ints) -> Bools:
    """Where the filtered samples are a true trace: of the brain, or of the brain under an artefact."""
    return _IS_READABLE.take(codes)
