"""Reads rows straight from the bytes of a SQLite file, as laid out in https://sqlite.org/fileformat2.html.

SQLite gives up on a whole table, or the whole file, at one bad page, and Python has no access to its recovery
extension. Here each row is read by itself, so damage costs only the rows that it touches.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ictalog.diary.database.schema import PAGE_BYTES

Value = int | float | str | bytes | None
_TABLE_LEAF, _INDEX_LEAF = 13, 10
_LOG_HEADER_BYTES, _FRAME_HEADER_BYTES = 32, 24
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8}
_CONSTANTS = {0: None, 8: 0, 9: 1}
_FLOAT, _FIRST_BLOB = 7, 12
_LONGEST_ROW_BYTES = 1_000_000


class RawRow(NamedTuple):
    row_id: int | None
    """None in an index, or in a table without row ids."""
    values: list[Value]


class _Frame(NamedTuple):
    """One page in the write-ahead log."""

    page_number: int
    ends_transaction: bool
    header: bytes
    page: bytes


def raw_rows(path: Path) -> Iterator[RawRow]:
    """Every row that can be read, of whatever table, with the write-ahead log's changes applied."""
    content = _bytes_of(path)
    pages = {1 + at // PAGE_BYTES: content[at : at + PAGE_BYTES] for at in range(0, len(content), PAGE_BYTES)}
    pages |= {frame.page_number: frame.page for frame in _frames(_bytes_of(Path(f"{path}-wal")))}
    for page in pages.values():
        # The first byte may be the damaged one, so a page of no known kind is tried as a table's.
        if len(page) > 8 and page[0] not in (0, 2, 5):
            yield from _rows_on(page, pages)


def log_is_damaged(path: Path) -> bool:
    """SQLite drops, without a word, all that follows a bad frame of its log. A power cut tears only the last save."""
    log = _bytes_of(Path(f"{path}-wal"))
    frames = _frames(log)
    if not frames:
        return False
    order = ">" if log[3] & 1 else "<"
    checksum = _checksum(log[:24], (0, 0), order)
    if checksum != struct.unpack(">2I", log[24:32]):
        return True
    for position, frame in enumerate(frames):
        checksum = _checksum(frame.header[:8] + frame.page, checksum, order)
        if checksum != struct.unpack(">2I", frame.header[16:]):
            return sum(later.ends_transaction for later in frames[position:]) > 1
    return False


def _bytes_of(path: Path) -> bytes:
    with suppress(FileNotFoundError):
        return path.read_bytes()
    return b""


def _frames(log: bytes) -> list[_Frame]:
    """Up to the end of the last transaction. Frames left from an earlier use of the file have another salt."""
    frames = []
    frame_bytes = _FRAME_HEADER_BYTES + PAGE_BYTES
    salts = log[16:20], log[20:24]
    for at in range(_LOG_HEADER_BYTES, len(log) - frame_bytes + 1, frame_bytes):
        header = log[at : at + _FRAME_HEADER_BYTES]
        # Either half will do, as the other may be damaged.
        if header[8:12] == salts[0] or header[12:16] == salts[1]:
            number, pages_after = struct.unpack(">2I", header[:8])
            frames.append(_Frame(number, pages_after > 0, header, log[at + _FRAME_HEADER_BYTES : at + frame_bytes]))
    while frames and not frames[-1].ends_transaction:
        frames.pop()
    return frames


def _checksum(content: bytes, start: tuple[int, int], order: str) -> tuple[int, int]:
    first, second = start
    for one, other in struct.iter_unpack(f"{order}2I", content):
        first = (first + one + second) & 0xFFFFFFFF
        second = (second + other + first) & 0xFFFFFFFF
    return first, second


def _rows_on(page: bytes, pages: dict[int, bytes]) -> Iterator[RawRow]:
    count = min(int.from_bytes(page[3:5]), (len(page) - 8) // 2)
    for start in struct.unpack_from(f">{count}H", page, 8):
        with suppress(LookupError, ValueError, struct.error):
            size, at = _varint(page, start)
            if page[0] == _INDEX_LEAF:
                yield RawRow(None, _values(_payload(page, at, size, pages)))
            else:
                row_id, at = _varint(page, at)
                yield RawRow(row_id, _values(_payload(page, at, size, pages)))


def _payload(page: bytes, at: int, size: int, pages: dict[int, bytes]) -> bytes:
    """A long row goes on in a chain of further pages. Where that breaks, the rest reads as zeros."""
    most = (PAGE_BYTES - 12) * 64 // 255 - 23 if page[0] == _INDEX_LEAF else PAGE_BYTES - 35
    least = (PAGE_BYTES - 12) * 32 // 255 - 23
    if size <= most:
        return page[at : at + size]
    if size > _LONGEST_ROW_BYTES:
        raise ValueError("no row is this long")
    here = least + (size - least) % (PAGE_BYTES - 4)
    here = here if here <= most else least
    payload = page[at : at + here]
    pointer = page[at + here : at + here + 4]
    while len(payload) < size and len(following := pages.get(int.from_bytes(pointer), b"")) > 4:
        pointer = following[:4]
        payload = payload + following[4:]
    return payload[:size].ljust(size, b"\0")


def _values(payload: bytes) -> list[Value]:
    header_end, at = _varint(payload, 0)
    values: list[Value] = []
    start = header_end
    while at < header_end:
        kind, at = _varint(payload, at)
        size = (
            (kind - _FIRST_BLOB) // 2 if kind >= _FIRST_BLOB else 8 if kind == _FLOAT else _INTEGER_BYTES.get(kind, 0)
        )
        values.append(_value(kind, payload[start : start + size]))
        start += size
    return values


def _value(kind: int, content: bytes) -> Value:
    if kind >= _FIRST_BLOB:
        return content.decode(errors="replace").replace("\0", "") if kind % 2 else content
    if kind == _FLOAT:
        return float(struct.unpack(">d", content)[0]) if len(content) == 8 else None
    return int.from_bytes(content, signed=True) if kind in _INTEGER_BYTES else _CONSTANTS.get(kind)


def _varint(content: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends. The diary has none that needs SQLite's ninth byte."""
    value = 0
    for position in range(at, at + 8):
        value = value << 7 | content[position] & 0x7F
        if content[position] < 0x80:
            return value, position + 1
    raise ValueError("no number is this long")
