"""The Bonn EEG set as the UCI table has it: 23 rows of 178 samples from each recording."""

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.errors import IctalogError
from ictalog_training.corpus.tables import read_rows

ROWS, COLUMNS = 23, 178
_MOST_BYTES_A_RECORDING = 1_000_000
_FILE_NAME = re.compile(r"([ZONFS])\d{3}\.TXT")
# As in X21.V1.791: the 21st row of recording V1.791.
_UCI_NAME = re.compile(r"X(\d+)\.(.+)", re.IGNORECASE)
_REMEDY = "Give the Bonn set as a zip of Z001.txt to S100.txt, or the UCI Epileptic Seizure Recognition CSV."


@dataclass(frozen=True, eq=False)
class Bonn:
    values: Floats  # (recordings, ROWS, COLUMNS)
    is_seizure: Bools  # (recordings,)


def read_bonn(path: Path) -> Bonn:
    try:
        recordings = _from_zip(path) if zipfile.is_zipfile(path) else _from_uci(path)
        values = np.array([values for values, _ in recordings], np.float32).reshape(len(recordings), ROWS, COLUMNS)
    except (ValueError, RuntimeError, zipfile.BadZipFile) as error:
        raise IctalogError(f"{path} is damaged or incomplete ({error}). {_REMEDY}") from error
    is_seizure = np.array([label for _, label in recordings], bool)
    if min(is_seizure.sum(), (~is_seizure).sum()) < 5 or not np.isfinite(values).all():
        raise IctalogError(f"{path} does not hold five whole recordings with a seizure and five without. {_REMEDY}")
    return Bonn(values, is_seizure)


def _from_zip(path: Path) -> list[tuple[Floats, bool]]:
    recordings = []
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            if found := _FILE_NAME.fullmatch(Path(name).name.upper()):
                with archive.open(name) as file:
                    samples = np.array(file.read(_MOST_BYTES_A_RECORDING).split(), np.float32)
                recordings.append((samples[: ROWS * COLUMNS], found[1] == "S"))
    return recordings


def _from_uci(path: Path) -> list[tuple[Floats, bool]]:
    """The table's rows are shuffled, and only their names say which recording and second each is."""
    rows: dict[str, dict[int, Floats]] = defaultdict(dict)
    for row in filter(any, read_rows(path)):
        name, *cells = (cell.strip("'").replace(",", ".") for cell in row if cell)
        if found := _UCI_NAME.fullmatch(name):
            rows[found[2]][int(found[1])] = np.array(cells[: COLUMNS + 1], np.float32)
    tables = [np.array([own[second] for second in sorted(own)]) for _, own in sorted(rows.items())]
    return [(table[:, :-1], table[0, -1] == 1) for table in tables]
