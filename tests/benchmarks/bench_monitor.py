"""The monitor beside the release's. They run at the same time, so a drift in the machine's speed meets both."""

import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.monitors import RATE_HZ, running_monitor
from benchmarks.processes import MIB, counter, cpu_s
from benchmarks.release import release_environment
from benchmarks.table import Row
from ictalog.simulation import background
from support.eeg import CYTON

WARM_UP_S = 30
MEASURED_S = 60


def _share_of_core(monitor, seconds, page_open):
    before_s, started_s = cpu_s(monitor.process.pid), time.monotonic()
    while time.monotonic() < started_s + seconds:
        if page_open:
            monitor.news()
        else:
            time.sleep(1)
            monitor.systemd.drain()
    share = (cpu_s(monitor.process.pid) - before_s) / (time.monotonic() - started_s)
    status = monitor.news()
    assert (status["state"], status["notices"]) == ("ok", []), status
    return share


def _shares(monitors, seconds, page_open):
    with ThreadPoolExecutor(len(monitors)) as threads:
        return list(threads.map(lambda monitor: _share_of_core(monitor, seconds, page_open), monitors))


def _memory_mib(monitors, field):
    return [counter(monitor.process.pid, "status", field) * 1024 / MIB for monitor in monitors]


def measure(folder):
    uv, rows = background(CYTON, RATE_HZ, 120), []
    with (
        running_monitor(folder / "old", uv, release_environment(folder)) as old,
        running_monitor(folder / "new", uv) as new,
    ):
        _shares((new, old), WARM_UP_S, page_open=True)
        for page in ("open", "closed"):
            now, then = _shares((new, old), MEASURED_S, page_open=page == "open")
            result = f"{now:.2%} of a core against {then:.2%}: {now / then:.2f} times"
            target = "at most 0.7 times the release's"
            rows.append(Row(f"`monitor`, real-time Cyton, page {page}: processor", result, target, now <= 0.7 * then))
        now, then = _memory_mib((new, old), "VmHWM")
        rows.append(Row("`monitor`: peak memory", f"{now:.0f} MiB against {then:.0f}", "at most 90 MiB", now <= 90))
        now, then = _memory_mib((new, old), "RssAnon")
    return [*rows, Row("the same: memory not backed by files, at the end", f"{now:.0f} MiB against {then:.0f}")]
