"""What wakes the house: python tests/detection/measure_home_sounds.py HOME_CASES MODEL

Replays each seizure-free headset recording through the monitor, with a carer who answers every sound.
{fold} in MODEL becomes the recording's fold. It also runs under the last release's Python.
"""

import csv
import sys
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import ictalog
from ictalog.clock import Clock
from ictalog.detection.model import load_model
from ictalog.monitor.status import Sound
from ictalog.settings import Settings

try:
    from ictalog.monitor.monitor import Monitor
    from ictalog.monitor.stream.replay import ReplaySource
except ImportError:
    from ictalog.monitor.loop import Monitor
    from ictalog.monitor.replay import ReplaySource

GROUPS = ("quiet-muse", "quiet-openbci", "quiet-neurosky")


class Ear:
    """An output that notes each sound as it starts."""

    def __init__(self):
        self.heard, self.sound = [], Sound.NONE

    def show(self, status):
        if status.sound != self.sound and status.sound in (Sound.FAULT, Sound.ALARM):
            self.heard.append(status)
        self.sound = status.sound

    def notices(self):
        return ()

    def close(self):
        pass


def sounds(path, model):
    ear, source = Ear(), ReplaySource(ictalog.read(path), 0, Clock())
    options = {"model": model, "outputs": [ear], "signal_time": True, "wait_for_disk": True}
    with TemporaryDirectory() as folder, Monitor(source, Settings(), Path(folder), **options) as monitor:
        monitor.run(each_turn=lambda: ear.sound in (Sound.FAULT, Sound.ALARM) and monitor.acknowledge())
    return ear.heard


def main(cases, model):
    totals, loaded = defaultdict(Counter), cache(load_model)
    with (cases / "cases.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["group"] in GROUPS]
    for row in rows:
        totals[row["group"]]["seconds"] += int(row["seconds"])
        for status in sounds(cases / row["file"], loaded(model.replace("{fold}", row["fold"]))):
            totals[row["group"]][status.sound] += 1
            print(Path(row["file"]).name, f"{status.t_s:.0f} s", status.sound, status.reason, file=sys.stderr)
    for group, total in totals.items():
        days = total["seconds"] / 86400
        counts = (f"{total[sound]} {sound}s ({total[sound] / days:.0f} a day)" for sound in (Sound.ALARM, Sound.FAULT))
        print(f"{group}: {24 * days:.1f} h", *counts, sep=", ")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
