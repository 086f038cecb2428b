"""What every source of EEG hands over, live or from a file."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray


class Polarity(StrEnum):
    """What is known of the samples' sign."""

    SCALP = "scalp"
    """Electrode minus reference, as doctors expect."""
    AS_RECEIVED = "as_received"
    """Whatever another program or a home-made board gave."""
    UNMARKED = "unmarked"
    """Saved by ictalog 0.1, which kept a Cyton's samples upside down."""


@dataclass(frozen=True)
class StreamInfo:
    """Describes the blocks that follow. Sent first, and again if a reconnect changes it."""

    device: str
    labels: tuple[str, ...]
    rate_hz: float
    notes: tuple[str, ...] = ()
    polarity: Polarity = Polarity.AS_RECEIVED


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples, shaped (channels, samples).

    A gap is a `start_index` beyond the previous block's end, or NaN in the channels that lost data.
    The index never goes back, and carries on across reconnects.
    """

    start_index: int
    uv: NDArray[np.floating[Any]]

    @property
    def end_index(self) -> int:
        return self.start_index + int(self.uv.shape[1])


@dataclass(frozen=True)
class Health:
    """The condition of the headset and its link, sent each second while samples flow. None means unknown."""

    battery_percent: float | None = None
    loss_fraction: float | None = None
    """The share of the last half minute that was lost on the way."""
    lost_samples: int = 0
    """Since the source was opened. Time spent reconnecting is not counted."""
    skin_contact: bool | None = None
    """While this is False the samples are NaN, because they are not EEG."""
    movement_g: float | None = None
    """The range of the head's acceleration since the last report."""
    warning: str | None = None
    """Something for the user to put right, though samples still flow."""


@dataclass(frozen=True)
class LinkDown:
    """Samples have stopped, with the cause and remedy. Only a later Block ends this."""

    reason: str


@dataclass(frozen=True)
class EndOfStream:
    """A planned end, such as the end of a replayed file."""


Message = StreamInfo | Block | Health | LinkDown | EndOfStream


class Source(Protocol):
    """A started stream of EEG."""

    def poll(self, timeout_s: float) -> list[Message]:
        """Return what has arrived, waiting at most `timeout_s` for something."""

    def monotonic_at(self, index: float) -> float:
        """The reading of the monotonic clock when a recent sample was taken."""

    def keep_beat(self, index: float) -> None:
        """The listener works in whole seconds, one of which ended at `index`. In between, samples may wait."""

    def close(self) -> None:
        """Stop the headset and release it."""


@dataclass(frozen=True)
class SourceOptions:
    """What the user knows and a headset may not say."""

    channels: tuple[str, ...] | None = None
    rate_hz: float | None = None
    unit: str | None = None
    invert: bool = False
    """Turn the signal upside down, after all else."""
    wiring: str = "standard"
    """Or "reversed", if a Cyton's electrodes are on its top pins and the reference on the bottom ones."""
    adapter: str | None = None
    """The Bluetooth adapter's name or address. None prefers one on USB."""
