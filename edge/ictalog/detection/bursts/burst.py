"""What is told of one burst."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Burst:
    """A run of spike-wave. Times are seconds from the first sample."""

    onset_s: float
    duration_s: float
    frequency_hz: float
    clarity: float
    """From 0 to 1: how alike its cycles are. It is not a probability."""
    channels: tuple[str, ...]
    """Where it is clearest."""
