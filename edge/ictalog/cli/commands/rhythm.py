"""ictalog rhythm"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.files.analyses import SECONDS, Job, analysis_options
from ictalog.cli.options import FiniteRange
from ictalog.cli.output import clock_time

if TYPE_CHECKING:
    from ictalog.analysis.rhythm import Rhythm


@click.command("rhythm")
@click.option("--age", "age_years", type=FiniteRange(0, 120), metavar="YEARS", help="Without it, an adult's limits.")
@click.option("--start", "start_s", type=SECONDS, metavar="S", help="Use the 50 s from here, not the best 50 s.")
@analysis_options
def command(**given: Any) -> None:
    """Measure and grade the dominant rhythm.

    The person should be awake and at rest, with eyes closed.
    """
    from ictalog.analysis.rhythm import fit_rhythm
    from ictalog.reports.recording.figures import rhythm_figure

    job, options = Job.split(given)
    job.run(lambda recording: fit_rhythm(recording, **options), _as_dict, _describe, rhythm_figure)


def _as_dict(rhythm: "Rhythm") -> dict[str, Any]:
    whole = asdict(rhythm)
    for channel in whole["channels"].values():
        del channel["power"]
    return whole


def _describe(rhythm: "Rhythm") -> list[str]:
    from ictalog.analysis.rhythm.spectrum import CLEAR_PROMINENCE
    from ictalog.reports.recording.rhythm_items import item_rows

    graded = f"graded on {' and '.join(rhythm.graded_channels)}" if rhythm.graded_channels else "not graded"
    lines = [f"{rhythm.duration_s:.0f} s from {clock_time(rhythm.start_s)}, {graded}"]
    if rhythm.graded_channels:
        lines[0] += f", against a reference of {rhythm.reference_people} healthy people"
    lines += [f"{row.title:<37}{row.value:>9}  {row.verdict}" for row in item_rows(rhythm)]
    for label, fit in rhythm.channels.items():
        lines.append(
            f"{label:<12}{fit.alpha_hz:5.1f} Hz {fit.alpha_uv:5.1f} µV  gamma {fit.gamma:.3f}  "
            f"organisation {fit.organisation:5.2f}{'  no clear peak' * (fit.prominence < CLEAR_PROMINENCE)}"
        )
    return lines
