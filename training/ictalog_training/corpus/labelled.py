"""A folder of EEG files with SzCORE labels, and who each belongs to."""

import re
from dataclasses import dataclass
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.recordings.reader import read
from ictalog.recordings.szcore import Annotation, annotations_name, read_labels
from ictalog.textfiles import read_text
from ictalog_training.corpus.tables import plain, read_records
from ictalog_training.feedback import note

FOLD_COUNT = 4
# BIDS renames people. Their first names are restored, so that nobody is scored by a model that has seen them.
_PUBLIC_SETS = {"chb-?mit": ("chbmit", "chb"), "siena": ("siena", "PN")}


@dataclass(frozen=True)
class Labelled:
    path: Path
    person: str
    fold: int
    source: str
    duration_s: float
    seizures: tuple[Annotation, ...]


def read_corpus(folder: Path) -> list[Labelled]:
    """People and folds come from index.csv; without one, from BIDS names or each file's folder."""
    found = (path for path in folder.rglob("*") if path.suffix.lower() in (".edf", ".bdf"))
    paths = sorted(path for path in found if not path.name.startswith("._"))
    if not paths:
        raise IctalogError(f"{folder} holds no EDF files. Give a folder of EDF files, each with a SzCORE TSV.")
    index = _read_index(folder)
    (source, prefix) = _data_set(folder)
    rows = [index.get(path.relative_to(folder).as_posix(), {}) for path in paths]
    if index and not all(rows):
        first = paths[rows.index({})]
        note(f"index.csv does not list {rows.count({})} files, such as {first}. Their folders say whose they are.")
    people = [
        row.get("person") or _person(path.relative_to(folder), prefix) for path, row in zip(paths, rows, strict=True)
    ]
    folds = {person: number % FOLD_COUNT for number, person in enumerate(sorted(set(people)))}
    folds |= _stated_folds(people, rows, folder)
    spans_s = [read(path).span_s for path in paths]
    return [
        Labelled(path, person, folds[person], row.get("source") or source, span_s, _seizures(path, span_s))
        for path, row, person, span_s in zip(paths, rows, people, spans_s, strict=True)
    ]


def _seizures(recording: Path, span_s: float) -> tuple[Annotation, ...]:
    path = recording.with_name(annotations_name(recording))
    if not path.exists():
        raise IctalogError(
            f"{recording} has no labels. Put {path.name} beside it, with a bckg row if it has no seizure."
        )
    labels = read_labels(path, span_s)
    for text in labels.notes:
        note(f"{path}: {text}")
    return labels.seizures


def _read_index(folder: Path) -> dict[str, dict[str, str]]:
    path = folder / "index.csv"
    if not path.exists():
        return {}
    records = read_records(path, ["file", "person"], "Its columns are file, person, and optionally fold and source.")
    # One person taken for two could be on both sides of a split, which flatters every score.
    spellings: dict[str, str] = {}
    for number, record in records.items():
        if person := record.get("person"):
            record["person"] = spellings.setdefault(plain(person), person)
        elif (folder / _file(record)).is_file():
            raise IctalogError(f"Row {number} of {path} has no person. Fill it in.")
    return {_file(record): record for record in records.values()}


def _file(record: dict[str, str]) -> str:
    return record.get("file", "").replace("\\", "/")


def _stated_folds(people: list[str], rows: list[dict[str, str]], folder: Path) -> dict[str, int]:
    folds: dict[str, int] = {}
    for person, row in zip(people, rows, strict=True):
        if not (text := row.get("fold")):
            continue
        whole = re.fullmatch(r"(\d{1,4})([.,]0*)?", text)
        if not whole or folds.setdefault(person, int(whole[1])) != int(whole[1]):
            raise IctalogError(
                f"{folder / 'index.csv'} puts {person} in fold '{text}'. Give each person one whole number."
            )
    return folds


def _data_set(folder: Path) -> tuple[str, str]:
    """The corpus's name, and what takes the place of BIDS's 'sub-' in people's names."""
    description = folder / "dataset_description.json"
    text = folder.resolve().name + (read_text(description).text if description.exists() else "")
    known = (names for pattern, names in _PUBLIC_SETS.items() if re.search(pattern, text, re.IGNORECASE))
    return next(known, (folder.resolve().name, "sub-"))


def _person(relative: Path, prefix: str) -> str:
    bids = (prefix + part.partition("_")[0].removeprefix("sub-") for part in relative.parts if part.startswith("sub-"))
    person = next(bids, relative.parent.name or relative.stem)
    # CHB-MIT recorded its first patient again, a year and a half later.
    return "chb01" if person == "chb21" else person
