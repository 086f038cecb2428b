"""The little that the diary does inside a finished clip."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from ictalog.recordings.edf import layout
from ictalog.recordings.edf.composing import Encoding, compose_header
from ictalog.recordings.reader import read
from ictalog.recordings.writer import EdfWriter
from ictalog_bridge.stream import Block

# A longer clip can only be a damaged header.
_LONGEST_S = 1e7


def _field(*names: str) -> slice:
    """Where neighbouring fields lie in the header."""
    order, widths = list(layout.FILE_FIELDS), list(layout.FILE_FIELDS.values())
    return slice(sum(widths[: order.index(names[0])]), sum(widths[: order.index(names[-1]) + 1]))


def recorded_s(path: Path) -> float:
    try:
        with path.open("rb") as file:
            header = file.read(layout.BLOCK_BYTES)
        duration_s = int(header[_field("record_count")]) * float(header[_field("record_s")])
    except (FileNotFoundError, ValueError):
        return 0.0
    return duration_s if 0 < duration_s < _LONGEST_S else 0.0


def write_start(path: Path, start: datetime) -> None:
    dated = _field("recording", "time")
    with path.open("r+b") as file:
        file.seek(dated.start)
        file.write(compose_header(Encoding("EDF", 2, 1, 1, 1), (), 1, 1, start)[dated])


def cut(sources: Sequence[tuple[Path, float]], path: Path, start: datetime, duration_s: float) -> None:
    """Copy `duration_s` of EEG into a new clip. Each source comes with where it begins, in seconds from `start`."""
    first = read(sources[0][0])
    rate_hz = first.rate_hz
    with EdfWriter(path, first.labels, rate_hz, start, polarity=first.polarity) as writer:
        for source, begins_s in sources:
            recording = read(source)
            if (recording.labels, recording.rate_hz, recording.polarity) != (first.labels, rate_hz, first.polarity):
                break
            for block in recording.blocks():
                index = block.start_index + round(begins_s * rate_hz)
                wanted = block.uv[:, max(-index, 0) : max(round(duration_s * rate_hz) - index, 0)]
                if wanted.size:
                    writer.write(Block(max(index, 0), wanted))
