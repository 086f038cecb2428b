"""Opens an EEG file, knowing its format by what it holds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import parse_labels
from ictalog.conditioning.montage import automatic_montage
from ictalog.errors import IctalogError
from ictalog.recordings import units
from ictalog.recordings.contents import Contents
from ictalog.recordings.edf.header import is_edf
from ictalog.recordings.edf.layout import BLOCK_BYTES
from ictalog.recordings.edf.reading import open_edf
from ictalog.recordings.limits import LONGEST_SPAN_S, UnreadableError, check_rate
from ictalog.recordings.recording import Recording
from ictalog.textfiles import opened
from ictalog_bridge.stream import Polarity


@dataclass(frozen=True, eq=False)
class Examined:
    recording: Recording
    first_uv: Floats
    """Each channel's first three samples, at full precision."""
    refusal: str | None
    """Why the channels are not known to be EEG, if they are not."""


def read(
    path: str | os.PathLike[str],
    *,
    channels: Sequence[str] | None = None,
    rate_hz: float | None = None,
    unit: str | None = None,
    invert: bool = False,
) -> Recording:
    """Open an EEG file in any format that ictalog knows. The result's `notes` list each repair and assumption.

    `channels` names the electrodes in order, with '-' for any to leave out. It, `rate_hz` and `unit` ('uV', 'mV',
    'V' or 'nV') supply what the file lacks or has wrong. `invert` turns every channel upside down.
    """
    examined = examine(path, channels=channels, rate_hz=rate_hz, unit=unit, invert=invert)
    if examined.refusal:
        raise IctalogError(examined.refusal)
    return examined.recording


def examine(
    path: str | os.PathLike[str],
    *,
    channels: Sequence[str] | None,
    rate_hz: float | None,
    unit: str | None,
    invert: bool = False,
) -> Examined:
    """Like `read`, but a file whose signals may not be EEG is still described."""
    if isinstance(channels, str):
        channels = [name.strip() for name in channels.split(",")]
    try:
        if rate_hz is not None:
            check_rate(rate_hz, "Check --rate")
        examined = examine_contents(_open(path, channels, rate_hz, unit), unit, invert)
    except UnreadableError as error:
        raise IctalogError(f"{path} {error}") from None
    return replace(examined, refusal=examined.refusal and f"{path} {examined.refusal}")


def examine_contents(contents: Contents, unit: str | None = None, invert: bool = False) -> Examined:
    if contents.end_index > LONGEST_SPAN_S * contents.rate_hz:
        raise UnreadableError(f"spans over {LONGEST_SPAN_S // 86400} days, which is the limit. Split it.")
    scale, unit_notes = units.settle(contents.units, contents.choice.labels, contents.excerpts, unit)
    choice = contents.choice
    labels, label_notes = _check_labels(choice.labels, contents.excerpts)
    notes = [f"The file {choice.refusal}"] if choice.refusal else [*choice.notes, *unit_notes, *label_notes]
    if invert:
        scale = -scale
        notes.append("The signal was turned upside down, as asked.")
    elif contents.polarity_note:
        notes.append(contents.polarity_note)
    recording = Recording(
        labels=labels,
        rate_hz=float(contents.rate_hz),
        duration_s=contents.sample_count / contents.rate_hz,
        span_s=contents.end_index / contents.rate_hz,
        format=contents.format,
        start=contents.start,
        annotations=contents.annotations,
        ignored_channels=choice.ignored,
        notes=(*contents.notes, *notes),
        polarity=Polarity.AS_RECEIVED if invert else contents.polarity,
        _open_blocks=lambda: contents.blocks(scale),
    )
    with np.errstate(over="ignore"):
        first_uv = contents.excerpts[0, :, :3] * scale[:, None]
    return Examined(recording, first_uv, choice.refusal)


def _open(
    path: str | os.PathLike[str], channels: Sequence[str] | None, rate_hz: float | None, unit: str | None
) -> Contents:
    # The samples are read later, perhaps from another working folder.
    absolute = Path(path).absolute()
    if not os.path.isdir(absolute):  # noqa: PTH112 (Path.is_dir can raise)
        with opened(path) as file:
            head = file.read(BLOCK_BYTES)
        if is_edf(head):
            return open_edf(absolute, channels, rate_hz)
    # Imported here, so that opening EDF does not wait for them.
    from ictalog.recordings.research.signatures import identify

    if found := identify(absolute):
        from ictalog.recordings.research.opening import open_research

        format, header = found
        return open_research(header, format, channels, rate_hz)
    from ictalog.recordings.text.reading import open_text

    return open_text(absolute, channels, rate_hz, unit)


def _check_labels(labels: Sequence[str], excerpts: Floats) -> tuple[tuple[str, ...], list[str]]:
    """Detection keeps one channel of each place or name, so different signals must not share an unknown name."""
    sites = parse_labels(labels)
    names = list(labels)
    notes = []
    first_rows: dict[object, int] = {}
    for row, (label, site) in enumerate(zip(labels, sites, strict=True)):
        first = first_rows.setdefault(site or label, row)
        if first == row:
            continue
        if np.array_equal(excerpts[:, first], excerpts[:, row], equal_nan=True):
            notes.append(f"{label} is in the file more than once, and counts once in detection.")
        elif site:
            notes.append(f"Different channels are labelled {label}. Detection uses the first; --channels renames them.")
        else:
            names[row] = f"{label} ({row + 1})"
            notes.append(f"Different channels are labelled {label}, so the later ones carry their number.")
    if None in sites:
        notes += automatic_montage(names).notes
    return tuple(names), list(dict.fromkeys(notes))
