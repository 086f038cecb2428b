"""Keeps what is slow to compute, under a name that changes with its inputs and with the code."""

import hashlib
import os
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

import joblib
import platformdirs

import ictalog

_UNUSED_FOR_S = 14 * 86400


@cache
def code_digest() -> str:
    """Changes whenever the code that makes scenes or features does."""
    runtime, training = Path(ictalog.__file__).parent, Path(__file__).parent
    files = [
        *sorted(runtime.glob("conditioning/*.py")),
        *sorted(runtime.glob("detection/baseline/*.py")),
        *sorted(runtime.glob("detection/features/*.py")),
        runtime / "detection/windows.py",
        *sorted(training.glob("scenes/*.py")),
    ]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def cached(key: object, make: Callable[[], object]) -> Path:
    """The file that holds what `make` gives, for `joblib.load`."""
    path = platformdirs.user_cache_path("ictalog") / hashlib.sha256(repr(key).encode()).hexdigest()[:24]
    if path.exists():
        path.touch()
        return path
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    partial = path.with_suffix(f".{os.getpid()}")
    joblib.dump(make(), partial)
    return partial.replace(path)


def forget_unused() -> None:
    for path in platformdirs.user_cache_path("ictalog").glob("[0-9a-f]" * 24 + "*"):
        if time.time() - path.stat().st_mtime > _UNUSED_FOR_S:
            path.unlink(missing_ok=True)
