"""What a backup holds, and how its files come out of it even when it is damaged."""

import json
import os
import re
import shutil
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from ictalog.diary.database.errors import NewerDiaryError
from ictalog.diary.folder import CLIPS, DIARY_FILE, PERSONAL_MODEL, VISITS, make_private
from ictalog.errors import IctalogError
from ictalog.language import Phrase, phrase

# Version 2 added visits.
FORMAT_VERSION = 2
MANIFEST = "ictalog-backup.json"
PIECE_BYTES = 1 << 16
_NAME = r"[^/\\.\0][^/\\\0]{0,200}"
_MEMBER = re.compile(
    rf"{re.escape(MANIFEST)}|{re.escape(DIARY_FILE)}|({CLIPS}|{PERSONAL_MODEL})/{_NAME}|{VISITS}(/{_NAME}){{1,8}}"
)
_FILE_HEADER = struct.Struct("<4s4xH4xIIIHH")
_FILE_SIGNATURE = b"PK\x03\x04"
_ZIP_ERRORS = (zipfile.BadZipFile, ValueError, NotImplementedError, EOFError)


@dataclass(frozen=True)
class Outcome:
    entry_count: int
    warnings: tuple[Phrase, ...] = ()
    aside: Path | None = None
    """Where a restore put the diary that was there."""


def refusal() -> IctalogError:
    return IctalogError(phrase("This file cannot be restored: it is damaged, or not a backup. Choose another."))


def belongs(name: str) -> bool:
    """Whether a backup may hold this path. None that does can lead out of the data folder."""
    return bool(_MEMBER.fullmatch(name))


def unpack(path: Path, folder: Path, cut_short: bool) -> list[str]:
    """Writes out all that can be read. Returns the names of the files that are damaged."""
    try:
        with zipfile.ZipFile(path) as archive:
            listed = archive.infolist()
    except _ZIP_ERRORS:
        listed = []
    headed = list(_members_by_their_own_headers(path))
    if not (listed or cut_short) and any(member.filename == MANIFEST for member in headed):
        raise CutShortError
    # Each file is described twice, and either description may be the damaged one.
    members = [member for member in (*listed, *headed) if belongs(member.filename)]
    size_bytes = min(sum(member.file_size for member in group) for group in (listed, headed) if group) if members else 0
    if size_bytes > shutil.disk_usage(folder).free:
        raise IctalogError(phrase("This backup needs {size} MB. Free some space.", size=round(size_bytes / 1e6)))
    whole: set[str] = set()
    with path.open("rb") as file:
        for member in members:
            if member.filename not in whole and _extract(file, member, folder / member.filename):
                whole.add(member.filename)
    damaged = sorted({member.filename for member in members} - whole)
    if not ((folder / MANIFEST).exists() and (folder / DIARY_FILE).exists()):
        raise refusal()
    with suppress(ValueError, TypeError, KeyError):
        if MANIFEST not in damaged and json.loads((folder / MANIFEST).read_bytes())["format_version"] > FORMAT_VERSION:
            raise NewerDiaryError(path)
    return damaged


class CutShortError(IctalogError):
    """Copying the file again may bring all of it, so a part is restored only when asked for."""

    def __init__(self) -> None:
        super().__init__(
            phrase("This backup cannot be restored whole, as its end is missing. Copy it again, or restore the part.")
        )


def _members_by_their_own_headers(path: Path) -> Iterator[zipfile.ZipInfo]:
    """A zip file's list of contents is at its end, but each file also has a header in front of it."""
    with path.open("rb") as file:
        while len(header := file.read(_FILE_HEADER.size)) == _FILE_HEADER.size and header.startswith(_FILE_SIGNATURE):
            at = file.tell() - _FILE_HEADER.size
            _, method, checksum, packed_bytes, size_bytes, name_bytes, extra_bytes = _FILE_HEADER.unpack(header)
            member = zipfile.ZipInfo(file.read(name_bytes).decode(errors="replace"))
            member.header_offset = at
            member.compress_type = method
            member.CRC = checksum
            member.compress_size = packed_bytes
            member.file_size = size_bytes
            file.seek(extra_bytes + packed_bytes, os.SEEK_CUR)
            yield member


def _extract(file: BinaryIO, member: zipfile.ZipInfo, target: Path) -> bool:
    """Returns whether it is whole. Unlike zipfile, this keeps what was read before and after a fault."""
    checksum = 0
    try:
        for parent in reversed(target.parents[: member.filename.count("/")]):
            make_private(parent)
    except (FileExistsError, NotADirectoryError):
        return False
    if target.is_dir():
        return False
    target.touch(mode=0o600)
    with target.open("wb") as unpacked:
        with suppress(zlib.error, struct.error):
            for piece in _pieces(file, member):
                unpacked.write(piece)
                checksum = zlib.crc32(piece, checksum)
                if unpacked.tell() > member.file_size + PIECE_BYTES:
                    break
        unpacked.flush()
        os.fsync(unpacked.fileno())
    return checksum == member.CRC


def _pieces(file: BinaryIO, member: zipfile.ZipInfo) -> Iterator[bytes]:
    file.seek(max(member.header_offset, 0))
    *_, name_bytes, extra_bytes = _FILE_HEADER.unpack(file.read(_FILE_HEADER.size))
    file.seek(name_bytes + extra_bytes, os.SEEK_CUR)
    inflater = zlib.decompressobj(-zlib.MAX_WBITS) if member.compress_type == zipfile.ZIP_DEFLATED else None
    left_bytes = member.compress_size
    # In small steps, since a step that meets damage gives nothing.
    while packed := file.read(min(left_bytes, 4096)):
        left_bytes -= len(packed)
        yield inflater.decompress(packed) if inflater else packed
