"""Runs a job in a process of its own, at low priority.

Years of diary take tens of megabytes and many seconds. There they neither swell the monitor nor slow its alarm.
A job is a picklable callable that yields text or bytes. It goes in on standard input, and what it yields comes out.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TypeVar

from ictalog.errors import IctalogError

T = TypeVar("T")
Job = Callable[[], Iterable[str | bytes]]

_REFUSED = 3
_COMMAND = (sys.executable, "-P", "-c", f"from {__name__} import main; main()")


def start(job: Job) -> "subprocess.Popen[bytes]":
    """Blocks, as does everything here."""
    child = subprocess.Popen(_COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert child.stdin is not None
    with suppress(BrokenPipeError):
        child.stdin.write(pickle.dumps(job))
        child.stdin.flush()
    return child


def finish(child: "subprocess.Popen[bytes]") -> bytes:
    """The rest of its output. The job's own IctalogError is raised here, still able to be translated."""
    output, complaint = child.communicate()
    last_line = complaint.decode(errors="replace").strip().rpartition("\n")[2]
    if child.returncode == _REFUSED:
        raise IctalogError(pickle.loads(bytes.fromhex(last_line)))
    if child.returncode:
        raise RuntimeError(last_line)
    return output


def result_of(work: Callable[[], T]) -> T:
    result: T = pickle.loads(finish(start(partial(_pickled, work))))
    return result


def _pickled(work: Callable[[], object]) -> Iterator[bytes]:
    yield pickle.dumps(work())


def main() -> None:
    # Leaving by an exception removes a half-made backup.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with suppress(OSError):
        os.nice(10)
    # Whatever a library prints must not land in the middle of a file.
    output = sys.stdout.buffer
    sys.stdout = sys.stderr
    try:
        for piece in pickle.load(sys.stdin.buffer)():
            output.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        output.flush()
    except IctalogError as error:
        print(f"\n{pickle.dumps(str(error)).hex()}", file=sys.stderr)
        sys.exit(_REFUSED)
