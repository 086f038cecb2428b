"""Measures whole processes from outside."""

import os
import subprocess
import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

MIB = 2**20

# A child's peak memory starts from its parent's, so a parent that holds nothing starts it.
_STOPWATCH = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss * 1024, usage.ru_utime + usage.ru_stime)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True, order=True)
class Run:
    wall_s: float
    peak_bytes: int
    output: str
    cpu_s: float


def pin_to_one_core():
    """Children inherit it."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"


def run_benchmark(name):
    # Standard output is for the table alone.
    os.dup2(2, 1)
    # Not /tmp, which may be in memory, where writes are not counted.
    with TemporaryDirectory(prefix="ictalog-bench-", dir="/var/tmp") as folder:
        for kind in ("DATA", "CONFIG", "STATE"):
            os.environ[f"XDG_{kind}_HOME"] = f"{folder}/{kind.lower()}"
        os.environ.pop("ICTALOG_SETTINGS", None)
        return import_module(f"benchmarks.bench_{name}").measure(Path(folder))


def timed(*command, variables=None):
    stopwatch = [sys.executable, "-Sc", _STOPWATCH, *map(str, command)]
    done = subprocess.run(stopwatch, capture_output=True, text=True, env=os.environ | (variables or {}))
    assert done.returncode == 0, done.stderr
    *output, figures = done.stdout.splitlines()
    wall_s, peak_bytes, cpu_s = figures.split()
    return Run(float(wall_s), int(peak_bytes), "\n".join(output), float(cpu_s))


def counter(pid, file, name):
    """One figure from a file such as /proc/PID/status, in that file's unit."""
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))


def cpu_s(pid):
    """The time of all its threads, and of the children that it has waited for."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
