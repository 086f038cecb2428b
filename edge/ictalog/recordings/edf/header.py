"""Reads an EDF or BDF header, and repairs what the rest of the file can settle.

edfio cannot serve here: it stops at flaws in fields that we do not need, and maps the whole file into memory.
"""

import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import BinaryIO

from ictalog.recordings.edf import layout
from ictalog.recordings.limits import UnreadableError, check_columns

_SCAN_BYTES = 1 << 20
_DAMAGED = "Copy or export it again."
_ANONYMOUS_START = datetime(1985, 1, 1)  # noqa: DTZ001


@dataclass(frozen=True)
class Signal:
    label: str
    transducer: str
    unit: str
    first_byte: int
    """Where it begins in each record."""
    samples: int
    gain: float
    """Units per step, or NaN if the header's ranges make no sense."""
    offset: float
    largest: float

    @property
    def is_annotations(self) -> bool:
        return self.label.lower().replace("_", " ") in ("edf annotations", "bdf annotations")


@dataclass(frozen=True, kw_only=True)
class Header:
    """The fields that can name a person are left behind."""

    format: str
    sample_bytes: int
    signals: tuple[Signal, ...]
    data_at: int
    record_bytes: int
    record_s: float
    record_count: int
    spare_bytes: int
    """Those of a last record that was cut off."""
    start: datetime | None
    is_ours: bool
    notes: tuple[str, ...]


def is_edf(head: bytes) -> bool:
    if head[1:8] == layout.BDF_MAGIC[1:]:
        return True
    fields = _file_fields(head)
    if _number(fields["header_bytes"]) == layout.BLOCK_BYTES * (_number(fields["signal_count"]) + 1):
        return True
    return head.startswith(layout.EDF_MAGIC) and b"\n" not in head and b"\r" not in head


def read_header(file: BinaryIO) -> Header:
    size = os.fstat(file.fileno()).st_size
    head = file.read(layout.BLOCK_BYTES)
    fields = _file_fields(head)
    notes: list[str] = []
    count = _signal_count(fields, size, notes)
    sample_bytes = 3 if head.startswith(b"\xff") or head[1:8] == layout.BDF_MAGIC[1:] else 2
    signals = _signals(file.read(count * layout.BLOCK_BYTES), count, sample_bytes)
    record_bytes = sum(signal.samples for signal in signals) * sample_bytes
    if not record_bytes:
        raise UnreadableError("has a header but no samples. Record again.")
    data_at = layout.BLOCK_BYTES * (count + 1)
    stated_at = _number(fields["header_bytes"])
    stated_count = _number(fields["record_count"])
    if stated_at > data_at and stated_count > 0 and size - stated_at == stated_count * record_bytes:
        data_at = int(stated_at)
    elif stated_at != data_at:
        notes.append("The header's own length is wrong in it, and was worked out from the number of signals.")
    record_count, spare_bytes = divmod(size - data_at, record_bytes)
    if 0 < stated_count < record_count and _only_zeros(file, data_at + int(stated_count) * record_bytes, size):
        notes.append("The file goes on in zeros after its last record, and they were left out.")
        record_count = int(stated_count)
        spare_bytes = 0
    elif record_count == stated_count and spare_bytes:
        notes.append(f"The file ends in {spare_bytes:,} bytes that are no whole record, and they were left out.")
        spare_bytes = 0
    elif record_count != stated_count:
        claim = f"counts {stated_count:,.0f} records" if stated_count >= 0 else "does not count its records"
        notes.append(
            f"The header {claim} and the file holds {record_count:,}: the recording was cut off or never closed. "
            "All that it holds was read."
        )
    family = "bdf" if sample_bytes == 3 else "edf"
    plus = re.match(r"[EB]DF\+[CD]", fields["reserved"].upper())
    return Header(
        format=family + (plus[0][3:].lower() if plus else ""),
        sample_bytes=sample_bytes,
        signals=signals,
        data_at=data_at,
        record_bytes=record_bytes,
        record_s=_number(fields["record_s"]),
        record_count=record_count,
        spare_bytes=spare_bytes,
        start=_start(fields, notes),
        is_ours=fields["recording"].split()[4:5] == [layout.EQUIPMENT],
        notes=tuple(notes),
    )


def _only_zeros(file: BinaryIO, start: int, stop: int) -> bool:
    file.seek(start)
    return not any(file.read(_SCAN_BYTES).strip(b"\0") for _ in range(start, stop, _SCAN_BYTES))


def _text(raw: bytes) -> str:
    return raw.replace(b"\0", b" ").decode("latin-1").strip(" \t\r\n")


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def _file_fields(head: bytes) -> dict[str, str]:
    fields = {}
    at = 0
    for name, width in layout.FILE_FIELDS.items():
        fields[name] = _text(head[at : at + width])
        at = at + width
    return fields


def _signal_count(fields: dict[str, str], size: int, notes: list[str]) -> int:
    count = _number(fields["signal_count"])
    if not (count >= 1 and count.is_integer()):
        count = _number(fields["header_bytes"]) / layout.BLOCK_BYTES - 1
        notes.append("The number of signals is unreadable, and was worked out from the header's length.")
    if size >= layout.BLOCK_BYTES:
        if not (count >= 1 and count.is_integer()):
            raise UnreadableError(f"has a damaged header that does not say how many signals there are. {_DAMAGED}")
        check_columns(int(count))
    if not size >= layout.BLOCK_BYTES * (count + 1):
        raise UnreadableError(f"ends inside its header, so it holds no samples. {_DAMAGED}")
    return int(count)


def _signals(raw: bytes, count: int, sample_bytes: int) -> tuple[Signal, ...]:
    columns = {}
    at = 0
    for name, width in layout.SIGNAL_FIELDS.items():
        columns[name] = [_text(raw[start : start + width]) for start in range(at, at + count * width, width)]
        at += count * width
    signals = []
    first_byte = 0
    for row, label in enumerate(columns["label"]):
        samples, low, high, digital_low, digital_high = (
            _number(columns[name][row])
            for name in ("samples", "physical_min", "physical_max", "digital_min", "digital_max")
        )
        if not (0 <= samples < 1e8 and samples.is_integer()):
            raise UnreadableError(f"has a damaged header: signal {row + 1} has no number of samples. {_DAMAGED}")
        gain = (high - low) / (digital_high - digital_low) if digital_high != digital_low else math.nan
        offset = low - gain * digital_low
        if not (0 < abs(gain) < 1e12 and abs(offset) < 1e15):
            gain = math.nan
        with suppress(UnicodeError):
            label = label.encode("latin-1").decode()
        largest = max(abs(low), abs(high), abs(offset))
        transducer, unit = columns["transducer"][row], columns["unit"][row]
        signals.append(Signal(label, transducer, unit, first_byte, int(samples), gain, offset, largest))
        first_byte += int(samples) * sample_bytes
    return tuple(signals)


def _start(fields: dict[str, str], notes: list[str]) -> datetime | None:
    try:
        hour, minute, second = map(int, re.findall(r"[0-9]+", fields["time"]))
        long_date = re.match(rf"STARTDATE (\d\d?)-({'|'.join(layout.MONTHS)})-(\d{{4}})", fields["recording"].upper())
        if long_date:
            day, month, year = int(long_date[1]), layout.MONTHS.index(long_date[2]) + 1, int(long_date[3])
        else:
            day, month, year = map(int, re.findall(r"[0-9]+", fields["date"]))
            year += 0 if year > 99 else 1900 if year >= 85 else 2000
        start = datetime(year, month, day, hour, minute, second)  # noqa: DTZ001
        # EDF has no field for a zone, so ours follows the equipment's name.
        if zone := re.search(rf" {layout.EQUIPMENT} UTC([+-]\d{{4}})$", fields["recording"]):
            start = start.replace(tzinfo=datetime.strptime(zone[1], "%z").tzinfo)
    except ValueError:
        start = None
    if start is None or not 1900 <= start.year < 2200:
        notes.append("The start date or time in the header is unreadable, so times count from the first sample.")
        return None
    return None if start == _ANONYMOUS_START else start
