"""A wearer, a carer, a Pi and its disk. It keeps its own record of the truth."""

import shutil
import subprocess
from contextlib import ExitStack, closing
from datetime import timedelta

import numpy as np

from ictalog import simulation
from ictalog.cli.monitoring.page import carers_page
from ictalog.clock import Trust
from ictalog.monitor.monitor import Monitor
from ictalog.monitor.remote import Listener
from ictalog.monitor.status import Sound
from ictalog_bridge.protocols.cyton import LABELS as CYTON
from ictalog_bridge.stream import LinkDown, StreamInfo
from support.home import EVENING, FakeClock, FakeSource
from support.household import Phone, free_address

RATE_HZ = 250
SEIZURE_S = 40
_QUIET_BLOCK_S = 10


class Disk:
    """A real file system that really fills. It needs a mount namespace of our own."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2g", "soak", folder], check=True)

    def leave(self, free_bytes):
        size = shutil.disk_usage(self.folder).used + free_bytes
        subprocess.run(["mount", "--options-mode=ignore", "-o", f"remount,size={size}", self.folder], check=True)


class World:
    def __init__(self, disk, settings):
        self.disk, self.settings, self.data_dir = disk, settings, disk.folder / "diary"
        self.clock, self.true_s = FakeClock(), 0
        self.onsets_s, self.marks_s, self.full_s = [], [], []
        self.watchable = []
        """From and to, for each stretch in which a running monitor was sent good EEG and was not on standby."""
        self.crashes = self.interruptions = self._boots = 0
        self.heard = set()
        self._rest = simulation.background(CYTON, RATE_HZ, 600) + np.linspace(-60_000, 60_000, len(CYTON))[:, None]
        self.start()

    def now(self):
        return EVENING + timedelta(seconds=self.true_s)

    def start(self):
        self._source, self._stack, listen = FakeSource(self.clock), ExitStack(), free_address()
        self.monitor = Monitor(self._source, self.settings, self.data_dir, clock=self.clock, wait_for_disk=True)
        self._stack.enter_context(closing(Listener(self.monitor, self.data_dir)))
        self._stack.enter_context(carers_page(listen, self.data_dir, self.monitor, self.monitor.model.folder.manifest))
        self.phone = Phone(self.data_dir, listen)
        self.connect()

    def stop(self, crash=False):
        self.crashes += crash
        self._stack.close()
        (self.monitor.abandon if crash else self.monitor.close)()

    def wait(self, seconds):
        self.true_s += seconds
        self.clock.elapsed_s += seconds

    def reboot(self):
        """With no battery for its clock, and no network."""
        self._boots += 1
        self.clock = FakeClock(self.now() - timedelta(days=400), Trust.DOUBTFUL, f"boot {self._boots}")

    def set_clock(self, error, trusted):
        self.clock.wall = self.now() + error - timedelta(seconds=self.clock.elapsed_s)
        self.clock.trusted = trusted

    def connect(self):
        self.interruptions += 1
        self._source.begin(StreamInfo("Simulated Cyton", CYTON, RATE_HZ))
        self.monitor.turn()

    def drop_link(self, seconds):
        self._source.waiting.append(LinkDown("The headset has stopped sending."))
        for _ in range(seconds):
            self.wait(1)
            self._turn()
        self.connect()

    def rest(self, seconds, added=0):
        """`added` is laid over the ordinary EEG."""
        if self.watchable and self.watchable[-1][1] == self.true_s:
            self.watchable[-1][1] += seconds
        else:
            self.watchable.append([self.true_s, self.true_s + seconds])
        for start_s in range(0, seconds, 600):
            samples = self.true_s * RATE_HZ + np.arange(min(600, seconds - start_s) * RATE_HZ)
            self._send(self._rest.take(samples, axis=1, mode="wrap") + added, 1 if seconds < 100 else _QUIET_BLOCK_S)
            self.phone.news(wait=False)

    def headset_off(self, seconds):
        self.interruptions += 1
        for start_s in range(0, seconds, 600):
            self._send(np.zeros((len(CYTON), min(600, seconds - start_s) * RATE_HZ)), _QUIET_BLOCK_S)

    def begin_seizure(self):
        """Returns it, for the caller to play."""
        self.onsets_s.append(self.true_s)
        return simulation.seizure(CYTON, RATE_HZ, SEIZURE_S, seed=len(self.onsets_s))

    def expect(self, *sounds):
        """The carer has been woken since last time by one of these and by nothing else, and answers."""
        heard, self.heard = self.heard - {Sound.NONE, Sound.NOTICE}, set()
        assert heard <= set(sounds), f"at {self.true_s} s the carer heard {heard}"
        assert heard or not sounds, f"at {self.true_s} s the carer slept on"
        self.monitor.acknowledge()

    def _send(self, uv, block_s):
        for start in range(0, uv.shape[1], block_s * RATE_HZ):
            block = uv[:, start : start + block_s * RATE_HZ]
            self.wait(block.shape[1] // RATE_HZ)
            self._source.send(block)
            self._turn()

    def _turn(self):
        self.monitor.turn()
        self.heard.add(self.monitor.status().sound)
