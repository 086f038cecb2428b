"""Knows clinic and research formats without their libraries, so that each can be named."""

import gzip
import re
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ictalog.recordings.limits import UnreadableError

_HEAD_BYTES = 2048


@dataclass(frozen=True)
class Format:
    key: str
    name: str
    reader: str
    """The X of MNE's read_raw_X."""
    suffixes: tuple[str, ...]
    """Of the file to open."""
    signature: bytes | None = None
    """None if its files have none, so that the name must do."""
    parts: tuple[str, ...] = ()
    """The suffixes of the other files that belong to a recording."""


XDF = Format("xdf", "XDF", "", (".xdf", ".xdfz"), rb"XDF:")
FORMATS = (
    XDF,
    Format(
        "brainvision",
        "BrainVision",
        "brainvision",
        (".vhdr", ".ahdr"),
        rb"\W*Brain ?Vision[^\n]{0,40}(Header|Marker) File",
        (".eeg", ".dat", ".seg", ".vmrk", ".amrk"),
    ),
    Format("eeglab", "EEGLAB", "eeglab", (".set",), rb"MATLAB [57]\.\d MAT-file", (".fdt",)),
    Format("fif", "FIF", "fif", (".fif",), rb"\x00\x00\x00d\x00\x00\x00\x1f\x00\x00\x00\x14"),
    Format(
        "nihon_kohden",
        "Nihon Kohden",
        "nihon",
        (".eeg",),
        rb"(EEG|QI|DAE)-\d{3,4}[A-Z]? +V\d\d\.\d\d",
        (".pnt", ".log", ".21e"),
    ),
    Format("persyst", "Persyst", "persyst", (".lay",), rb"(?is)\W*(\[\w+\].*)?\[FileInfo\]", (".dat",)),
    Format("neuroscan", "Neuroscan", "cnt", (".cnt",), rb"Version 3\.0\x00"),
    Format("ant", "ANT Neuro", "ant", (".cnt",), rb"(?s)(RIFF.{4}|RF64.{8})CNT "),
    Format("gdf", "GDF", "gdf", (".gdf",), rb"GDF \d\.\d"),
    Format("nedf", "Neuroelectrics NEDF", "nedf", (".nedf",), rb"(?is)\s*<.{0,200}NEDFversion"),
    Format("blackrock", "Blackrock", "nsx", (".ns3",), rb"NEURALCD|BRSMPGRP"),
    Format("bci2000", "BCI2000", "bci2k", (".dat",), rb"BCI2000V=|HeaderLen="),
    Format("egi", "EGI", "egi", (".raw",), rb"\x00\x00\x00[\x02-\x07]\x07[\xb2-\xff]\x00[\x01-\x0c]"),
    Format("egi", "EGI", "egi", (".mff",)),
    Format("curry", "Curry", "curry", (".cdt", ".dap"), None, (".dat", ".rs3", ".dpa", ".dpo", ".cef", ".ceo")),
    Format("nicolet", "Nicolet", "nicolet", (".data",), None, (".head",)),
    Format("eximia", "Nexstim eXimia", "eximia", (".nxe",)),
    Format("mef", "MEF3", "mef", (".mefd",)),
    Format("ctf", "CTF", "ctf", (".ds",)),
    Format("kit", "KIT", "kit", (".sqd", ".con")),
)
_UNREAD = {
    rb"\* MICROMED": "is a Micromed file, which ictalog cannot read. Export it as EDF.",
    rb"(?s)\W*Step Details.*StartDate": "holds only an Enobio's settings. Give the .easy file beside it.",
}


def identify(path: Path) -> tuple[Format, Path] | None:
    """The format, and the file to open: a recording's header is found from any of its parts."""
    head = _head(path)
    suffix = path.suffix.lower()
    for signature, reason in _UNREAD.items():
        if re.match(signature, head):
            raise UnreadableError(reason)
    for format in FORMATS:
        if format.signature and re.match(format.signature, head):
            is_header = b"Header File" in head[:100] or suffix not in format.parts
            return format, path if is_header else _beside(path, format) or path
    for format in FORMATS:
        if suffix in format.parts and (header := _beside(path, format)):
            return format, header
        if not format.signature and suffix in format.suffixes and _has_its_parts(path, format, head):
            return format, path
    return None


def _head(path: Path) -> bytes:
    with suppress(OSError, EOFError, zlib.error):
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(_HEAD_BYTES)
            if not head.startswith(b"\x1f\x8b"):
                return head
            with gzip.open(path) as unpacked:
                return unpacked.read(_HEAD_BYTES)
    return b""


def _beside(path: Path, format: Format) -> Path | None:
    names = (path.with_suffix(spelling) for suffix in format.suffixes for spelling in (suffix, suffix.upper()))
    return next((name for name in names if name.is_file() and re.match(format.signature or b"", _head(name))), None)


def _has_its_parts(path: Path, format: Format, head: bytes) -> bool:
    """A table of text may have any name."""
    return path.is_dir() or b"\0" in head or any(path.with_suffix(part).is_file() for part in format.parts)
