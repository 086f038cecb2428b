"""The EEG stream of an XDF file, through pyxdf, which holds a whole stream in memory."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from ictalog.conditioning.conditioner import LOWEST_RATE_HZ
from ictalog.recordings import channels
from ictalog.recordings.channels import Kind, listed, names_another_sensor
from ictalog.recordings.contents import Contents, counted, excerpt_slices, gaps_note
from ictalog.recordings.gaps import blocks_around_gaps
from ictalog.recordings.limits import UnreadableError, check_rate
from ictalog.recordings.research.signatures import Format
from ictalog.recordings.text.layout import UNIX_S, Clock, Layout
from ictalog.recordings.text.likeness import Look, describe_columns
from ictalog.recordings.text.rates import settle_rate
from ictalog.recordings.text.timing import Gaps, TimeSummary
from ictalog.recordings.units import PLAUSIBLE_UV

_EEG_TYPES = ("eeg", "exg")
# MNE-LSL gives a unit as a power of ten.
_POWERS_OF_TEN = {"-3": "mV", "-6": "uV", "-9": "nV"}
_NO_GAPS = Gaps(np.zeros(0, np.int64), np.zeros(0, np.int64))


def open_xdf(path: Path, format: Format, given: Sequence[str] | None, given_hz: float | None) -> Contents:
    stream, header, notes = _eeg_stream(path)
    labels, types, units = (_of_each_channel(stream, name) for name in ("label", "type", "unit"))
    labels = [label or f"ch{at + 1}" for at, label in enumerate(labels)]
    named = zip(channels.kinds_of(labels), types, strict=True)
    kinds = [kind if type.lower() in ("", *_EEG_TYPES) else Kind.NOT_EEG for kind, type in named]
    choice = channels.choose(labels, kinds, channels.find_eeg(kinds, range(len(kinds))), given)
    values = stream["time_series"]
    stamps_s = stream["time_stamps"]
    columns = list(choice.columns)
    count = len(values)
    stated_hz = float(_text(stream["info"], "nominal_srate") or 0) or None
    times = TimeSummary(None)
    times.add(np.arange(count), np.arange(count), stamps_s)
    times.finish()
    if (pace := times.pace()) and stated_hz and pace.samples < stated_hz / 2 and not given_hz:
        # Some programs claim the headset's rate for a stream of band powers.
        check_rate(pace.samples, "Stream the raw EEG")
    layout = Layout(
        format=format.key, labels=tuple(labels), clock=Clock(0, 1.0), stated_rates_hz=(stated_hz,) if stated_hz else ()
    )
    rate = settle_rate(layout, pace, given_hz)
    gaps = times.gaps(rate.pace, rate.hz, rate.drift) if rate.pace else _NO_GAPS
    order = np.argsort(gaps.rows)
    if len(order):
        notes.append(gaps_note(len(order), gaps.lost.sum() / rate.hz, gaps.rows.min() / rate.hz))
    length = (1 << 19) // len(columns)
    return Contents(
        format=format.key,
        choice=choice,
        rate_hz=rate.hz,
        sample_count=count,
        end_index=count + int(gaps.lost.sum()),
        start=_start(header, float(stamps_s[0])),
        units=[_POWERS_OF_TEN.get(units[at], units[at]) for at in columns],
        excerpts=np.stack([values[part][:, columns].T.astype(float) for part in excerpt_slices(count)]),
        notes=[*notes, *rate.notes, *gaps.notes],
        blocks=lambda scale: blocks_around_gaps(
            path,
            (values[at : at + length, columns] for at in range(0, count, length)),
            count,
            gaps.rows[order],
            gaps.lost[order],
            scale,
        ),
    )


def _eeg_stream(path: Path) -> tuple[Any, Any, list[str]]:
    listing = [one for one in pyxdf.resolve_streams(path) if one["channel_format"] != "string"]
    typed = [one["stream_id"] for one in listing if (one["type"] or "").lower() in _EEG_TYPES]
    streams, header = pyxdf.load_xdf(path, typed or None, dejitter_timestamps=False)
    streams = [one for one in streams if isinstance(one["time_series"], np.ndarray) and one["time_series"].size]
    if not typed:
        streams = [one for one in streams if Kind.ELECTRODE in channels.kinds_of(_of_each_channel(one, "label"))]
    if not streams:
        seen = listed([one["type"] or "no type" for one in listing]) or "none"
        raise UnreadableError(
            f"has no stream of EEG with samples in it (its streams of numbers: {seen}). "
            "If the file was cut off, copy it again. Otherwise tick the EEG stream in the recorder, and record again."
        )
    if len(streams) == 1:
        return streams[0], header, _cut_notes(streams[0])
    best = max(streams, key=_merit)
    note = (
        f"The file has {len(streams)} streams that are typed as EEG. Only the longest of those most like it was read: "
        f"number {best['info']['stream_id']}, with {counted(best['time_series'].shape[1], 'channel')}. "
        "To read another, save it to a file of its own."
    )
    return best, header, [note, *_cut_notes(best)]


def _merit(stream: Any) -> tuple[bool, bool, bool, bool, bool, int, int]:
    """Programs type their motion and their band powers as EEG too."""
    values = stream["time_series"]
    kinds = channels.kinds_of([label or "ch" for label in _of_each_channel(stream, "label")])
    columns = describe_columns([values[part].astype(float) for part in excerpt_slices(len(values))])
    spreads = [column.spread for column in columns if column.look is Look.EEG]
    least, most = PLAUSIBLE_UV
    return (
        not 0 < float(_text(stream["info"], "nominal_srate") or 0) < LOWEST_RATE_HZ,
        Kind.ELECTRODE in kinds or not names_another_sensor(_text(stream["info"], "name")),
        bool(channels.find_eeg(kinds, range(len(kinds)))) and bool(spreads),
        Kind.ELECTRODE in kinds,
        any(least <= spread <= most or least <= spread * 1e6 <= most for spread in spreads),
        len(values),
        values.size,
    )


def _cut_notes(stream: Any) -> list[str]:
    return [] if stream.get("footer") else ["The file was cut off or never closed. All before the cut was read."]


def _text(element: Any, name: str) -> str:
    """pyxdf gives each XML element as a list, which may be empty or hold None."""
    return str((_children(element, name) or [""])[0] or "").strip()


def _children(element: Any, name: str) -> list[Any]:
    return list((element or {}).get(name) or [])


def _of_each_channel(stream: Any, name: str) -> list[str]:
    groups = [group for desc in _children(stream["info"], "desc") for group in _children(desc, "channels")]
    found = [_text(channel, name) for group in groups for channel in _children(group, "channel")]
    count = stream["time_series"].shape[1]
    return found if len(found) == count else [""] * count


def _start(header: Any, first_stamp_s: float) -> datetime | None:
    """Stamps mostly count from when the computer started. The file's own time is within a second or two."""
    if UNIX_S[0] < first_stamp_s < UNIX_S[1]:
        return datetime.fromtimestamp(first_stamp_s, UTC)
    with suppress(ValueError):
        return datetime.fromisoformat(_text((header or {}).get("info"), "datetime"))
    return None
