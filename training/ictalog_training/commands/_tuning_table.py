"""Prints what `evaluate --personal` found."""

from collections.abc import Mapping
from statistics import median

import click

from ictalog.cli.output import print_json, printable
from ictalog_training.personal.study import Delays


def print_tuning(patients: Mapping[str, Delays], as_json: bool) -> None:
    everyone = [clip for clips in patients.values() for clip in clips]
    if not as_json:
        click.echo(
            f"{'Person':10} Clips of each kind   Alarms before > after: seizure, ordinary, artefact   Median delay, s"
        )
    for person, clips in [*patients.items(), (None, everyone)]:
        alarms = {
            kind: [sum(clip[side] is not None for clip in clips if clip[0] == kind) for side in (1, 2)]
            for kind in ("seizure", "ordinary", "artefact")
        }
        both = [(before, after) for kind, before, after in clips if kind == "seizure" and None not in (before, after)]
        delay_s = [median(float(pair[side] or 0) for pair in both) for side in (0, 1)] if both else None
        lost = sum(kind == "seizure" and before is not None and after is None for kind, before, after in clips)
        if as_json:
            print_json(
                {"person": person, "clips": len(clips) // len(alarms), **alarms, "lost": lost, "delay_s": delay_s}
            )
        else:
            changes = "".join(f"{before:>11} > {after:<3}" for before, after in alarms.values())
            delay = "{:g} > {:g}".format(*delay_s) if delay_s else "-"
            click.echo(f"{printable(person or 'all'):10} {len(clips) // len(alarms):18}   {changes}  {delay}")
