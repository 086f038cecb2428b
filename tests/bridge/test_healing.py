"""The link under the faults of a night."""

import asyncio
import gc
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from ictalog_bridge import link
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.ganglion import GanglionEmulator
from ictalog_bridge.emulators.muse import MuseEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.emulators.text import TextEmulator
from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import Session
from ictalog_bridge.protocols.thinkgear import ThinkGearDecoder
from ictalog_bridge.stream import Block, LinkDown, SourceOptions, StreamInfo
from ictalog_bridge.transports import ble
from ictalog_bridge.transports.base import Chunk
from support.bluez import BluezRig
from support.headsets import EAGER, FOUR, Listener, listening, noise

IMPATIENT = replace(EAGER, silence_s=1)


def resources():
    gc.collect()
    tasks = sum(isinstance(thing, asyncio.Task) and not thing.done() for thing in gc.get_objects())
    return {
        "descriptors": len(list(Path("/proc/self/fd").iterdir())),
        "threads": threading.active_count(),
        "tasks": tasks,
    }


def test_unplug_and_replug(tmp_path):
    rig = PtyRig(CytonEmulator(noise(8)), tmp_path / "tty")
    with listening(f"cyton:{rig.port}", wait=True) as heard:
        assert "does not exist" in heard.until(LinkDown).reason
        with rig:
            heard.until(Block)
        unplugged_s = time.monotonic()
        assert "unplugged" in heard.until(LinkDown).reason
        before = heard.of(Block)[-1]
        rig.device = CytonEmulator(noise(8))
        replugged_s = time.monotonic()
        with rig:
            after = heard.until(Block)
            assert replugged_s < heard.source.monotonic_at(after.end_index) <= time.monotonic()
    assert (after.start_index - before.end_index) / 250 > replugged_s - unplugged_s
    assert len(heard.of(StreamInfo)) == 1


def test_bytes_without_samples_are_a_stall_and_the_whole_start_is_redone(tmp_path):
    class Babbling(CytonEmulator):
        babbles, heard = False, b""

        def receive(self, data):
            self.heard += data
            self.babbles &= b"v" not in data
            return super().receive(data)

        def packets(self, count):
            return b"noise" * count if self.babbles else super().packets(count)

    with (
        PtyRig(Babbling(noise(8)), tmp_path / "tty") as rig,
        listening(f"cyton:{rig.port}", patience=IMPATIENT) as heard,
    ):
        heard.until(Block)
        rig.device.babbles = True
        assert "stopped sending" in heard.until(LinkDown).reason
        heard.until(Block)
        assert rig.device.heard.count(b"svdb") >= 2


def test_a_silent_stall_over_bluetooth(monkeypatch):
    with BluezRig(monkeypatch, MuseEmulator(noise(4))) as rig, listening("muse", patience=IMPATIENT) as heard:
        heard.until(Block)
        rig.peripheral.stalled = True
        assert "stopped sending" in heard.until(LinkDown).reason
        heard.until(Block)
        assert rig.peripheral.device.commands[:11] == ["h", "v1", "p21", "s", "d", "h", "h", "v1", "p21", "s", "d"]


def test_ten_refused_connects(monkeypatch):
    with BluezRig(monkeypatch, MuseEmulator(noise(4))) as rig:
        rig.peripheral.refusals = 10
        with listening("muse") as heard:
            heard.until(Block)
    assert ["would not connect" in down.reason for down in heard.of(LinkDown)] == [True] * 10


def test_bluez_restarting(monkeypatch):
    with BluezRig(monkeypatch, MuseEmulator(noise(4))) as rig, listening("muse", patience=IMPATIENT) as heard:
        heard.until(Block)
        rig.stop_bluez()
        heard.until(LinkDown, lambda down: "service is not running" in down.reason)
        rig.start_bluez()
        heard.until(Block)
        assert rig.peripheral.connects >= 2


def test_an_absent_headset_is_waited_for_and_a_neighbours_is_never_taken(monkeypatch):
    monkeypatch.setattr(ble, "SEARCH_S", 0.3)
    with BluezRig(monkeypatch, MuseEmulator(noise(4)), MuseEmulator(noise(4))) as rig:
        ours, theirs = rig.peripherals
        ours.in_range = theirs.in_range = False
        with listening("muse", wait=True) as heard:
            assert "No Muse was found" in heard.until(LinkDown).reason
            ours.in_range = True
            heard.until(Block)
            ours.in_range, theirs.in_range = False, True
            rig.drop_link()
            heard.until(LinkDown, lambda down: "called Muse-1A2B" in down.reason)
    assert theirs.connects == 0


def test_20_bluetooth_reconnects_leak_nothing(monkeypatch):
    with (
        BluezRig(monkeypatch, GanglionEmulator(noise(4))) as rig,
        listening("ganglion", SourceOptions(FOUR)) as heard,
    ):
        assert_20_reconnects_leak_nothing(heard, rig.drop_link)
        assert rig.peripheral.connects > 20


def test_20_serial_reconnects_leak_nothing(tmp_path):
    def replug():
        rig.__exit__()
        rig.__enter__()

    with (
        PtyRig(TextEmulator(noise(4), 500), tmp_path / "tty") as rig,
        listening(f"text:{rig.port}", SourceOptions(FOUR, 500), wait=True) as heard,
    ):
        assert_20_reconnects_leak_nothing(heard, replug)


def assert_20_reconnects_leak_nothing(heard, break_link):
    used = []
    heard.until(Block)
    for number in range(21):
        break_link()
        heard.until(LinkDown)
        heard.until(Block)
        if number in (0, 20):
            # The least of a few looks, since each read makes a short-lived task.
            looks = [resources() for _ in range(3)]
            used.append({name: min(look[name] for look in looks) for name in looks[0]})
    assert all(used[1][name] <= used[0][name] + (name == "tasks") for name in used[0]), used
    assert all(earlier.end_index <= later.start_index for earlier, later in pairwise(heard.of(Block)))


def test_the_delay_grows_to_its_cap_whatever_the_driver_raises(monkeypatch):
    delays_s = []

    def connect(closing):
        monkeypatch.setattr(closing, "wait", lambda delay_s: delays_s.append(delay_s) or len(delays_s) == 50)
        raise KeyError("a driver's bug")

    heard = Listener(link.Link(connect, SourceOptions(), True, link.Patience()))
    heard.until(LinkDown, lambda _: len(heard.messages) == 50)
    heard.source.close()
    assert delays_s == sorted(delays_s)
    assert (delays_s[0], delays_s[-1]) == (0.5, 5)


def test_a_driver_that_hangs_is_still_reported():
    class Hanging:
        chunks = iter([[Chunk(bytes.fromhex("AAAA04800201C7B5"))]])

        def read(self, wait_s):
            return next(self.chunks, None) or self.hang()

        def joined(self, chunks):
            return chunks

    @contextmanager
    def connect(closing):
        def hang():
            closing.wait()
            raise HeadsetError("closed")

        Hanging.hang = staticmethod(hang)
        yield Hanging(), Session(StreamInfo("board", ("Fp1",), 512), ThinkGearDecoder())

    heard = Listener(link.Link(connect, SourceOptions(), False, replace(EAGER, silence_s=0.05)))
    try:
        assert heard.until(Block).uv[0, 0] == pytest.approx(99.976, abs=0.001)
        assert "stopped sending" in heard.until(LinkDown).reason
    finally:
        heard.source.close()
