"""Between MNE's objects and ours. Nothing else in the runtime imports MNE."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import mne
import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.errors import IctalogError
from ictalog.recordings import channels
from ictalog.recordings.channels import Choice, Kind, listed
from ictalog.recordings.contents import Contents, counted, excerpt_slices, gaps_note, settle_stated_rate
from ictalog.recordings.edf import layout
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.recording import Mark, Recording, Span, harmless_text
from ictalog.recordings.research import brainvision
from ictalog.recordings.research.signatures import Format
from ictalog_bridge.stream import Block

# MNE's filters step over whatever begins with this.
_GAP = "BAD_ACQ_SKIP"
_PARTIAL_GAP = f"{_GAP} of some channels"
_JOIN = re.compile(r"(bad )?boundary|new segment.*", re.IGNORECASE)
# MNE calls every start UTC, so this says when it is not.
_NO_ZONE = "ictalog: the start is in local time"
_BLOCK_VALUES = 1 << 19
_EEG_TYPES = ("eeg", "ecog", "seeg", "dbs")
# A unit, and what turns MNE's numbers into it.
_VOLTS, _MICROVOLTS = ("V", 1.0), ("uV", 1e6)
_READER_OPTIONS = {"nicolet": {"ch_type": "eeg"}}


def open_raw(path: Path, format: Format, given: Sequence[str] | None, given_hz: float | None) -> Contents:
    reader = getattr(mne.io, f"read_raw_{format.reader}", None)
    if reader is None:
        raise UnreadableError(f"is in the {format.name} format, which needs a newer MNE. Run: pip install -U mne")
    if format.reader == "nicolet":
        path = path.with_suffix(".data")
    raw = reader(path, preload=False, **_READER_OPTIONS.get(format.reader, {}))
    # --unit is about the numbers in the file, which are volts only in MNE's own format.
    units = [_VOLTS if format.key == "fif" else _MICROVOLTS] * len(raw.ch_names)
    notes = []
    if format.key == "brainvision":
        notes = brainvision.check_length(path, raw)
        units = brainvision.restore_units(path, raw)
    contents = _contents(raw, format.key, units, given, given_hz)
    marks = (mark._replace(text=text) for mark in contents.annotations if (text := harmless_text(mark.text)))
    start = contents.start and (contents.start if format.key == "fif" else contents.start.replace(tzinfo=None))
    return replace(contents, annotations=tuple(marks), start=start, notes=[*notes, *contents.notes])


def raw_contents(raw: Any, given: Sequence[str] | None) -> Contents:
    if not isinstance(raw, mne.io.BaseRaw):
        raise IctalogError(f"from_mne takes one of MNE's Raw objects, not {type(raw).__name__}.")
    return _contents(raw, "mne", [_VOLTS] * len(raw.ch_names), given, None)


def _contents(
    raw: Any, key: str, units: Sequence[tuple[str, float]], given: Sequence[str] | None, given_hz: float | None
) -> Contents:
    choice = _choose(raw, given)
    factors = np.array([[units[at][1]] for at in choice.columns])
    stated_hz = float(raw.info["sfreq"])
    rate_hz, notes = settle_stated_rate(stated_hz, given_hz)
    marks = _marks(raw)
    count = min([raw.n_times, *(round(mark.onset_s * stated_hz) for mark in marks if mark.text == layout.END)])
    if count < 1:
        raise UnreadableError("has no samples. Copy it or record again.")
    gaps = _gaps(marks, stated_hz, count)
    if len(gaps):
        notes.append(gaps_note(len(gaps), float(np.diff(gaps).sum()) / rate_hz, gaps[0, 0] / rate_hz))
    if joins := [mark for mark in marks if _is_join(mark)]:
        notes.append(
            f"The recording has {counted(len(joins), 'join')}, the first at {joins[0].onset_s:,.2f} s, where it was "
            "paused or cut. Times do not count what is missing there."
        )

    def read(first: int, stop: int) -> Floats:
        values: Floats = raw.get_data(list(choice.columns), first, stop, verbose="error") * factors
        values[np.isinf(values)] = np.nan
        for start, end in gaps[(gaps[:, 1] > first) & (gaps[:, 0] < stop)] - first:
            values[:, max(start, 0) : end] = np.nan
        return values

    def blocks(scale: Floats) -> Iterator[Block]:
        length = _BLOCK_VALUES // len(scale)
        for first in range(0, count, length):
            try:
                values = read(first, min(first + length, count))
            except Exception as error:  # Each of MNE's readers fails in its own way.
                raise IctalogError(
                    f"The recording's file is damaged or gone from {first / rate_hz:,.0f} s on. Copy it again."
                ) from error
            yield Block(first, values * scale[:, None])

    return Contents(
        format=key,
        choice=choice,
        rate_hz=rate_hz,
        sample_count=count - int(np.diff(gaps).sum()),
        end_index=count,
        start=_start(raw),
        units=[units[at][0] for at in choice.columns],
        excerpts=np.stack([read(part.start, part.stop) for part in excerpt_slices(count)]),
        notes=notes,
        annotations=tuple(mark for mark in marks if mark.text not in (_GAP, _PARTIAL_GAP, layout.GAP, layout.END)),
        blocks=blocks,
    )


def _choose(raw: Any, given: Sequence[str] | None) -> Choice:
    """Many of MNE's readers call every channel EEG, so the names count too."""
    labels = list(raw.ch_names)
    types = raw.get_channel_types()
    allowed = _EEG_TYPES if set(types) & set(_EEG_TYPES) else ("misc",)
    kinds = [
        kind if type in allowed else Kind.NOT_EEG for kind, type in zip(channels.kinds_of(labels), types, strict=True)
    ]
    eeg = channels.find_eeg(kinds, [at for at, type in enumerate(types) if type in _EEG_TYPES])
    bad = [at for at in eeg if labels[at] in raw.info["bads"]] if given is None else []
    if bad and bad == eeg:
        raise UnreadableError("has all its EEG channels marked as bad. To use them anyway, name them with --channels.")
    kinds = [Kind.NOT_EEG if at in bad else kind for at, kind in enumerate(kinds)]
    choice = channels.choose(labels, kinds, [at for at in eeg if at not in bad], given)
    notes = [f"Set aside because they are marked as bad: {listed([labels[at] for at in bad])}."] if bad else []
    return replace(choice, notes=(*choice.notes, *notes))


def _marks(raw: Any) -> list[Mark]:
    found = zip(raw.annotations.onset, raw.annotations.duration, raw.annotations.description, strict=True)
    return [
        Mark(float(onset_s - raw.first_time), float(length_s) or None, str(text)) for onset_s, length_s, text in found
    ]


def _is_join(mark: Mark) -> bool:
    return mark.onset_s > 0 and bool(_JOIN.fullmatch(mark.text) or (mark.text == _GAP and not mark.duration_s))


def _gaps(marks: Sequence[Mark], rate_hz: float, count: int) -> Ints:
    """The first and after-last sample of each, in order and apart."""
    spans: list[list[int]] = []
    for mark in sorted(mark for mark in marks if mark.text in (_GAP, layout.GAP) and mark.duration_s):
        start, end = (
            min(max(round(s * rate_hz), 0), count) for s in (mark.onset_s, mark.onset_s + (mark.duration_s or 0))
        )
        if spans and start <= spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], end)
        elif start < end:
            spans.append([start, end])
    return np.array(spans, np.int64).reshape(-1, 2)


def _start(raw: Any) -> datetime | None:
    if raw.info["meas_date"] is None:
        return None
    start: datetime = raw.info["meas_date"] + timedelta(seconds=float(raw.first_time))
    return start.replace(tzinfo=None) if raw.info["description"] == _NO_ZONE else start


def to_raw(recording: Recording, events: Iterable[Span]) -> Any:
    volts = recording.to_array()
    volts *= 1e-6
    rate_hz = recording.rate_hz
    start = recording.start
    lost = np.isnan(volts)
    raw = mne.io.RawArray(volts, mne.create_info(list(recording.labels), rate_hz, "eeg", "error"), verbose="error")
    if start:
        raw.set_meas_date(start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC))
        raw.info["description"] = None if start.tzinfo else _NO_ZONE
    marks = [
        *recording.annotations,
        *_runs(np.asarray(lost.all(axis=0)), rate_hz, _GAP),
        *_runs(np.asarray(lost.any(axis=0) & ~lost.all(axis=0)), rate_hz, _PARTIAL_GAP),
        *map(Mark.of_event, events),
    ]
    return raw.set_annotations(to_annotations(marks), emit_warning=False)


def to_annotations(marks: Sequence[Mark]) -> Any:
    return mne.Annotations([m.onset_s for m in marks], [m.duration_s or 0 for m in marks], [m.text for m in marks])


def _runs(flags: Bools, rate_hz: float, text: str) -> list[Mark]:
    edges_s = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2) / rate_hz
    return [Mark(start_s, end_s - start_s, text) for start_s, end_s in edges_s.tolist()]
