"""What the real monitor writes in 24 simulated hours with no event, at the default settings."""

import os

from benchmarks.processes import counter
from benchmarks.table import Row
from ictalog.monitor.monitor import Monitor
from ictalog.settings import Settings
from ictalog.simulation import background
from ictalog_bridge.protocols.cyton import LABELS
from ictalog_bridge.stream import StreamInfo
from support.home import FakeClock, FakeSource

RATE_HZ = 250
DAY_S = 86_400
BLOCK_S = 10
# Linux writes a changed page out within about this long. Without that, a fast day would count many changes as one.
WRITE_BACK_S = 30
# The kernel does not charge ext4's own journal to a process. This allows four blocks for each commit.
JOURNAL_BYTES = 4 * 4096


def _write_back(folder):
    for file in folder.rglob("*"):
        if file.is_file():
            with file.open("rb") as opened:
                os.fsync(opened.fileno())


def measure(folder):
    clock, uv, data_dir = FakeClock(), background(LABELS, RATE_HZ, 600), folder / "diary"
    source, bursts = FakeSource(clock), 0
    source.begin(StreamInfo("Simulated Cyton", LABELS, RATE_HZ))
    first_bytes = seen_bytes = counter("self", "io", "write_bytes")
    with Monitor(source, Settings(), data_dir, clock=clock, outputs=[], wait_for_disk=True) as monitor:
        for start_s in range(0, DAY_S, BLOCK_S):
            clock.elapsed_s += BLOCK_S
            source.send(uv[:, start_s % 600 * RATE_HZ :][:, : BLOCK_S * RATE_HZ])
            monitor.turn()
            if start_s % WRITE_BACK_S == 0 and counter("self", "io", "write_bytes") > seen_bytes:
                _write_back(data_dir)
                seen_bytes, bursts = counter("self", "io", "write_bytes"), bursts + 1
        assert (monitor.status().state, monitor.status().alarm_count) == ("ok", 0)
    written = counter("self", "io", "write_bytes") - first_bytes
    assert written, "this file system does not count writes"
    total = written + bursts * JOURNAL_BYTES
    result = f"{written / 1e6:.1f} MB in {bursts} bursts; {total / 1e6:.1f} MB with the estimated journal"
    return [Row("Writes to the SD card on a quiet day", result, "under 20 MB", total < 20e6)]
