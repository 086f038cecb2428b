"""ictalog histogram"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.files.analyses import SECONDS, Job, analysis_options, sampling_options
from ictalog.cli.options import model_option
from ictalog.cli.output import clock_time

if TYPE_CHECKING:
    from ictalog.analysis.histogram import Histogram

_MODEL_KEYS = ("model", "label", "score", "outcome", "outcome_score")


@click.command("histogram")
@model_option
@click.option("--start", "start_s", type=SECONDS, metavar="S", help="Begin here, not at the cleanest stretch.")
@sampling_options
@analysis_options
def command(**given: Any) -> None:
    """Count how alike short snippets are, and classify the result.

    There is a label only with --model, such as --model histogram-svm.
    """
    from ictalog.analysis.histogram import correlation_histogram
    from ictalog.analysis.histogram.model import load_histogram_model
    from ictalog.reports.recording.figures import histogram_figure

    job, options = Job.split(given)
    if "model" in options:
        options["model"] = load_histogram_model(options["model"])
    job.run(lambda recording: correlation_histogram(recording, **options), _as_dict, _describe, histogram_figure)


def _as_dict(histogram: "Histogram") -> dict[str, Any]:
    return {key: value for key, value in asdict(histogram).items() if histogram.model or key not in _MODEL_KEYS}


def _describe(histogram: "Histogram") -> list[str]:
    if histogram.within is None:
        return ["could not tell"]
    lines = [
        f"{histogram.duration_s:.0f} s from {clock_time(histogram.start_s)}",
        f"{'correlation':<14}{'within':>8}{'between':>9}",
    ]
    step = 2 / len(histogram.within)
    for index, within in enumerate(histogram.within):
        between = f"{histogram.between[index]:.1%}" if histogram.between else "–"
        lines.append(f"{index * step - 1:+.2f} to {(index + 1) * step - 1:+.2f}{within:8.1%}{between:>9}")
    if histogram.model:
        told = f"{histogram.label} (score {histogram.score:.2f})" if histogram.label else "could not tell"
        lines.append(f"{histogram.model} says of this stretch: {told}")
    if histogram.outcome:
        lines.append(f"and of the outcome: {histogram.outcome} (score {histogram.outcome_score:.2f})")
    return lines
