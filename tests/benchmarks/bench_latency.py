"""From the moment a Cyton takes a window's last sample, through pyserial and the monitor, to the buzzer's pin."""

import os
import queue
import threading
import time
from contextlib import closing

import numpy as np

import ictalog
from benchmarks.table import Row
from ictalog.monitor.monitor import Monitor
from ictalog.settings import Settings
from ictalog.settings.reading import changed
from ictalog.simulation import recording_with_seizure
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.registry import open_headset
from ictalog_bridge.stream import SourceOptions
from support.eeg import CYTON
from support.headsets import wait_for
from support.household import PINS, mock_hardware

ALARMS = 100
RATE_HZ = 250
CYCLE_S = 70
# So long at the true pace before each alarm lets the serial reader fall back into its everyday rhythm.
REAL_TIME_S = 0.4


class Racing(CytonEmulator):
    """Rushes towards the sample `target` as fast as the monitor follows. It never pauses, which would be a gap."""

    def __init__(self, uv):
        super().__init__(uv)
        self.sent = self.target = 0
        self.target_taken_s, self.monitor = None, None

    def seen(self):
        return max((second.number for second in self.monitor.seconds()), default=0) * RATE_HZ

    def packets(self, count):
        rush = self.target - round(REAL_TIME_S * RATE_HZ) - self.sent
        if rush > count and self.sent - self.seen() < 6 * RATE_HZ:
            count = min(rush, 3 * RATE_HZ)
        if self.sent < self.target <= self.sent + count:
            self.target_taken_s = time.monotonic() - (self.sent + count - self.target) / RATE_HZ
        self.sent += count
        return super().packets(count)


def _alarms_s(uv):
    detector = ictalog.Detector(CYTON, RATE_HZ)
    for _ in range(ALARMS):
        detector.push(uv)
    assert len(detector.events) == ALARMS
    return [round(event.alarm_s) for event in detector.events]


def _switchings(pin_number):
    from gpiozero import Device

    pin, times_s = Device.pin_factory.pin(pin_number), queue.SimpleQueue()
    change = pin._change_state

    def timed_change(value):
        if value and not pin.state:
            times_s.put(time.monotonic())
        return change(value)

    pin._change_state = timed_change
    return times_s


def measure(folder):
    os.environ.update(mock_hardware(folder))
    uv = recording_with_seizure(CYTON, RATE_HZ, CYCLE_S, 25, 22)
    settings = changed(Settings(), {"gpio": PINS, "storage": {"continuous_recording": True}})
    alarms_s, board, delays_s = _alarms_s(uv), Racing(uv), []
    with (
        PtyRig(board, folder / "tty") as rig,
        closing(open_headset(f"cyton:{rig.port}", SourceOptions())) as source,
        Monitor(source, settings, folder / "diary") as monitor,
    ):
        board.monitor, switchings = monitor, _switchings(PINS["buzzer_pin"])
        (loop := threading.Thread(target=monitor.run)).start()
        try:
            for alarm_s in alarms_s:
                board.target = alarm_s * RATE_HZ
                wait_for(lambda: monitor.status().unanswered)
                assert board.seen() <= board.sent, "the machine stalled, and the link took that for a gap"
                assert board.sent >= board.target, "the alarm came from another window"
                while (delay_s := switchings.get(timeout=30) - board.target_taken_s) < 0:
                    pass  # A further beep of the last alarm.
                delays_s.append(delay_s)
                monitor.acknowledge()
        finally:
            monitor.stop()
            loop.join()
    median_ms, worst_ms = 1000 * np.percentile(delays_s, [50, 99])
    name = "From a window's last sample to the buzzer being switched, 99th percentile"
    return [Row(name, f"{worst_ms:.0f} ms; median {median_ms:.0f} ms", "under 100 ms", bool(worst_ms < 100))]
