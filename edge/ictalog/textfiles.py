"""Decodes a text file however it was saved: any byte-order mark, UTF-16, a legacy code page, any line ends, packed."""

import codecs
import io
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ictalog.errors import IctalogError

LONGEST_LINE = 1_000_000
LARGEST_WHOLE_FILE = 16_000_000
_PIECE_BYTES = 1 << 19
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
# How a memory card reads where nothing has been written.
_ERASED = b"\xff" * 4
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Byte-order marks of joined files, DOS's end-of-file mark, and the zeros that a power cut leaves.
_NOT_TEXT = "\ufeff\x1a\x00"
_LEGACY_NOTE = "The file is not UTF-8, so its accented letters were read as Western European (Windows-1252)."
_CUT_NOTE = "The compressed file is cut off or damaged. All that comes before the damage was read."


@dataclass(frozen=True)
class Text:
    """Lines end in '\\n'. `notes` say what was assumed, for the user."""

    text: str
    notes: tuple[str, ...]


def read_text(path: str | os.PathLike[str]) -> Text:
    """The whole of a small file, such as settings or labels."""
    stream = TextStream(path)
    text = ""
    for piece in stream.pieces():
        text += piece
        if len(text) > LARGEST_WHOLE_FILE:
            raise IctalogError(f"{path} is over {LARGEST_WHOLE_FILE // 10**6} MB, far too large. Check the name.")
    return Text(text, stream.notes)


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[io.BufferedReader]:
    """A file's bytes as they are stored. Failure to open or read it becomes an IctalogError."""
    try:
        if not stat.S_ISREG(Path(path).stat().st_mode):
            raise IctalogError(f"{path} is a folder, pipe or device. Give the name of a saved file.")
        with Path(path).open("rb") as file:
            yield file
    except OSError as error:
        raise IctalogError(f"{path} cannot be read: {error.strerror or error}. Check the name.") from error


class TextStream:
    """A text file of any length, a piece at a time. `notes` cover what has been read so far."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = path
        self._notes: dict[str, None] = {}

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self._notes)

    def pieces(self) -> Iterator[str]:
        """Whole lines from the start of the file. Only the last piece may lack its final '\\n'."""
        rest = ""
        for text in self._decoded():
            for character in _NOT_TEXT:
                text = text.replace(character, "")
            first_end = text.find("\n")
            if len(rest) + (len(text) if first_end < 0 else first_end) > LONGEST_LINE:
                raise IctalogError(
                    f"{self.path} has a line of over {LONGEST_LINE:,} characters. Save it with one row to a line."
                )
            whole, end, tail = text.rpartition("\n")
            if end:
                yield rest + whole + end
                rest = ""
            rest += tail
        if rest:
            yield rest

    def unpacked(self) -> Iterator[bytes]:
        """The file's bytes, with gzip or zip undone."""
        with opened(self.path) as file:
            if file.peek(4).startswith(_GZIP):
                yield from self._gunzipped(file)
            elif file.peek(4).startswith(_ZIP):
                yield from self._unzipped(file)
            else:
                yield from iter(lambda: file.read(_PIECE_BYTES), b"")

    def _gunzipped(self, file: io.BufferedReader) -> Iterator[bytes]:
        # Small steps, because all of the step that meets any damage is lost.
        inflater = zlib.decompressobj(31)
        packed = b""
        ready = bytearray()
        with suppress(zlib.error):
            while packed or (packed := file.read(4096)):
                if inflater.eof:
                    inflater = zlib.decompressobj(31)
                ready += inflater.decompress(packed, _PIECE_BYTES // 2)
                packed = inflater.unused_data.lstrip(b"\0") if inflater.eof else inflater.unconsumed_tail
                if len(ready) >= _PIECE_BYTES // 2:
                    yield bytes(ready)
                    ready.clear()
            ready += inflater.flush()
        if not inflater.eof:
            self._notes[_CUT_NOTE] = None
        yield bytes(ready)

    def _unzipped(self, file: io.BufferedReader) -> Iterator[bytes]:
        import zipfile

        try:
            with zipfile.ZipFile(file) as archive:
                names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
                if {"[Content_Types].xml", "mimetype"} & set(names):
                    raise IctalogError(f"{self.path} is a workbook or a document. Save it as CSV or plain text.")
                if len(names) != 1:
                    raise IctalogError(f"{self.path} is an archive of {len(names)} files. Unpack it, and give one.")
                with archive.open(names[0]) as member:
                    yield from iter(lambda: member.read(_PIECE_BYTES), b"")
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise IctalogError(f"{self.path} is a damaged or locked zip archive. Copy or export it again.") from error

    def _decoded(self) -> Iterator[str]:
        decoder, encoding = None, ""
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        for data in self.unpacked():
            if decoder is None:
                encoding = _encoding(data)
                decoder = codecs.getincrementaldecoder(encoding)("strict" if encoding == "utf-8" else "replace")
            if encoding == "utf-8" and _ERASED in data:
                data = data.replace(b"\xff", b"")
            held = decoder.getstate()[0]
            try:
                text = decoder.decode(data)
            except UnicodeDecodeError:
                self._notes[_LEGACY_NOTE] = None
                decoder = codecs.getincrementaldecoder("cp1252")("replace")
                text = decoder.decode((held + data).removeprefix(codecs.BOM_UTF8))
            yield line_ends.decode(text)
        yield line_ends.decode("", final=True)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = head[0:400:2], head[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"
