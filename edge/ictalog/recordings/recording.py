"""A recording: what is known about it, and its samples on demand."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ictalog.arrays import Floats
from ictalog.errors import IctalogError
from ictalog_bridge.stream import Block, Polarity


class Span(Protocol):
    """An event or a burst."""

    @property
    def onset_s(self) -> float: ...

    @property
    def duration_s(self) -> float: ...


class Mark(NamedTuple):
    """An annotation. Those in other programs' files can hold names, so only harmless ones are read."""

    onset_s: float
    duration_s: float | None
    text: str

    @classmethod
    def of_event(cls, event: Span) -> "Mark":
        return cls(
            event.onset_s, event.duration_s, "Spike-wave burst" if hasattr(event, "frequency_hz") else "Seizure pattern"
        )


def harmless_text(text: str) -> str | None:
    """Our spelling of another program's annotation, if it is one that cannot hold a name."""
    match = re.fullmatch(r"(?:comment/)?eyes?[ _-]*(open|close)e?d?", text.strip().lower())
    return None if match is None else "Eyes open" if match[1] == "open" else "Eyes closed"


def _memory_bytes() -> float:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else math.inf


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
        """Wrap microvolts shaped (channels, samples), with NaN or a mask where samples are missing."""
        samples = np.asarray(uv, np.float64)
        if np.any(mask := getattr(uv, "mask", False) if isinstance(uv, np.ndarray) else False):
            samples = np.where(mask, np.nan, samples)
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
        shape = (len(self.labels), round(self.span_s * self.rate_hz))
        size_bytes = 8 * shape[0] * shape[1]
        try:
            # The system may grant more than it has, and then end the process when it is filled.
            if size_bytes > _memory_bytes():
                raise MemoryError
            uv = np.full(shape, np.nan)
        except MemoryError:
            raise IctalogError(
                f"The recording spans {self.span_s / 3600:,.1f} hours, gaps included. As one array that takes "
                f"{size_bytes / 1e9:,.1f} GB, more memory than there is. Use blocks(), or split the file at its pauses."
            ) from None
        for block in self.blocks():
            uv[:, block.start_index : block.end_index] = block.uv
        return uv

    def to_mne(self, events: Iterable[Span] = ()) -> Any:
        """An `mne.io.Raw` in volts, in memory. Gaps are NaN, and they and `events` become annotations."""
        from ictalog.recordings.research.exchange import to_mne

        return to_mne(self, events)

    def save(
        self, path: str | os.PathLike[str], events: Iterable[Span] = (), *, replace: bool = False
    ) -> tuple[str, ...]:
        """Write EDF+, or BDF+ if the name ends in .bdf. Returns notes on what that did to the samples and labels."""
        from ictalog.recordings.saving import save

        return save(self, Path(path), events, replace)
