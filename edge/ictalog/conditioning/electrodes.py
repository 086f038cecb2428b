"""Electrode names in all their spellings, and where each sits on the head."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8", "T1": "FT9", "T2": "FT10"}
_ROWS = {"AF": 3, "F": 2, "FC": 1, "C": 0, "CP": -1, "P": -2, "PO": -3}
_TEMPORAL_ROWS = {"FC": "FT", "C": "T", "CP": "TP"}
_PREFIX = re.compile(r"^(?:(?:EEG|ЭЭГ|ÝÝÃ|RAW|POL|EXG|CH(?:AN(?:NEL)?)?[\s_]*\d*(?=[\s._:-]))[\s._:-]*)+")
_UNIT = re.compile(r"\s*[(\[].*[)\]]$")
_REFERENCE = re.compile(r"REF\w*|AA|LE|RE|LM|AR|AV[GER]?|CAR|CMS|GND|A12|A1\+?A2|M1\+?M2|G\d+|CS2|ORG")
# What follows an electrode's name in a column that is about its signal, and is not the signal.
_NO_REFERENCE = re.compile(
    r"(CQ|EQ|HSI|IMP|QUAL|CONTACT|STATUS|MARK|DELTA|THETA|ALPHA|BETA|GAMMA|POW|PSD|FFT|BAND|E[CK]G|EOG|EMG)\w*|"
    r"(ACC|GYRO|TIME|COUNT|TRIG|BATT|INTERP)\w*|K?OHMS?|STD|VAR|RMS|MIN|MAX|SKEW\w*|KURT\w*|ENTROPY|\d*HZ"
)
_CYRILLIC = "АВСЕКМНОРТХасеорх"  # noqa: RUF001
_LOOK_ALIKES = str.maketrans(_CYRILLIC + "ΑΜΟΡΤΖ", "ABCEKMHOPTXaceopx" + "AMOPTZ")  # noqa: RUF001
# The same letters from a file in Windows-1251, read as Western European.
_MISREAD_CYRILLIC = str.maketrans(_CYRILLIC[:11].encode("cp1251").decode("cp1252"), "ABCEKMHOPTX")
_FILLERS = {"", "EEG", "RAW", "UV", "MV", "V", "µV".upper()}
_ZERO_FOR_O = {"01": "O1", "02": "O2", "0Z": "OZ"}
_CAP_HOLE = re.compile(r"(?:EEG\s*)?([A-I]\d{1,2})")
_EPOC_NEIGHBOURS_OF_P7 = {"AF3", "FC5", "T7", "O1", "P8"}


def _layout() -> dict[str, tuple[float, float]]:
    """The 10-10 system seen from above: x to the right ear, y to the nose, the ears at radius 1."""

    def on_ring(radius: float, degrees: float) -> tuple[float, float]:
        return radius * math.sin(math.radians(degrees)), radius * math.cos(math.radians(degrees))

    places = {"Fpz": (0.0, 0.8), "Oz": (0.0, -0.8), "Nz": (0.0, 1.0), "Iz": (0.0, -1.0)}
    right = {("Fp", 2): on_ring(0.8, 18), ("O", 2): on_ring(0.8, 162)}
    right |= {("A", 2): on_ring(1.1, 95), ("M", 2): on_ring(1.1, 112)}
    for row, step in _ROWS.items():
        places[f"{row}z"] = (0.0, 0.2 * step)
        outer_x, outer_y = on_ring(0.8, 90 - 18 * step)
        for column in (2, 4, 6):
            right[row, column] = outer_x * column / 8, 0.2 * step + (outer_y - 0.2 * step) * column / 8
        right[_TEMPORAL_ROWS.get(row, row), 8] = outer_x, outer_y
        right[_TEMPORAL_ROWS.get(row, row), 10] = on_ring(1.0, 90 - 18 * step)
    for (row, column), (x, y) in right.items():
        places[f"{row}{column}"] = (x, y)
        places[f"{row}{column - 1}"] = (-x, y)
    return places


EARS = ("A1", "A2", "M1", "M2")
POSITIONS = _layout()
_SPELLINGS = {name.upper(): name for name in POSITIONS} | _OLD_NAMES


class Site(NamedTuple):
    """Where a channel was measured. `against` is None for a shared reference with no known place."""

    electrode: str
    against: str | None = None

    def __str__(self) -> str:
        return f"{self.electrode}-{self.against}" if self.against else self.electrode


def latin_letters(label: str) -> str:
    """The label with Latin letters in place of those that only look the same."""
    return label.translate(_LOOK_ALIKES)


def parse_label(label: str) -> Site | None:
    """Understand labels such as 'EEG Fp1-REF', 'RAW_TP9', 'T3', 'FP1-F7' or 'FP1F7'; None if it names no electrode."""
    text = _PREFIX.sub("", _UNIT.sub("", latin_letters(label.strip()).upper().translate(_MISREAD_CYRILLIC)))
    first, *rest = (_ZERO_FOR_O.get(part, part) for part in re.split(r"[\s._:/–—−‐-]+", text))  # noqa: RUF001
    first, *joined = _split_joined(first)
    # Some exports number repeated labels, as in 'T8-P8-1'.
    rest = [part for part in (*joined, *rest) if not part.isdigit() and part not in _FILLERS]
    if first not in _SPELLINGS or any(map(_NO_REFERENCE.fullmatch, rest)):
        return None
    electrode = _SPELLINGS[first]
    if len(rest) != 1 or rest[0] not in _SPELLINGS:
        # Makers call the shared reference anything: REF, AA, Avg, A1+A2, linked ears.
        return Site(electrode)
    # 'T3/T7' gives one electrode both its names.
    return Site(electrode, None if _SPELLINGS[rest[0]] == electrode else _SPELLINGS[rest[0]])


def _split_joined(name: str) -> list[str]:
    """'FP1F7' or 'C3REF' as its two parts."""
    for at in range(2, min(len(name), 5)) if name not in _SPELLINGS else ():
        first, second = name[:at], name[at:]
        if first in _SPELLINGS and (second in _SPELLINGS or _REFERENCE.fullmatch(second)):
            return [first, second]
    return [name]


def parse_labels(labels: Sequence[str]) -> list[Site | None]:
    """Understand a recording's labels together, which tells more than each does alone."""
    holes = cap_holes(labels)
    sites = [None if hole else parse_label(label) for label, hole in zip(labels, holes, strict=True)]
    named = {site.electrode for site in sites if site}
    # A much-copied Emotiv data set has lost the 7 of P7.
    if named >= _EPOC_NEIGHBOURS_OF_P7 and "P7" not in named:
        return [Site("P7") if label.strip().upper() == "P" else site for label, site in zip(labels, sites, strict=True)]
    return sites


def cap_holes(labels: Sequence[str]) -> list[bool]:
    """Which labels number the holes of a cap (A1, A2, ... B1, ...), where C3 or F3 is not the 10-20 site."""
    matches = [_CAP_HOLE.fullmatch(label.strip().upper()) for label in labels]
    holes = {match[1] for match in matches if match}
    is_cap = holes >= {"A3", "A4"} or holes >= {"B1", "B2"}
    return [is_cap and match is not None for match in matches]


def mirrored(electrode: str) -> str:
    """The electrode in the same place on the other side; a midline electrode is its own."""
    row = electrode.rstrip("0123456789")
    if row == electrode:
        return electrode
    column = int(electrode[len(row) :])
    return f"{row}{column + 1 if column % 2 else column - 1}"
