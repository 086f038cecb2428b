"""Writes a visit's EEG with its marks, and finds the clean seconds in it. It waits for the disk."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from ictalog.analysis.rhythm.choice import EYES_CLOSED, EYES_OPEN
from ictalog.analysis.rhythm.sites import posterior_rows
from ictalog.conditioning.conditioner import Conditioner
from ictalog.conditioning.quality import Quality
from ictalog.recordings.edf.composing import Patient
from ictalog.recordings.recording import Mark
from ictalog.recordings.writer import EdfWriter
from ictalog.visits.visit import Step, Visit
from ictalog_bridge.stream import Block, StreamInfo

_STEP_TEXTS = {
    Step.CONTACT: ("Contact check", EYES_OPEN),
    Step.EYES_CLOSED: (EYES_CLOSED,),
    Step.EYES_OPEN: (EYES_OPEN,),
}


class EegFile:
    def __init__(self, path: Path, visit: Visit, info: StreamInfo, start: datetime) -> None:
        patient = Patient(visit.id, visit.name)
        self._writer = EdfWriter(path, info.labels, info.rate_hz, start, polarity=info.polarity, patient=patient)
        self._conditioner = Conditioner(len(info.labels), info.rate_hz)
        self._posterior = posterior_rows(info.labels) or list(range(len(info.labels)))
        self._written: set[Mark] = set()
        self.annotate(visit)

    @property
    def duration_s(self) -> float:
        return self._writer.duration_s

    def add(self, block: Block, visit: Visit) -> list[Step]:
        """Its index counts from the visit's first sample. Returns the step of each clean second that it completes."""
        self.annotate(visit)
        self._writer.write(block)
        clean = []
        for seconds in self._conditioner.push(block.uv, block.start_index):
            for time_s, good in enumerate(seconds.quality == Quality.GOOD, seconds.first_s):
                step = visit.step_at(time_s)
                # Eyes are closed for the rhythm, which shows only at the back of the head.
                if good.mean() >= 0.5 and (step != Step.EYES_CLOSED or good[self._posterior].any()):
                    clean.append(step)
        return clean

    def annotate(self, visit: Visit) -> None:
        for mark in _marks(visit):
            if mark not in self._written:
                self._written.add(mark)
                self._writer.annotate(mark.onset_s, mark.text)

    def close(self, visit: Visit) -> None:
        """Only now is each seizure's length known."""
        self.annotate(visit)
        for seizure in visit.seizures:
            self._writer.annotate(seizure.onset_s, Mark.of_event(seizure).text, seizure.duration_s)
        self._writer.close()


def _marks(visit: Visit) -> Iterator[Mark]:
    for step, onset_s in visit.steps:
        yield from (Mark(onset_s, None, text) for text in _STEP_TEXTS[step])
    yield from (Mark(seizure.onset_s, None, "Possible seizure began") for seizure in visit.seizures)
    yield from (Mark(at_s, None, "Marked") for at_s in visit.marks_s)
    # Unlike the header, an annotation can hold any script.
    yield Mark(0, None, f"Name: {visit.name}")
    yield Mark(0, None, f"Age in years: {visit.age_years:g}")
