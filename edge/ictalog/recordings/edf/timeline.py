"""When each record was taken, and what else the annotation channel says."""

import re
from array import array
from dataclasses import dataclass, field
from typing import BinaryIO

from ictalog.recordings.contents import counted
from ictalog.recordings.edf import layout
from ictalog.recordings.edf.header import Header, Signal
from ictalog.recordings.limits import LONGEST_GAP_S, check_gaps
from ictalog.recordings.recording import Mark, harmless_text

_RECORD_TIME = re.compile(rb"\s*([+-]?[0-9]{1,15}(?:[.,][0-9]*)?)[\x14\x15]")
_ENTRY = re.compile(rb"([+-][0-9]{1,15}(?:\.[0-9]*)?)(?:\x15([0-9]{1,15}(?:\.[0-9]*)?))?\x14([^\x14\0]+)\x14")
_MOST_BYTES = 1024
_MOST_MARKS = 100_000
# Eyes are opened and closed on request in a short examination, and a night is not worth searching for that.
_MOST_RECORDS_SEARCHED = 20_000


@dataclass
class Timeline:
    """All in the header's own time, which `--rate` may later correct."""

    first_record_s: float = 0.0
    runs: list[tuple[int, int]] = field(default_factory=lambda: [(0, 0)])
    """The first record of each unbroken run, and the index in time of its first sample."""
    filled: "array[int]" = field(default_factory=lambda: array("q"))
    """The first and after-last sample of each span that our writer marked as a gap."""
    end_sample: int | None = None
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_timeline(file: BinaryIO, header: Header, record_samples: int) -> Timeline:
    timeline = Timeline()
    broken = header.format.endswith("+d")
    signal = next((signal for signal in header.signals if signal.is_annotations), None)
    if signal is None or not 1e-9 < header.record_s < 1e9:
        if broken:
            timeline.notes.append("The file says that it has gaps but not where, so it was read as unbroken.")
        return timeline
    timeline.first_record_s = _record_time(_annotations(file, header, signal, 0)) or 0.0
    rate_hz = record_samples / header.record_s
    if header.is_ours:
        for record in range(header.record_count):
            _take_marks(_annotations(file, header, signal, record), timeline, rate_hz)
        timeline.marks.sort(key=lambda mark: mark.onset_s)
        if len(timeline.marks) == _MOST_MARKS:
            timeline.notes.append(f"Only the first {_MOST_MARKS:,} annotations were read, which is the limit.")
    elif header.record_count <= _MOST_RECORDS_SEARCHED:
        for record in range(header.record_count):
            _take_harmless_marks(_annotations(file, header, signal, record), timeline)
    # Some exporters call a file continuous though it has gaps; its last record's time gives that away.
    last = max(header.record_count - 1, 0)
    last_s = _record_time(_annotations(file, header, signal, last)) or 0.0
    if broken or last_s - timeline.first_record_s > (last + 0.5) * header.record_s:
        tolerance = max(0.5, 0.002 * rate_hz) if broken else record_samples / 2
        _find_runs(file, header, signal, timeline, record_samples, tolerance)
    return timeline


def _annotations(file: BinaryIO, header: Header, signal: Signal, record: int) -> bytes:
    file.seek(header.data_at + record * header.record_bytes + signal.first_byte)
    return file.read(min(signal.samples * header.sample_bytes, _MOST_BYTES))


def _record_time(annotations: bytes) -> float | None:
    match = _RECORD_TIME.match(annotations)
    return float(match[1].replace(b",", b".")) if match else None


def _find_runs(
    file: BinaryIO, header: Header, signal: Signal, timeline: Timeline, record_samples: int, tolerance: float
) -> None:
    rate_hz = record_samples / header.record_s
    zero_s = timeline.first_record_s
    faults = 0
    following_s = _record_time(_annotations(file, header, signal, 1))
    for record in range(1, header.record_count):
        time_s = following_s
        following_s = _record_time(_annotations(file, header, signal, record + 1))
        run_record, run_index = timeline.runs[-1]
        expected = run_index + (record - run_record) * record_samples
        late = 0.0 if time_s is None else (time_s - zero_s) * rate_hz - expected
        if time_s is None or (abs(late) > tolerance and _is_stray(time_s, following_s, late / rate_hz, header)):
            faults += 1
        elif tolerance < late <= LONGEST_GAP_S * rate_hz:
            timeline.runs.append((record, expected + round(late)))
        elif abs(late) > record_samples / 2:
            # The clock was set. A second's gap keeps any window from spanning the join.
            faults += 1
            timeline.runs.append((record, expected + round(rate_hz)))
            zero_s = time_s - timeline.runs[-1][1] / rate_hz
        check_gaps(len(timeline.runs))
    if faults:
        timeline.notes.append(
            f"The time of {counted(faults, 'record')} is unreadable, goes back or leaps over a week. "
            "The records were kept in their order, so later times may be off."
        )


def _is_stray(time_s: float, following_s: float | None, late_s: float, header: Header) -> bool:
    """Whether the next record is back where it would have been."""
    return following_s is not None and abs(following_s - header.record_s - (time_s - late_s)) < abs(late_s) / 2


def _take_harmless_marks(annotations: bytes, timeline: Timeline) -> None:
    for onset, duration, raw_text in _ENTRY.findall(annotations):
        if text := harmless_text(raw_text.decode(errors="replace")):
            onset_s = round(float(onset) - timeline.first_record_s, 6)
            timeline.marks.append(Mark(onset_s, float(duration) if duration else None, text))


def _take_marks(annotations: bytes, timeline: Timeline, rate_hz: float) -> None:
    for onset, duration, raw_text in _ENTRY.findall(annotations):
        onset_s = round(float(onset) - timeline.first_record_s, 6)
        text = raw_text.decode(errors="replace")
        duration_s = float(duration) if duration else None
        first, after = (min(max(round(s * rate_hz), 0), 2**62) for s in (onset_s, onset_s + (duration_s or 0)))
        if text == layout.GAP:
            timeline.filled.extend((first, after))
            check_gaps(len(timeline.filled) // 2)
        elif text == layout.END:
            timeline.end_sample = first
        elif len(timeline.marks) < _MOST_MARKS:
            timeline.marks.append(Mark(onset_s, duration_s, text))
