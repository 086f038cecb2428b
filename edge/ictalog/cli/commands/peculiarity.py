"""ictalog peculiarity"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.files.analyses import Job, analysis_options, exact_time
from ictalog.cli.options import FiniteRange
from ictalog.cli.output import clock_time

if TYPE_CHECKING:
    from ictalog.analysis.peculiarity import Peculiarity

_LISTED = 20


@click.command("peculiarity")
@click.option("--exponent", type=FiniteRange(0, 6, min_open=True), metavar="A", help="Of each distance; default 2.")
@click.option("--deviations", type=FiniteRange(0), metavar="B", help="From mean to threshold; default 10.")
@click.option("--window", "window_s", type=click.IntRange(5, 600), metavar="S", help="The recent past; default 30.")
@click.option(
    "--most",
    "most_per_minute",
    type=FiniteRange(0, 6000, min_open=True),
    metavar="N",
    help="Moments listed for each minute; default 50.",
)
@analysis_options
def command(**given: Any) -> None:
    """Rank the moments that are unlike the rest, with artefact last."""
    from ictalog.analysis.peculiarity import find_peculiar
    from ictalog.reports.recording.figures import peculiarity_figure

    job, options = Job.split(given)
    job.run(lambda recording: find_peculiar(recording, **options), _as_dict, _describe, peculiarity_figure)


def _as_dict(found: "Peculiarity") -> dict[str, Any]:
    intervals = [asdict(moment) for moment in found.intervals]
    return {"intervals": intervals, "duration_s": found.duration_s, "usable_s": found.usable_s, "notes": found.notes}


def _describe(found: "Peculiarity") -> list[str]:
    if not found.usable_s:
        return ["could not tell"]
    count = len(found.intervals)
    lines = [f"{count} peculiar moment{'s' * (count != 1)} in {clock_time(found.usable_s)} of usable EEG"]
    lines += [
        f"{exact_time(m.onset_s)} for {m.duration_s:5.2f} s  {m.channel:<10} "
        f"score {m.score:5.0f}  {m.view:<15}  {m.pattern}"
        for m in found.intervals[:_LISTED]
    ]
    return lines + [f"These are the first {_LISTED}; the threshold is 100. --json lists all."] * (count > _LISTED)
