"""When memory goes back to the system, which matters on a Pi with 512 MB. Where a system cannot, it does nothing."""

import ctypes
import gc
import mmap
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# glibc's numbers for two of its settings.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_REUSED_BYTES = 32 * 2**20


def reuse_freed_heap() -> None:
    """For work in batches. Otherwise glibc gives each batch's arrays back, and the next must fault them in again."""
    with suppress(OSError, AttributeError, TypeError):
        for setting in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
            ctypes.CDLL(None).mallopt(setting, _REUSED_BYTES)


@contextmanager
def loading_for_good() -> Iterator[None]:
    """Around imports. What they make lasts until exit, so the garbage collector need never look through it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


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
