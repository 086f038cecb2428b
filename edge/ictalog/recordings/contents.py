"""What each format's reader finds out, before units are settled."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from ictalog.arrays import Floats
from ictalog.recordings.channels import Choice
from ictalog.recordings.recording import Mark
from ictalog_bridge.stream import Block, Polarity

EXCERPT_SAMPLES = 128


@dataclass(frozen=True, eq=False, kw_only=True)
class Contents:
    format: str
    choice: Choice
    rate_hz: float
    sample_count: int
    end_index: int
    start: datetime | None
    units: Sequence[str]
    """Each chosen channel's, as the file spells it."""
    excerpts: Floats
    """(stretches, channels, samples) in the file's units, from all over it. The first begins the file."""
    notes: Sequence[str]
    annotations: tuple[Mark, ...] = ()
    polarity: Polarity = Polarity.AS_RECEIVED
    polarity_note: str | None = None
    """For when the user has not inverted the signal."""
    blocks: Callable[[Floats], Iterator[Block]]
    """Takes each channel's microvolts per unit."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def gaps_note(count: int, total_s: float, first_s: float) -> str:
    where = "at" if count == 1 else "in all, the first at"
    return (
        f"The recording has {counted(count, 'gap')} of {total_s:,.2f} s {where} {first_s:,.2f} s. "
        "Times count the gaps, and nothing is known of what happened in them."
    )
