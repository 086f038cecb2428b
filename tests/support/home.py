"""A real Monitor on a clock that the test winds, fed by a source that the test fills."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
from click.testing import CliRunner

from ictalog import simulation
from ictalog.cli.main import main
from ictalog.clock import Clock, Trust
from ictalog.detection.model import load_model
from ictalog.diary import Diary
from ictalog.monitor.monitor import Monitor
from ictalog.settings import Settings
from ictalog_bridge.stream import Block, StreamInfo

LABELS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
RATE_HZ = 100
EVENING = datetime(2027, 1, 10, 20, tzinfo=UTC)


def invoke(*args):
    """A command in this process, which may fail only with a message."""
    return CliRunner().invoke(main, list(map(str, args)), catch_exceptions=False)


class FakeClock(Clock):
    def __init__(self, wall=EVENING, trusted=Trust.SYNCHRONISED, boot="first"):
        self.elapsed_s, self.wall, self.trusted, self.boot = 0.0, wall, trusted, boot

    def monotonic_s(self):
        return 1000 + self.elapsed_s

    def now(self):
        return self.wall + timedelta(seconds=self.elapsed_s)

    def boot_id(self):
        return self.boot

    def trust(self):
        return self.trusted


class FakeSource:
    def __init__(self, clock):
        self.clock, self.waiting, self.end_index, self.end_s, self.info = clock, [], 0, clock.monotonic_s(), None

    def begin(self, info):
        self.info = info
        self.waiting.append(info)

    def send(self, uv):
        """Samples that end now. Time that has passed beyond their length becomes a gap."""
        now_s = self.clock.monotonic_s()
        end_index = self.end_index + round((now_s - self.end_s) * self.info.rate_hz)
        self.waiting.append(Block(end_index - uv.shape[1], uv))
        self.end_index, self.end_s = end_index, now_s

    def poll(self, timeout_s):
        waiting, self.waiting = self.waiting, []
        return waiting

    def monotonic_at(self, index):
        return self.end_s + (index - self.end_index) / self.info.rate_hz

    def keep_beat(self, index):
        pass

    def close(self):
        pass


class Recorder:
    """An output that keeps all that it is shown."""

    def __init__(self):
        self.shown = []

    def show(self, status):
        self.shown.append(status)

    def notices(self):
        return []

    def close(self):
        pass


@cache
def _model():
    return load_model("default")


@cache
def _rest():
    return simulation.background(LABELS, RATE_HZ, 600)


class Home:
    def __init__(self, data_dir, settings=None, clock=None, outputs=(), wait_for_disk=True, model=None):
        """With `outputs=None`, those of the settings are used. With `model="chosen"`, the monitor chooses."""
        self.data_dir, self.settings, self.clock = data_dir, settings or Settings(), clock or FakeClock()
        self._options = {"wait_for_disk": wait_for_disk, "model": None if model == "chosen" else model or _model()}
        self.start(outputs)

    def start(self, outputs=()):
        self.source, self.output, self.changes = FakeSource(self.clock), Recorder(), []
        self.monitor = Monitor(
            self.source,
            self.settings,
            self.data_dir,
            clock=self.clock,
            outputs=None if outputs is None else [],
            announce=self.changes.append,
            **self._options,
        )
        for output in (*(outputs or ()), self.output):
            self.monitor.add_output(output)
        self.source.begin(StreamInfo("Test headset", LABELS, RATE_HZ))
        self.monitor.turn()

    @property
    def status(self):
        return self.monitor.status()

    @property
    def states(self):
        return [change.state for change in self.changes]

    @property
    def sounds(self):
        return {status.sound for status in self.output.shown}

    def background(self, seconds):
        return _rest().take(self.source.end_index + np.arange(round(seconds * RATE_HZ)), axis=1, mode="wrap")

    def with_seizure(self, seconds):
        return self.background(seconds) + simulation.seizure(LABELS, RATE_HZ, seconds)

    def play(self, uv, until=None):
        """A second at a time, stopping early once `until(status)` holds."""
        rate_hz = round(self.source.info.rate_hz)
        for start in range(0, uv.shape[1], rate_hz):
            piece = uv[:, start : start + rate_hz]
            self.clock.elapsed_s += piece.shape[1] / rate_hz
            self.source.send(piece)
            self.monitor.turn()
            if until and until(self.status):
                return
        assert not until, f"it never came: {self.status}"

    def rest(self, seconds):
        self.play(self.background(seconds))

    def seize(self, seconds=30):
        self.play(self.with_seizure(seconds))

    def reach_alarm(self):
        """Returns the rest of the seizure."""
        count, uv, start = self.status.alarm_count, self.with_seizure(90), self.source.end_index
        self.play(uv, until=lambda status: status.alarm_count > count)
        return uv[:, self.source.end_index - start :]

    def reach_warning(self):
        growth = np.geomspace(0.02, 0.5, 90 * RATE_HZ)
        uv = self.background(90) + growth * simulation.seizure(LABELS, RATE_HZ, 90)
        self.play(uv, until=lambda status: status.state == "warning")

    def recover(self):
        """Rest until the episode and its clip are over."""
        self.rest(1)
        self.play(self.background(300), until=lambda status: status.seizure_s is None)
        self.rest(20)

    def restart(self, crash=False, after_s=1):
        self.monitor.flush()
        (self.monitor.abandon if crash else self.monitor.close)()
        self.clock.elapsed_s += after_s
        self.start()

    def flat(self, seconds):
        self.play(np.zeros((len(LABELS), seconds * RATE_HZ)))

    def silence(self, seconds, step_s=1):
        for _ in range(round(seconds / step_s)):
            self.clock.elapsed_s += step_s
            self.monitor.turn()

    def send(self, message):
        self.source.waiting.append(message)
        self.monitor.turn()

    def diary(self):
        return Diary(self.data_dir, create=False)

    def entries(self, **options):
        self.monitor.flush()
        with self.diary() as diary:
            return diary.entries(**options)

    def notice(self, topic):
        return " ".join(notice.text for notice in self.status.notices if notice.topic == topic)
