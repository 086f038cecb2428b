"""What is known of one visit, apart from its EEG."""

import unicodedata
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from ictalog.diary.entries import checked_text
from ictalog.durations import in_words
from ictalog.errors import IctalogError
from ictalog.language import Phrase, phrase, plural

LONGEST_NAME = 60
LONGEST_HISTORY = 2000
OLDEST_YEARS = 120
_NAME_BYTES_IN_FILE_NAME = 150


class Step(StrEnum):
    CONTACT = "contact"
    EYES_CLOSED = "eyes_closed"
    EYES_OPEN = "eyes_open"


NEEDED_CLEAN_S = {Step.EYES_CLOSED: 120, Step.EYES_OPEN: 60}


class StepMark(NamedTuple):
    step: Step
    onset_s: float


class Seizure(NamedTuple):
    """A pattern for which the alarm sounded."""

    onset_s: float
    duration_s: float


class Trouble(StrEnum):
    """Why some of the EEG was not saved."""

    DISK_FULL = "disk_full"
    DISK_SLOW = "disk_slow"
    FAILED = "failed"
    HEADSET_CHANGED = "headset_changed"


_TROUBLES = {
    Trouble.DISK_FULL: phrase("The recording stopped, because the memory card is full. Delete old visits."),
    Trouble.DISK_SLOW: phrase("Some EEG was lost, because the memory card is too slow."),
    Trouble.FAILED: phrase("The recording stopped, because it could not be saved. Choose “Check the Pi”."),
    Trouble.HEADSET_CHANGED: phrase("The recording stopped, because the headset was changed. Start a new visit."),
}
_UNFINISHED = phrase("Nobody finished this visit: it ended by itself, or the Pi stopped. What was recorded is kept.")


@dataclass(frozen=True, kw_only=True)
class Visit:
    """Times in seconds count from the first sample."""

    id: str
    name: str
    """Or a code."""
    age_years: float
    history: str
    started: datetime
    """In the phone's time zone."""
    clock_doubtful: bool = False
    is_finished: bool = False
    """A person ended it."""
    recorded_s: float = 0.0
    clean_closed_s: int = 0
    clean_open_s: int = 0
    steps: tuple[StepMark, ...] = (StepMark(Step.CONTACT, 0.0),)
    seizures: tuple[Seizure, ...] = ()
    marks_s: tuple[float, ...] = ()
    """When the health worker said that something happened."""
    trouble: Trouble | None = None

    def clean_s(self, step: Step) -> int:
        return self.clean_closed_s if step == Step.EYES_CLOSED else self.clean_open_s

    def step_at(self, time_s: float) -> Step:
        return next((mark.step for mark in reversed(self.steps) if mark.onset_s <= time_s), Step.CONTACT)

    def remarks(self, *, has_ended: bool = True) -> list[Phrase]:
        """What a reader must know that the EEG alone does not say."""
        remarks = [_TROUBLES[self.trouble]] if self.trouble else []
        if self.seizures:
            remarks.append(
                plural(
                    "The alarm sounded for {count} possible seizure during this visit.",
                    "The alarm sounded for {count} possible seizures during this visit.",
                    len(self.seizures),
                )
            )
            longest_s = max(seizure.duration_s for seizure in self.seizures)
            remarks.append(phrase("The longest lasted at least {length}.", length=in_words(round(longest_s))))
            if self.seizures[-1].onset_s > self.recorded_s:
                remarks.append(phrase("The last came after the recording had ended, with the headset still on."))
        if self.marks_s:
            times = ", ".join(f"{int(at_s) // 60}:{int(at_s) % 60:02}" for at_s in self.marks_s)
            remarks.append(phrase("Something was marked at these minutes and seconds: {times}.", times=times))
        if has_ended and not self.is_finished:
            remarks.append(_UNFINISHED)
        if self.clock_doubtful:
            remarks.append(phrase("The clock may be wrong."))
        return remarks

    @property
    def file_stem(self) -> str:
        """Letters of any script are kept, with the marks that many scripts write vowels with."""
        letters = (letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in self.name)
        name = "-".join("".join(letters).split()).encode()[:_NAME_BYTES_IN_FILE_NAME].decode(errors="ignore")
        return f"visit-{self.started:%Y-%m-%d-%H%M}-{name or self.id}"


def checked_person(name: str | None, age_years: float | None, history: str | None) -> tuple[str, float, str]:
    name = " ".join(checked_text(name or "", LONGEST_NAME).split())
    if not name:
        raise IctalogError(phrase("Give a name or a code."))
    if age_years is None or not 0 <= age_years <= OLDEST_YEARS:
        raise IctalogError(phrase("Give the age in years, from 0 to {oldest}.", oldest=OLDEST_YEARS))
    return name, age_years, checked_text(history or "", LONGEST_HISTORY).strip()
