"""What happened, kept on disk. Importing this needs no numpy."""

from ictalog.diary.clips import Clip, KeptBurst, Purpose
from ictalog.diary.entries import Entry, Kind, Verdict
from ictalog.diary.hourly_counts import BurstHour, SpikeHour
from ictalog.diary.medicines import Dose, DoseKind, Medicine
from ictalog.diary.store import Diary
from ictalog.diary.watched import Activity, Coverage, Span

__all__ = [
    "Activity",
    "BurstHour",
    "Clip",
    "Coverage",
    "Diary",
    "Dose",
    "DoseKind",
    "Entry",
    "KeptBurst",
    "Kind",
    "Medicine",
    "Purpose",
    "Span",
    "SpikeHour",
    "Verdict",
]
