"""What each format's reader finds out, before units are settled."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from ictalog.arrays import Floats
from ictalog.recordings.channels import Choice
from ictalog.recordings.limits import check_rate
from ictalog.recordings.recording import Mark
from ictalog_bridge.stream import Block, Polarity

EXCERPT_SAMPLES = 128
_EXCERPTS = 7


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


def excerpt_slices(count: int) -> list[slice]:
    """Short stretches from the first of `count` samples to the last."""
    length = min(count, EXCERPT_SAMPLES)
    firsts = ((count - length) * step // (_EXCERPTS - 1) for step in range(_EXCERPTS))
    return [slice(first, first + length) for first in firsts]


def settle_stated_rate(stated_hz: float, given_hz: float | None) -> tuple[float, list[str]]:
    if given_hz:
        note = f"The rate is {given_hz:g} Hz as given, not the header's {stated_hz:g} Hz."
        return given_hz, [] if math.isclose(stated_hz, given_hz) else [note]
    # A header has only so many digits, so a record of 1/3 s cannot give a whole rate exactly.
    rate_hz = float(round(stated_hz)) if math.isclose(stated_hz, round(stated_hz), rel_tol=5e-6) else stated_hz
    check_rate(rate_hz, "Record at a higher rate or, if the header is wrong, give the true one with --rate")
    return rate_hz, []


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def gaps_note(count: int, total_s: float, first_s: float) -> str:
    where = "at" if count == 1 else "in all, the first at"
    return (
        f"The recording has {counted(count, 'gap')} of {total_s:,.2f} s {where} {first_s:,.2f} s. "
        "Times count the gaps, and nothing is known of what happened in them."
    )
