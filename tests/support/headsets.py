"""Every emulated headset in one table, and the means to plug each in and listen to it."""

import time
from collections.abc import Callable
from contextlib import closing, contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from ictalog_bridge.emulators.chords import ChordsEmulator, NpgEmulator
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.device import BleDevice
from ictalog_bridge.emulators.ganglion import GanglionEmulator
from ictalog_bridge.emulators.muse import AthenaEmulator, MuseEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.emulators.text import NusEmulator, TextEmulator
from ictalog_bridge.emulators.thinkgear import ThinkGearEmulator
from ictalog_bridge.link import Patience
from ictalog_bridge.protocols import athena, chords, cyton, ganglion, muse, npg, text, thinkgear
from ictalog_bridge.registry import open_headset
from ictalog_bridge.stream import Block, SourceOptions
from support.bluez import BluezRig

SIX = ("F7", "F8", "T7", "T8", "C3", "C4")
FOUR, THREE = SIX[:4], SIX[:3]
EAGER = Patience(first_retry_s=0.01, longest_retry_s=0.05)


class Headset(NamedTuple):
    kind: str
    emulator: Callable
    decoder: Callable
    labels: tuple[str, ...]
    rate_hz: int
    step_uv: float
    """The most by which a decoded sample may differ from the one played."""
    options: SourceOptions = SourceOptions()

    @property
    def flags(self):
        channels = ["--channels", ",".join(self.options.channels)] if self.options.channels else []
        return channels + (["--rate", self.options.rate_hz] if self.options.rate_hz else [])


def _unplaced(kind, emulator, decoder, labels, rate_hz, step_uv):
    options = SourceOptions(labels, rate_hz if kind in ("text", "nus") else None)
    return Headset(kind, emulator, decoder, labels, rate_hz, step_uv, options)


HEADSETS = {
    "cyton": Headset("cyton", CytonEmulator, cyton.CytonDecoder, cyton.LABELS, 250, 0.012),
    "daisy": Headset("cyton", CytonEmulator, partial(cyton.CytonDecoder, True), cyton.DAISY_LABELS, 125, 0.012),
    "thinkgear": Headset("thinkgear", ThinkGearEmulator, thinkgear.ThinkGearDecoder, ("Fp1",), 512, 0.11),
    "chords": _unplaced("chords", ChordsEmulator, partial(chords.ChordsDecoder, 6, 10, 5000 / 1024), SIX, 250, 2.45),
    "text": _unplaced("text", TextEmulator, partial(text.TextDecoder, 4, True), FOUR, 250, 0.006),
    "muse": Headset("muse", MuseEmulator, muse.MuseDecoder, muse.LABELS, 256, 0.25),
    "athena": Headset("muse", AthenaEmulator, athena.AthenaDecoder, muse.LABELS, 256, 0.045),
    "ganglion2": _unplaced(
        "ganglion", partial(GanglionEmulator, firmware=2), ganglion.Firmware2Decoder, FOUR, 200, 0.4
    ),
    "ganglion3": _unplaced("ganglion", GanglionEmulator, ganglion.Firmware3Decoder, FOUR, 200, 0.13),
    "npg": _unplaced("npg", NpgEmulator, partial(npg.NpgDecoder, 3, 3300 / 4096), THREE, 500, 0.41),
    "nus": _unplaced("nus", NusEmulator, partial(text.TextDecoder, 4, True), FOUR, 250, 0.006),
}


def noise(channels, samples=2010, seed=0):
    """Each 201st sample lies midway between its neighbours, because a Ganglion never sends it."""
    uv = np.random.default_rng(seed).normal(0, 50, (channels, samples))
    unsent = np.arange(200, samples, 201)
    uv[:, unsent] = (uv[:, unsent - 1] + uv[:, (unsent + 1) % samples]) / 2
    return uv


def transmissions(device, count):
    """What `device` sends in `count` packet intervals, as the arguments of Decoder.feed, one packet each."""
    if isinstance(device, BleDevice):
        return [(data, uuid) for uuid, data in device.packets(count)]
    return [(device.packets(1), "") for _ in range(count)]


def decode(decoder, chunks):
    return [block for chunk in chunks for block in decoder.feed(*chunk)]


def joined(blocks):
    """One array from the first block's start on, with NaN in the gaps."""
    first = blocks[0].start_index
    uv = np.full((len(blocks[0].uv), blocks[-1].end_index - first), np.nan)
    for block in blocks:
        uv[:, block.start_index - first : block.end_index - first] = block.uv
    return uv


def error_uv(received, played):
    """The largest error, once `received` is lined up with the loop that was `played`."""
    whole = np.flatnonzero(~np.isnan(received).any(axis=0))[:20]
    starts = np.arange(played.shape[1])
    misfit = np.abs(played[:, (starts[:, None] + whole) % len(starts)] - received[:, None, whole]).sum(axis=(0, 2))
    return np.nanmax(np.abs(received - played[:, (misfit.argmin() + np.arange(received.shape[1])) % len(starts)]))


@contextmanager
def plugged_in(kind, device, folder, monkeypatch, speed=1):
    """Yields the SOURCE that reaches `device`, and its rig."""
    if isinstance(device, BleDevice):
        with BluezRig(monkeypatch, device, speed=speed) as rig:
            yield kind, rig
    else:
        with PtyRig(device, folder / "tty", speed) as rig:
            yield f"{kind}:{rig.port}", rig


class Listener:
    def __init__(self, source):
        self.source, self.messages, self._unread = source, [], []

    def of(self, kind):
        return [message for message in self.messages if isinstance(message, kind)]

    def until(self, kind, wanted=lambda message: True):
        """The next message of that kind which is wanted."""
        deadline_s = time.monotonic() + 120
        while time.monotonic() < deadline_s:
            self._unread = self._unread or self.source.poll(0.25)
            while self._unread:
                self.messages.append(message := self._unread.pop(0))
                if isinstance(message, kind) and wanted(message):
                    return message
        raise AssertionError(f"no such {kind.__name__} came; the last messages were {self.messages[-3:]}")

    def samples(self, count):
        self.until(Block, lambda block: block.end_index >= count)
        return joined(self.of(Block))


@contextmanager
def listening(source, options=None, wait=False, patience=EAGER):
    with closing(open_headset(source, options or SourceOptions(), wait, patience)) as opened:
        yield Listener(opened)


def wait_for(condition):
    deadline_s = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline_s, "the condition never held"
        time.sleep(0.02)
