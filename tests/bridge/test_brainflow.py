"""BrainFlow, written by others from the devices themselves, reads our emulators to the same microvolts as we do."""

import platform
import subprocess
import sys

import numpy as np
import pytest

from support.headsets import HEADSETS, decode, error_uv, joined, noise, plugged_in, transmissions

# In a process of its own, because libdbus remembers the first bus that it was given.
READ = """
import os, sys, time, numpy
from brainflow.board_shim import BoardIds, BoardShim, BrainFlowInputParams

name, port, out = sys.argv[1:]
params = BrainFlowInputParams()
params.serial_port, params.timeout = port, 60
board = BoardShim(BoardIds[name], params)
board.prepare_session()
board.start_stream()
while board.get_board_data_count() < 300:
    time.sleep(0.05)
numpy.save(out, board.get_board_data()[BoardShim.get_eeg_channels(BoardIds[name]), :300])
board.stop_stream()
os._exit(0)  # Releasing the session only sleeps.
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="BrainFlow's Linux library is built for x86-64")
@pytest.mark.parametrize(
    ("name", "board", "tolerance_uv"),
    [
        ("cyton", "CYTON_BOARD", 1e-6),
        ("muse", "MUSE_2_BOARD", 1e-6),
        # BrainFlow makes negative values one step of 0.06 µV lower than the firmware's source says.
        ("ganglion3", "GANGLION_NATIVE_BOARD", 0.061),
    ],
)
def test_the_same_microvolts(name, board, tolerance_uv, tmp_path, monkeypatch):
    headset = HEADSETS[name]
    uv = noise(len(headset.labels), 1200)
    device = headset.emulator(uv)
    ours = joined(
        decode(headset.decoder(), transmissions(device, round(1200 * device.packet_rate_hz / headset.rate_hz)))
    )
    with plugged_in(headset.kind, headset.emulator(uv), tmp_path, monkeypatch, speed=4) as (source, _):
        command = [sys.executable, "-c", READ, board, source.partition(":")[2], tmp_path / "theirs.npy"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stderr
    # BrainFlow passes on what a board sends: a Cyton's negative, and 200 of a Ganglion's 201 conversions.
    sent = {"cyton": -ours, "ganglion3": np.delete(ours, np.s_[200::201], axis=1)}.get(name, ours)
    assert error_uv(np.load(tmp_path / "theirs.npy"), sent) <= tolerance_uv
    assert error_uv(ours, uv) <= headset.step_uv
