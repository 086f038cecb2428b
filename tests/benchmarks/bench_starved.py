"""The monitor held to a twentieth of a core while a report is made, beside one that is left alone."""

import json
import os
import signal
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

import numpy as np

import ictalog
from benchmarks.monitors import RATE_HZ, running_monitor
from benchmarks.table import Row
from ictalog.diary import Diary
from ictalog.simulation import recording_with_seizure
from support.diaries import fill
from support.eeg import CYTON

SHARE = 1 / 20
PERIOD_S = 0.1
ONSET_S = 90


@contextmanager
def _starved(process):
    """Stops and continues its whole process group, which is pinned to one core."""
    ended = threading.Event()

    def throttle():
        while not ended.is_set():
            os.killpg(process.pid, signal.SIGSTOP)
            time.sleep(PERIOD_S * (1 - SHARE))
            os.killpg(process.pid, signal.SIGCONT)
            time.sleep(PERIOD_S * SHARE)

    (thread := threading.Thread(target=throttle)).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _ask_for_reports(monitor):
    with suppress(OSError):  # It ends when the monitor does.
        while True:
            monitor.fetch("/report?days=365")


def _until_alarm(monitor):
    """The states passed through, and the wait for the alarm since watching began."""
    states = []
    for line in monitor.process.stdout:
        monitor.systemd.drain()
        states.append(json.loads(line)["state"])
        if states[-1] == "alarm":
            return states, time.monotonic() - monitor.watching_from_s
    raise AssertionError(f"the monitor ended with no alarm: {states}")


def _lost_samples(data_dir):
    """The continuous recording shows each sample that did not arrive."""
    (file,) = data_dir.glob("clips/continuous-*.edf")
    uv = ictalog.read(file).to_array()
    assert uv.shape[1] > RATE_HZ * ONSET_S / 2, "too little was recorded to tell"
    return int(np.isnan(uv).any(axis=0).sum())


def measure(folder):
    uv = recording_with_seizure(CYTON, RATE_HZ, ONSET_S + 120, ONSET_S, 60)
    with running_monitor(folder / "free", uv) as monitor:
        _, usual_s = _until_alarm(monitor)
    with Diary(folder / "starved" / "data", create=True) as diary:
        fill(diary, datetime.now(UTC), days=365, entries=300)
    with running_monitor(folder / "starved", uv) as monitor, _starved(monitor.process):
        threading.Thread(target=_ask_for_reports, args=(monitor,), daemon=True).start()
        states, wait_s = _until_alarm(monitor)
    lost = _lost_samples(folder / "starved" / "data")
    faults, late_s = states.count("fault"), wait_s - usual_s
    return [
        Row(
            "`monitor` held to a twentieth of a core, with a report being made",
            f"{faults} faults, {lost} samples lost, the alarm {late_s:.1f} s later",
            "no fault, no loss, at most 2 s later",
            not faults and not lost and late_s <= 2,
        )
    ]
