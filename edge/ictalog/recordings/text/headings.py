"""Headings that hold spaces, in a table whose columns are separated by spaces too."""

import re
from collections.abc import Sequence

from ictalog.recordings.channels import Kind, kinds_of
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.units import uv_per

_BEGINS_A_NAME = re.compile(r"e[ex]g|pol|raw|ch|chan|channel|electrode|acc|accel|accelerometer|gyro|gyroscope")
_ENDS_A_NAME = re.compile(r"\d+|[(\[].*|-|stamps?|index|number|ms|secs?|seconds")


def join_headings(line: str, parts: Sequence[str], width: int) -> tuple[str, ...]:
    """`parts` are `line` cut at every space, and `width` is the number of values in a row."""
    if len(parts) <= width:
        return tuple(parts)
    widely_spaced = re.split(r"\s{2,}|\t", line.strip().lstrip("%#/ "))
    names = widely_spaced if len(widely_spaced) == width and '"' not in line else _joined(parts)
    kinds = kinds_of(names)
    # A last column, such as markers, may be empty in every row.
    ends_empty = set(kinds[width:]) == {Kind.NOT_EEG} and Kind.UNKNOWN not in kinds[:width]
    if len(names) != width and not ends_empty:
        raise UnreadableError(
            f"has {len(parts)} words above {width} columns that are separated by spaces, so the names cannot be "
            "matched to them. Give each column one name with no space in it, or save the file with commas or tabs."
        )
    return tuple(names)


def _joined(parts: Sequence[str]) -> list[str]:
    names = [parts[0]]
    for part in parts[1:]:
        last = names[-1].lower()
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]") or last.endswith(" -")
        if (
            is_open
            or _BEGINS_A_NAME.fullmatch(last.split()[-1])
            or _ENDS_A_NAME.fullmatch(part.lower())
            or uv_per(part)
        ):
            names[-1] += f" {part}"
        else:
            names.append(part)
    return names
