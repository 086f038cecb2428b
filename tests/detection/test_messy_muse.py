"""A Muse whose electrode comes loose at home, played through the emulator and real bleak into the monitor."""

import json

import numpy as np
import pytest

import ictalog
from ictalog.diary import Diary
from ictalog_bridge.emulators.muse import MuseEmulator
from support.bluez import BluezRig
from support.cli import started, states_until
from support.eeg import MUSE, real
from support.headsets import wait_for
from support.shared import shared

RATE_HZ = 256
# TP10 comes loose 48 s into this stretch, which made the first release alarm.
FROM_S, LENGTH_S, ONSET_S = 20, 120, 70


class TimedMuse(MuseEmulator):
    played_s = 0

    def packets(self, count):
        self.played_s += count / self.packet_rate_hz
        return super().packets(count)


@pytest.mark.parametrize("seizures", [0, 1])
def test_only_the_seizure_gives_an_alarm_and_an_entry(tmp_path, monkeypatch, seizures):
    recording = ictalog.read(shared("data/home-measure-only/muse_computer/muse_computer01_45.edf"))
    uv = recording.to_array()[:, FROM_S * RATE_HZ : (FROM_S + LENGTH_S + 20) * RATE_HZ]
    added = real("chbmit/chb01/chb01_03_1_seizure.edf", [f"{label}-Fpz" for label in MUSE], RATE_HZ)
    uv[:, ONSET_S * RATE_HZ :][:, : added.shape[1]] += seizures * added
    headset = TimedMuse(np.clip(uv, -1000, 1000))
    with (
        BluezRig(monkeypatch, headset, speed=10),
        started("monitor", "muse", "--data", tmp_path, "--listen", "off") as monitor,
    ):
        changes = states_until(monitor, "alarm" if seizures else "ok")
        assert not seizures or headset.played_s > ONSET_S
        wait_for(lambda: headset.played_s > LENGTH_S)
        monitor.terminate()
        changes += map(json.loads, monitor.stdout)
    assert sum(change["state"] == "alarm" for change in changes) == seizures
    assert "fault" not in {change["state"] for change in changes}
    with Diary(tmp_path) as diary:
        assert len(diary.entries()) == seizures
