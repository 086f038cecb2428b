"""Saves a whole recording as EDF+ or BDF+."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ictalog.errors import IctalogError
from ictalog.recordings.edf.naming import header_labels
from ictalog.recordings.recording import Mark, Recording, Span
from ictalog.recordings.writer import EdfWriter, check_name
from ictalog_bridge.stream import Block


def save(recording: Recording, path: Path, events: Iterable[Span], replace: bool) -> tuple[str, ...]:
    check_name(path)
    if path.exists() and not replace:
        raise IctalogError(f"{path} exists already. Choose another name, or give replace=True.")
    try:
        # Written aside, so that a failure loses nothing, and a recording can replace the file that it is read from.
        with TemporaryDirectory(dir=path.parent, prefix=".ictalog-") as folder:
            draft = Path(folder) / path.name
            with EdfWriter(
                draft, recording.labels, recording.rate_hz, recording.start, polarity=recording.polarity, keep_zone=True
            ) as writer:
                for mark in (*recording.annotations, *map(Mark.of_event, events)):
                    writer.annotate(mark.onset_s, mark.text, mark.duration_s)
                writer.write(Block(0, np.zeros((len(recording.labels), 0))))
                for block in recording.blocks():
                    writer.write(block)
            draft.replace(path)
    except OSError as error:
        raise IctalogError(
            f"{path} cannot be written: {error.strerror}. Check the folder and the disk's space."
        ) from error
    pairs = zip(recording.labels, header_labels(recording.labels), strict=True)
    if not (renamed := [f"{old} as {new}" for old, new in pairs if old != new]):
        return writer.notes
    return (*writer.notes, f"EDF's labels are 16 ASCII characters at most, so these were saved: {'; '.join(renamed)}.")
