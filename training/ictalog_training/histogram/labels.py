"""Which stretch of which recording has which label: from a clinic's table, or from SzCORE seizure times."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog_training.corpus.labelled import Labelled, read_corpus
from ictalog_training.corpus.tables import plain, read_records

SEIZURE, BACKGROUND = "seizure", "background"
_SHORTEST_S = 10
_NEEDED = ("file", "person", "condition")
_ALIASES = {"start": "start_s", "start s": "start_s", "date": "day", "recording day": "day"}
_BLANKS = ("", "n/a", "na", "-")


@dataclass(frozen=True)
class Label:
    path: Path
    person: str
    condition: str
    outcome: str | None = None
    start_s: float | None = None
    longest_s: float = math.inf
    source: str = ""
    day: str | None = None


def read_table(path: Path) -> list[Label]:
    """A CSV with the columns file, person and condition, and optionally outcome, start_s and day."""
    spellings: dict[tuple[str, str], str] = {}
    labels = []
    for number, record in read_records(path, _NEEDED, "Its header must name file, person and condition.").items():
        cells = {_ALIASES.get(name, name): cell for name, cell in record.items() if cell.lower() not in _BLANKS}
        # 'AESD' and 'aesd' are one condition, and 'P1' and 'p1' must not land on both sides of a split.
        for name in cells.keys() & {"person", "condition", "outcome"}:
            cells[name] = spellings.setdefault((name, plain(cells[name])), cells[name])
        labels.append(_label(path, number, cells))
    if not labels:
        raise IctalogError(f"{path} lists no recordings. Add a row for each.")
    return labels


def _label(path: Path, number: int, cells: dict[str, str]) -> Label:
    if missing := [name for name in _NEEDED if name not in cells]:
        raise IctalogError(f"Row {number} of {path} has no {missing[0]}. Fill it in, or remove the row.")
    try:
        start_s = float(cells["start_s"].replace(",", ".")) if "start_s" in cells else None
    except ValueError as error:
        raise IctalogError(f"Row {number} of {path} has the start_s '{cells['start_s']}'. Give seconds.") from error
    file = path.parent / cells["file"].replace("\\", "/")
    return Label(
        file, cells["person"], cells["condition"], cells.get("outcome"), start_s, source=path.stem, day=cells.get("day")
    )


def read_seizure_corpus(folder: Path) -> tuple[list[Label], list[Label]]:
    """Labels to train on, and a recording of each person from the sources that hold no seizure.

    The latter are only a check: training on them would teach the SVM to tell amplifiers apart.
    """
    corpus = read_corpus(folder)
    sources = {file.source for file in corpus if file.seizures}
    if not sources:
        raise IctalogError(f"{folder} has no labelled seizure. To train on other labels, give a CSV table of them.")
    others = {file.person: file for file in reversed(corpus) if file.source not in sources}
    return (
        [label for file in corpus if file.source in sources for label in _spans(file)],
        [Label(file.path, file.person, BACKGROUND, source=file.source) for file in others.values()],
    )


def _spans(file: Labelled) -> Iterator[Label]:
    spans = []
    done_s = 0.0
    for seizure in sorted(file.seizures, key=lambda seizure: seizure.onset_s):
        end_s = min(seizure.onset_s + seizure.duration_s, file.duration_s)
        spans += [(BACKGROUND, done_s, seizure.onset_s), (SEIZURE, max(seizure.onset_s, 0), end_s)]
        done_s = max(done_s, end_s)
    for condition, start_s, end_s in [*spans, (BACKGROUND, done_s, file.duration_s)]:
        if end_s - start_s >= _SHORTEST_S:
            yield Label(file.path, file.person, condition, None, start_s, end_s - start_s, file.source)
