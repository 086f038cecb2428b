"""Gives memory back to the system, which matters on a Pi with 512 MB. Where a system cannot, it does nothing."""

import ctypes
import mmap
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def release_freed_heap() -> None:
    """glibc keeps what has been freed, unless asked."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


def release_library_pages(name: str) -> None:
    """Let go of a library's code. What is used again comes back from the page cache by itself.

    Most of what onnxruntime touches is needed only to load a model.
    """
    with suppress(OSError, AttributeError, ValueError):
        for start, end in list(_unchanged_mappings(name)):
            ctypes.CDLL(None).madvise(ctypes.c_void_p(start), ctypes.c_size_t(end - start), mmap.MADV_DONTNEED)


def _unchanged_mappings(name: str) -> Iterator[tuple[int, int]]:
    """Only executable ones qualify. The loader writes to the others, and that could not be read back from the file."""
    for line in Path("/proc/self/maps").read_text(errors="replace").splitlines():
        span, rights, *_, file = line.split(maxsplit=5)
        if rights == "r-xp" and Path(file).name.startswith(name):
            start, end = span.split("-")
            yield int(start, 16), int(end, 16)
