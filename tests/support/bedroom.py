"""The alarm's rules with no EEG, thread or disk: a wearer, a headset, a carer and a Pi, one second at a time.

Scores go through the detector's real event tracker, and the memory through its real stored form.
"""

import json
from datetime import UTC, datetime, timedelta

import numpy as np

from ictalog.conditioning.quality import Quality
from ictalog.detection.detector import Reading
from ictalog.detection.events import EventTracker
from ictalog.errors import IctalogError
from ictalog.monitor.rules import inputs, orders
from ictalog.monitor.rules.engine import Rules
from ictalog.monitor.rules.inputs import Press
from ictalog.monitor.rules.memory import Memory
from ictalog.monitor.status import Notice, Silenced
from ictalog.monitor.storage.saved_memory import SavedMemory, decode, encode
from ictalog.monitor.stream.facts import FactMaker
from ictalog.settings import AlarmSettings
from support.invariants import Invariants

LABELS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
THRESHOLD = 0.6
_WAVE = np.tile(np.float32([1, -1]), (len(LABELS), 1))
# What the brain does: its score, and its EEG.
BRAINS = {
    "calm": (0.01, 20 * _WAVE),
    "faint": (0.2, 30 * _WAVE),
    "doubtful": (0.5, 40 * _WAVE),
    "seizure": (0.97, 80 * _WAVE),
    "large seizure": (0.99, 300 * _WAVE),
}
# What the headset does: how many electrodes are off, and one second in how many is lost.
SIGNALS = {
    "good": (0, 0),
    "one off": (1, 0),
    "six off": (6, 0),
    "one bad second in 30": (0, 30),
    "one bad second in 3": (0, 3),
    "off the head": (8, 1),
    "violent": (0, 0),
    "violent and unscored": (0, 1),
    "silent": (8, 1),
}
_QUALITIES = [(Quality.FLAT,) * off + (Quality.GOOD,) * (len(LABELS) - off) for off in range(len(LABELS) + 1)]
_SETTLING = (Quality.SETTLING,) * len(LABELS)
ACTIONS = {
    **{press.name.lower(): press for press in Press if press not in (Press.STOP, Press.AWAIT_HEADSET)},
    "mark": inputs.Mark(),
    "test": inputs.AskTest(),
    "delayed test": inputs.AskTest(30),
    "pause": inputs.AskPause(120, Silenced.ALL),
    "long pause": inputs.AskPause(900, Silenced.ALL),
    "pause faults": inputs.AskPause(120, Silenced.FAULTS),
}
_FAILED_SPEAKER = (Notice("speaker", "The speaker does not work.", urgent=True),)
_SETTLING_S = 4


class Bedroom:
    """Every step is held to the invariants."""

    def __init__(self, limits=None):
        self.limits = limits or AlarmSettings()
        self.true_s = 0
        self.entries = {}
        """The diary: each entry that counts towards a cluster, by its number."""
        self.invariants = Invariants(self.limits)
        self._wall = datetime(2027, 1, 10, 20, tzinfo=UTC)
        self._boot_s = -100
        self._memory, self._numbers, self._last_number, self._last_key = Memory(), {}, 0, 0
        self._start(off_s=0)

    @property
    def now_s(self):
        return float(self.true_s - self._boot_s)

    @property
    def status(self):
        return self.rules.status(self._wall + timedelta(seconds=self.true_s))

    def live(self, seconds, brain="calm", signal="good"):
        score, uv = BRAINS[brain]
        off, lost_every = SIGNALS[signal]
        for _ in range(seconds):
            self.true_s += 1
            if signal == "silent":
                self._unsent_s += 1
                self._step(None)
                self.invariants.after_second(self, None)
                continue
            # As from a real link, a silence arrives afterwards as a gap.
            for ago_s in range(min(self._unsent_s, 120), 0, -1):
                self._send(self.now_s - ago_s, None, len(LABELS), uv, is_violent=False)
            self._unsent_s = 0
            is_lost = self._told_s < _SETTLING_S or (lost_every and self.true_s % lost_every == 0)
            fact = self._send(self.now_s, None if is_lost else score, off, uv, "violent" in signal)
            self.invariants.after_second(self, fact)

    def wait_unworn(self, seconds, step_s):
        """As `live` with a silent headset, in longer steps."""
        for _ in range(seconds // step_s):
            self.true_s += step_s
            self._unsent_s += step_s
            self._step(None)
            self.invariants.after_second(self, None, step_s)

    def act(self, name):
        """Returns whether it was accepted."""
        before = self.status
        try:
            self._step(ACTIONS[name])
        except IctalogError:
            assert self.status == before, f"refusing {name} changed something"
            return False
        self.invariants.after_action(self, name, before)
        return True

    def restart(self, off_s=0, crash=False, reboot=False):
        before, saved_s = self.status, self.now_s
        if not crash:
            self._step(Press.STOP)
        self.true_s += off_s
        old_boot_s, self._boot_s = self._boot_s, self.true_s - 20 if reboot else self._boot_s
        stored = json.dumps(encode(SavedMemory(self._memory, {}, saved_s, saved_s, 0, "boot")))
        self._memory = decode(json.loads(stored)).memory.shifted(old_boot_s - self._boot_s)
        self._start(off_s)
        self.invariants.after_restart(self, off_s, before)

    def jump_clock(self, by_s):
        self._wall += timedelta(seconds=by_s)

    def set_outputs(self, are_failing):
        self._step(inputs.NoticesChanged(_FAILED_SPEAKER if are_failing else ()))

    def read_diary(self):
        since_s = self.true_s - self.limits.cluster_window_h * 3600
        self.entries = {number: entry for number, entry in self.entries.items() if entry.start_s >= since_s}
        moved = [
            e._replace(start_s=e.start_s - self._boot_s, end_s=e.end_s - self._boot_s) for e in self.entries.values()
        ]
        self._step(inputs.DiaryRead(tuple(moved), self._last_key))

    def _start(self, off_s):
        self._numbers = {key: self._numbers[key] for key in self._memory.keys if key in self._numbers}
        self._last_key = max(self._memory.keys | {0})
        self.rules = Rules(self.limits, self.now_s, self._memory, off_s)
        self._tracker, self._facts = EventTracker(THRESHOLD), FactMaker(LABELS, THRESHOLD)
        self._told_s = self._unsent_s = 0
        self._was_plain = False
        self.invariants.at_start(self.now_s)
        self.read_diary()

    def _send(self, at_s, score, off, uv, is_violent):
        self._told_s += 1
        finding = self._tracker.step(self._told_s, score)
        if self._was_plain and finding == "no_pattern" and not off and not is_violent:
            # What the slow way below gives for such a second, of which a year has millions.
            self._step(fact := inputs.SecondSeen(at_s, True, len(LABELS)))
            return fact
        self._was_plain = finding == "no_pattern"
        reading = Reading(
            t_s=self._told_s,
            finding=finding,
            usable=score is not None,
            score=score or 0.0,
            event=self._tracker.current,
            quality=_QUALITIES[off] if score is not None or off else _SETTLING,
            uv=uv,
            violent=is_violent,
        )
        fact = self._facts.fact(at_s, reading, None, None)
        self._step(fact)
        return fact

    def _step(self, given):
        for order in self.rules.step(self.now_s, given):
            self.invariants.after_order(order, given)
            if not isinstance(order, orders.CountTime):
                self._keep(order)

    def _keep(self, order):
        if isinstance(order, orders.Remember):
            self._memory = order.memory
        elif isinstance(order, orders.AddMark) or (isinstance(order, orders.OpenSeizure) and not order.of_visit):
            is_mark = isinstance(order, orders.AddMark)
            start_s = (order.at_s if is_mark else order.onset_s) + self._boot_s
            self._last_number, self._last_key = self._last_number + 1, order.key
            self._numbers[order.key] = self._last_number
            self.entries[self._last_number] = inputs.PossibleSeizure(start_s, start_s, is_mark)
        elif isinstance(order, orders.NoteVerdict) and order.is_false:
            self.entries.pop(self._numbers.get(order.key), None)
