"""The report of a visit. It is made afresh from the EEG each time, in a process of its own."""

from collections.abc import Iterator
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.visits.visit import Visit


def visit_report(visit: Visit, eeg_path: Path, sensitivity: str, language: str) -> Iterator[str]:
    """The default model is used, whatever the wearer's is. The imports are here so that a monitor never loads them."""
    from ictalog.recordings.reader import read
    from ictalog.reports.recording import Person, recording_report

    try:
        recording = read(eeg_path)
    except IctalogError as error:
        raise IctalogError(phrase("This visit has too little EEG for a report, or its file is damaged.")) from error
    person = Person(name=visit.name, age_years=visit.age_years, history=visit.history)
    yield recording_report(
        recording, visit.id, sensitivity=sensitivity, person=person, remarks=visit.remarks(), language=language
    )
