"""What the makers' sources say of polarity, unwired inputs and time, with packets built here and not by an emulator."""

import numpy as np
import pytest

import ictalog
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.protocols.ganglion import Firmware3Decoder
from ictalog_bridge.stream import Polarity, SourceOptions, StreamInfo
from support.cli import run
from support.headsets import decode, joined, listening, noise


class SendsPlus100(CytonEmulator):
    def packets(self, count):
        packets = np.frombuffer(super().packets(count), np.uint8).reshape(-1, 33).copy()
        packets[:, 2:26] = list(bytes.fromhex("00117A") * 8)
        return packets.tobytes()


@pytest.mark.parametrize(
    ("options", "uv", "polarity"),
    [
        (SourceOptions(), -100, Polarity.SCALP),
        (SourceOptions(wiring="reversed"), 100, Polarity.SCALP),
        (SourceOptions(invert=True), 100, Polarity.AS_RECEIVED),
    ],
)
def test_a_cyton_gives_the_scalps_potential(tmp_path, options, uv, polarity):
    with PtyRig(SendsPlus100(noise(8)), tmp_path / "tty", 1) as rig, listening(f"cyton:{rig.port}", options) as heard:
        np.testing.assert_allclose(heard.samples(5), uv, atol=0.01)
        assert heard.of(StreamInfo)[0].polarity is polarity


def test_a_recording_says_that_it_holds_the_scalps_potential(tmp_path):
    with PtyRig(SendsPlus100(noise(8)), tmp_path / "tty", 1) as rig:
        run("record", f"cyton:{rig.port}", "--duration", 0.2, "--out", tmp_path / "a.edf")
    recording = ictalog.read(tmp_path / "a.edf")
    assert (recording.polarity, recording.to_array()[0, 0]) == (Polarity.SCALP, -100)


def test_unwired_inputs_are_switched_off_after_the_defaults_and_before_the_start(tmp_path):
    received = bytearray()

    class Listening(CytonEmulator):
        def receive(self, data):
            received.extend(data)
            return super().receive(data)

    names = ("Fp1", "-", "C3", "C4", "P7", "P8", "O1", "-", "-", "F8", "F3", "F4", "T7", "T8", "P3", "-")
    with (
        PtyRig(Listening(noise(16)), tmp_path / "tty", 1) as rig,
        listening(f"cyton:{rig.port}", SourceOptions(names)) as heard,
    ):
        assert heard.samples(20).std(axis=1).min() > 10
    assert received.startswith(b"svd28qib")


@pytest.mark.parametrize("lost", [(), (99, 100, 101)])
def test_a_hundred_ganglion_packets_last_201_samples(lost):
    packets = [(bytes([100 + number % 100]) + bytes(19),) for number in range(1000) if number not in lost]
    uv = joined(decode(Firmware3Decoder(), packets))
    assert uv.shape[1] == 10 * 201 - 1
    assert np.isnan(uv[0]).sum() == (7 if lost else 0)
