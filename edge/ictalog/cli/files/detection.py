"""Runs the detector over many files, on all cores, and gives the results in order."""

import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path

from ictalog.cli.options import ReadOptions
from ictalog.detection.model import load_model
from ictalog.detection.whole_recording import Detection, detect
from ictalog.errors import IctalogError
from ictalog.process_memory import reuse_freed_heap

# Starting a process takes about as long as working through this much.
_BYTES_WORTH_A_PROCESS = 8_000_000
_model = cache(load_model)

Outcome = tuple[Detection, datetime | None] | IctalogError


@dataclass(frozen=True, kw_only=True)
class Job(ReadOptions):
    model: str
    sensitivity: str

    def run(self, file: str) -> Outcome:
        reuse_freed_heap()
        try:
            recording = self.read(file)
            try:
                return detect(recording, model=_model(self.model), sensitivity=self.sensitivity), recording.start
            except IctalogError as error:
                return error if file in str(error) else IctalogError(f"{file}: {error}")
        except IctalogError as error:
            return error


def detect_files(files: Sequence[str], job: Job) -> Iterable[Outcome]:
    _model(job.model)  # A bad model is one error, not one for each file.
    size = sum(Path(file).stat().st_size for file in files if os.path.isfile(file))  # noqa: PTH113 (never raises)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, len(files), size // _BYTES_WORTH_A_PROCESS)
    outcomes = _in_processes(files, job, workers) if workers > 1 else map(job.run, files)
    return _with_progress(outcomes, len(files)) if sys.stderr.isatty() else outcomes


def _in_processes(files: Sequence[str], job: Job, workers: int) -> Iterator[Outcome]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    # With the default action, Ctrl-C ends the workers without a traceback from each.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_DFL))
    try:
        yield from pool.map(job.run, files)
    except BrokenProcessPool as error:
        raise IctalogError("A worker was stopped, perhaps for lack of memory. Give one file at a time.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _with_progress(outcomes: Iterator[Outcome], count: int) -> Iterator[Outcome]:
    from rich.console import Console
    from rich.progress import Progress

    progress = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False)
    task = progress.add_task("Detecting", total=count if count > 1 else None)
    for _ in range(count):
        # The bar is taken down for each result, so that neither is drawn over the other.
        with progress:
            outcome = next(outcomes)
        progress.advance(task)
        yield outcome
