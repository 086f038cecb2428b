"""Replays the seizure-free home recordings through the monitor, and counts what would have woken the house.

    PYTHONPATH=tests python -m soak.home_faults CASES

CASES is the folder that make_home_cases.py wrote. A carer acknowledges each sound within seconds.
"""

import csv
from collections import Counter, defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import ictalog
from ictalog.clock import Clock
from ictalog.detection.model import load_model
from ictalog.monitor.monitor import Monitor
from ictalog.monitor.stream.replay import ReplaySource
from ictalog.settings import Settings

GROUPS = ("quiet-muse", "quiet-neurosky", "quiet-openbci")


class Sleeper:
    """An output that counts each time that a sound starts."""

    def __init__(self, counts):
        self._counts, self._sound = counts, "none"

    def show(self, status):
        if status.sound != self._sound and status.sound == "fault":
            self._counts["faults"] += 1
            self._counts[f"  {status.fault}"] += 1
        elif status.sound in ("alarm", "emergency") and self._sound not in ("alarm", "emergency"):
            self._counts["alarms"] += 1
        self._sound = status.sound

    def notices(self):
        return []

    def close(self):
        pass


def replay(path, model, counts):
    source, outputs = ReplaySource(ictalog.read(path), 0, Clock()), [Sleeper(counts)]
    with (
        TemporaryDirectory() as folder,
        Monitor(source, Settings(), Path(folder), model=model, outputs=outputs, signal_time=True) as monitor,
    ):
        monitor.run(each_turn=lambda: monitor.status().sound != "none" and monitor.acknowledge())
        counts["seconds"] += monitor.status().t_s


@click.command()
@click.argument("cases", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(cases):
    model, counts = load_model("default"), defaultdict(Counter)
    with (cases / "cases.csv").open() as file:
        for case in csv.DictReader(file):
            if case["group"] in GROUPS:
                replay(cases / case["file"], model, counts[case["group"].removeprefix("quiet-")])
    for device, found in counts.items():
        hours = found.pop("seconds") / 3600
        click.echo(f"{device}: {hours:.1f} hours, {found.pop('alarms', 0)} alarms, {found.pop('faults', 0)} faults")
        for reason, count in found.most_common():
            click.echo(f"{count:4}{reason}")


if __name__ == "__main__":
    main()
