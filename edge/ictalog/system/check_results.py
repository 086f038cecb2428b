"""One of doctor's results, as a family reads it."""

from dataclasses import dataclass
from typing import Literal

from ictalog.language import Phrase


@dataclass(frozen=True)
class Finding:
    check: str
    title: Phrase
    status: Literal["ok", "warning", "failed"]
    finding: Phrase
    remedy: Phrase | None
