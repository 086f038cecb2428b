"""What tuning gains for the patients of a corpus, leaving one seizure out at a time."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ictalog.detection.model import load_model
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.parallel import parallel_map
from ictalog_training.personal.clips import Clip
from ictalog_training.personal.from_seizures import Group, SeizureTuner
from ictalog_training.scenes.artefacts import ARTEFACTS
from ictalog_training.scenes.pieces import Piece, cut_corpus
from ictalog_training.scenes.signals import RATE_HZ
from ictalog_training.scenes.wearing import Wearing, faded

LEAST_SEIZURES = 4
_LEAD_S, _LONGEST_S, _SHAM_S = 60, 100, 45
Delays = list[tuple[str, float | None, float | None]]


def study(jobs: Sequence[tuple[Labelled, Path]], sensitivity: str) -> dict[str, Delays]:
    """For each patient: each left-out clip's kind, and the alarm's delay before and after tuning."""
    folders = {item.person: folder for item, folder in jobs}
    own: dict[str, list[Piece]] = defaultdict(list)
    for piece in cut_corpus([item for item, _ in jobs]):
        own[piece.person].append(piece)
    patients = [
        person
        for person, pieces in own.items()
        if sum(p.onset_s is not None for p in pieces) >= LEAST_SEIZURES and sum(p.onset_s is None for p in pieces) >= 2
    ]
    if not patients:
        raise IctalogError(
            f"Nobody in the corpus has {LEAST_SEIZURES} seizures and seizure-free EEG, which this needs."
        )
    results = parallel_map(_patient, [(own[person], folders[person], sensitivity) for person in patients], "Tuning")
    return dict(zip(patients, results, strict=True))


def _patient(job: tuple[list[Piece], Path, str]) -> Delays:
    pieces, folder, sensitivity = job
    seizures, calm = [p for p in pieces if p.onset_s is not None], [p for p in pieces if p.onset_s is None]
    count = min(len(seizures), len(calm))
    rng = np.random.default_rng(0)
    groups = []
    for number in range(count):
        own_seizures, own_calm = seizures[number::count], calm[number::count]
        clips = [clip for seizure in own_seizures for clip in _clips(seizure, own_calm, rng)]
        groups.append(Group(clips, own_seizures + own_calm))
    outcomes = SeizureTuner(load_model(folder), groups, 0).left_out(sensitivity)
    return [(outcome.kind, outcome.before_s, outcome.after_s) for outcome in outcomes]


def _clips(seizure: Piece, calm: list[Piece], rng: np.random.Generator) -> list[Clip]:
    """The seizure after a lead-in; the lead-in running on; and the same with a simulated artefact."""
    wearing = Wearing(seizure.sites)
    labels = [str(site) for site in seizure.sites]
    quiet = wearing.run(rng, calm, _LEAD_S + _SHAM_S)
    event = wearing.take(seizure, seizure.onset_s or 0, _LONGEST_S)
    spoilt = quiet.copy()
    spoilt[:, _LEAD_S * RATE_HZ :] += ARTEFACTS[rng.integers(len(ARTEFACTS))](rng, seizure.sites, _SHAM_S * RATE_HZ)
    made = {"seizure": faded(quiet[:, : (_LEAD_S + 1) * RATE_HZ], event), "ordinary": quiet, "artefact": spoilt}
    return [
        Clip(kind, kind, Recording.from_array(uv, labels, RATE_HZ), _LEAD_S, event.shape[1] / RATE_HZ)
        for kind, uv in made.items()
    ]
