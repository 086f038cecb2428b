"""`ictalog detect` beside the release's, by turns."""

import json
from statistics import median

from benchmarks.bench_detect import simulated
from benchmarks.processes import timed
from benchmarks.release import release_environment
from benchmarks.table import Row
from support.cli import ICTALOG

RUNS = 7


def _cpu_s(file, variables=None):
    done = timed(*ICTALOG, "detect", file, "--json", variables=variables)
    assert json.loads(done.output)["events"], "a run that misses the seizure proves nothing"
    return done.cpu_s


def measure(folder):
    hour, release = simulated(folder / "hour.edf", 3600, seed=0), release_environment(folder)
    pairs = [(_cpu_s(hour), _cpu_s(hour, release)) for _ in range(RUNS)]
    now_s, then_s = (median(times_s) for times_s in zip(*pairs, strict=True))
    result = f"{now_s:.2f} s against {then_s:.2f} s: {now_s / then_s:.2f} times"
    return [Row("`detect`, one hour of 19 channels: processor", result, "no slower than the release", now_s <= then_s)]
