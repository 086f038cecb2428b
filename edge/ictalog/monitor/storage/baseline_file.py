"""The detector's baseline on disk, so that a restart does not have to learn the wearer afresh."""

import os
import struct
from contextlib import suppress
from pathlib import Path

BASELINE_FILE = "baseline.bin"
# A version and a date. What follows is the detector's own format, which has a checksum.
_HEADER = struct.Struct("<Bd")
_VERSION = 1
_LARGEST_BYTES = 10_000_000


def save_baseline(data_dir: Path, data: bytes, unix_s: float) -> None:
    """It is not synced: a power cut may spoil it, which costs little and is noticed."""
    draft = data_dir / f".{BASELINE_FILE}"
    with suppress(OSError):
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as file:
            file.write(_HEADER.pack(_VERSION, unix_s) + data)
        draft.replace(data_dir / BASELINE_FILE)


def load_baseline(data_dir: Path) -> tuple[bytes, float] | None:
    """The baseline and its date."""
    with suppress(OSError, struct.error), (data_dir / BASELINE_FILE).open("rb") as file:
        version, unix_s = _HEADER.unpack(file.read(_HEADER.size))
        if version == _VERSION:
            return file.read(_LARGEST_BYTES), unix_s
    return None
