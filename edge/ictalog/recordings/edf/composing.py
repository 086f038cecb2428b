"""The header of a file that we write. It is strict EDF+, and names nobody unless it is given a `Patient`."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from ictalog.recordings.edf import layout
from ictalog.recordings.edf.annotating import ANNOTATION_BYTES
from ictalog.recordings.edf.naming import header_labels
from ictalog_bridge.stream import Polarity

# The years that the header's two digits can tell apart.
_YEARS = range(1985, 2085)


@dataclass(frozen=True)
class Encoding:
    name: str
    sample_bytes: int
    steps_per_uv: int
    limit_uv: int
    offset_limit_uv: int


@dataclass(frozen=True)
class Patient:
    code: str
    name: str

    @property
    def field(self) -> str:
        """A header holds only ASCII. A name that would lose more than its accents is left out, and not garbled."""
        letters = unicodedata.normalize("NFKD", "_".join(self.name.split()))
        name = "".join(letter for letter in letters if not unicodedata.combining(letter))
        return f"{self.code} X X {name if name and name.isascii() and name.isprintable() else 'X'}"


def compose_header(
    encoding: Encoding,
    labels: Sequence[str],
    record_samples: int,
    record_s: float,
    start: datetime | None,
    polarity: Polarity = Polarity.AS_RECEIVED,
    patient: Patient | None = None,
    keep_zone: bool = False,
) -> bytes:
    known = start if start and start.year in _YEARS else None
    long_date = f"{known.day:02}-{layout.MONTHS[known.month - 1]}-{known.year}" if known else "X"
    zone = f" UTC{known:%z}" if keep_zone and known and known.tzinfo else ""
    fields = {
        "patient": patient.field if patient else "X X X X",
        "recording": f"Startdate {long_date} X X {layout.EQUIPMENT}{zone}",
        "date": f"{known:%d.%m.%y}" if known else "01.01.85",
        "time": f"{known:%H.%M.%S}" if known else "00.00.00",
        "header_bytes": layout.BLOCK_BYTES * (len(labels) + 2),
        "reserved": f"{encoding.name}+C",
        "record_count": 0,
        "record_s": f"{record_s:.6f}".rstrip("0").rstrip("."),
        "signal_count": len(labels) + 1,
    }
    eeg = {
        "transducer": layout.POLARITY_MARKS[polarity],
        "unit": "uV",
        "physical_min": -encoding.limit_uv,
        "physical_max": encoding.limit_uv,
        "digital_min": -encoding.limit_uv * encoding.steps_per_uv,
        "digital_max": encoding.limit_uv * encoding.steps_per_uv,
        "prefiltering": f"Offset and drift beyond {encoding.offset_limit_uv} uV removed",
        "samples": record_samples,
    }
    full_scale = 1 << (8 * encoding.sample_bytes - 1)
    annotations = {
        "label": f"{encoding.name} Annotations",
        "physical_min": -1,
        "physical_max": 1,
        "digital_min": -full_scale,
        "digital_max": full_scale - 1,
        "samples": ANNOTATION_BYTES // encoding.sample_bytes,
    }
    signals = [*({"label": label, **eeg} for label in header_labels(labels)), annotations]
    parts = [layout.BDF_MAGIC if encoding.sample_bytes == 3 else layout.EDF_MAGIC]
    parts += [_field(value, layout.FILE_FIELDS[name]) for name, value in fields.items()]
    parts += [_field(signal.get(name, ""), width) for name, width in layout.SIGNAL_FIELDS.items() for signal in signals]
    return b"".join(parts)


def _field(value: object, width: int) -> bytes:
    text = unicodedata.normalize("NFKD", str(value).replace("µ", "u"))
    return "".join(character for character in text if " " <= character <= "~").strip()[:width].ljust(width).encode()
