"""A recording: what is known about it, and its samples on demand."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ictalog.arrays import Floats
from ictalog.errors import IctalogError
from ictalog_bridge.stream import Block, Polarity


class Mark(NamedTuple):
    """An annotation in a file that ictalog wrote. Other files' annotations can hold names, and are not read."""

    onset_s: float
    duration_s: float | None
    text: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Recording:
    """EEG channels at one rate. Get one from `read` or `from_array`; a file's samples stay on disk."""

    labels: tuple[str, ...]
    rate_hz: float
    duration_s: float
    """The time that the file holds samples for."""
    span_s: float
    """From the first sample to the last, gaps included."""
    format: str
    start: datetime | None = None
    """When the first sample was taken. It has a zone only if the file's clock does."""
    annotations: tuple[Mark, ...] = ()
    ignored_channels: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    polarity: Polarity = Polarity.AS_RECEIVED
    _open_blocks: Callable[[], Iterator[Block]] = field(repr=False)

    @classmethod
    def from_array(cls, uv: ArrayLike, labels: Sequence[str], rate_hz: float) -> "Recording":
        """Wrap microvolts shaped (channels, samples), with NaN where samples are missing."""
        samples = np.asarray(uv, np.float64)
        if samples.ndim != 2 or len(samples) != len(labels) or not rate_hz > 0:
            raise IctalogError(
                f"Give samples shaped (channels, samples), one label a channel and a positive rate; "
                f"got shape {samples.shape}, {len(labels)} labels and {rate_hz} Hz."
            )
        return cls(
            labels=tuple(labels),
            rate_hz=rate_hz,
            duration_s=samples.shape[1] / rate_hz,
            span_s=samples.shape[1] / rate_hz,
            format="array",
            _open_blocks=lambda: iter([Block(0, samples)]),
        )

    def blocks(self) -> Iterator[Block]:
        """The samples from the start, a piece at a time, each with `start_index` and `uv`."""
        return self._open_blocks()

    def to_array(self) -> Floats:
        """All samples in memory, as microvolts shaped (channels, samples), with NaN in gaps."""
        uv = np.full((len(self.labels), round(self.span_s * self.rate_hz)), np.nan)
        for block in self.blocks():
            uv[:, block.start_index : block.end_index] = block.uv
        return uv
