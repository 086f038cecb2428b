"""Prints and plots what `evaluate` found."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import click

from ictalog.cli.output import print_json, printable
from ictalog.errors import IctalogError
from ictalog_training.evaluation.event_scores import Estimate, Level, Tally, summarise
from ictalog_training.evaluation.trade_plot import plot_trade


def print_scores(people: Mapping[str, Tally], as_json: bool) -> None:
    total = sum(people.values(), Tally())
    summary = summarise(people)
    if as_json:
        for person, tally in people.items():
            print_json({"person": person, **asdict(tally), **tally.figures})
        means = {name: estimate and estimate.mean for name, estimate in summary.items()}
        intervals = {name: estimate and [estimate.low, estimate.high] for name, estimate in summary.items()}
        print_json({"person": None, **asdict(total), **means, "intervals": intervals})
        return
    click.echo(f"{'Person':16} Seizures  Caught  False alarms   Hours")
    for person, tally in [*people.items(), ("all", total)]:
        counts = f"{tally.seizures:8}  {tally.caught:6}  {tally.false_alarms:12}"
        click.echo(f"{printable(person):16} {counts}  {tally.recorded_s / 3600:6.2f}")
    click.echo("\nMeans over people, with 95% intervals:")
    for name, estimate in summary.items():
        click.echo(f"  {name.replace('_', ' '):19} {_described(estimate)}")


def _described(estimate: Estimate | None) -> str:
    if estimate is None:
        return "not measurable here"
    return f"{estimate.mean:.2f}" + ("" if estimate.low is None else f" ({estimate.low:.2f} to {estimate.high:.2f})")


def plot_scores(tallies: Mapping[Level, Mapping[str, Tally]], path: Path) -> None:
    points = {}
    for level, people in tallies.items():
        summary = summarise(people)
        if not (summary["false_alarms_a_day"] and summary["sensitivity"]):
            raise IctalogError("There is no seizure in these recordings, so there is no sensitivity to plot.")
        points[level] = summary["false_alarms_a_day"].mean, summary["sensitivity"].mean
    curve = [point for level, point in points.items() if not isinstance(level, str)]
    plot_trade(curve, {level: point for level, point in points.items() if isinstance(level, str)}, path)
