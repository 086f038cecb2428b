"""ictalog spikes"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.files.analyses import SECONDS, Job, analysis_options, exact_time
from ictalog.cli.output import clock_time

if TYPE_CHECKING:
    from ictalog.analysis.spikes import Spikes

_LISTED = 20
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("spikes")
@click.option("--cut", type=(str, SECONDS), metavar="CHANNEL SECONDS", help="Use the spike there as the template.")
@click.option("--save-template", type=_FILE, metavar="FILE.json", help="Keep the template that --cut took.")
@click.option("--template", "saved", type=_FILE, metavar="FILE.json", help="Use a template saved earlier.")
@analysis_options
def command(cut: tuple[str, float] | None, save_template: Path | None, saved: Path | None, **shared: Any) -> None:
    """Find spike candidates, for a reader to check.

    With several files, --cut takes its template from the first.
    """
    if cut and saved:
        raise click.UsageError("Give --cut or --template, not both.")
    if save_template and not cut:
        raise click.UsageError("--save-template needs --cut CHANNEL SECONDS, to say which spike.")
    from ictalog.analysis.spikes import SpikeTemplate, find_spikes
    from ictalog.reports.recording.figures import spikes_figure

    job = Job(**shared)
    template = SpikeTemplate.load(saved) if saved else None
    if cut:
        job.check_output(save_template, "--save-template")
        template = SpikeTemplate.cut(job.read(job.files[0]), *cut)
        if save_template:
            template.save(save_template)
    job.run(lambda recording: find_spikes(recording, template=template), asdict, _describe, spikes_figure)


def _describe(found: "Spikes") -> list[str]:
    if found.per_minute is None:
        return ["could not tell"]
    count = len(found.spikes)
    lines = [f"{count} spike candidate{'s' * (count != 1)} in {clock_time(found.usable_s)} of usable EEG"]
    rates = sorted(((rate, label) for label, rate in found.channel_per_minute.items() if rate), reverse=True)
    if rates:
        lines.append(f"{found.per_minute:.1f} a minute: " + ", ".join(f"{label} {rate:.2g}" for rate, label in rates))
    lines += [f"{group.count} alike on {group.channel}" for group in found.groups[:_LISTED] if group.count > 1]
    largest = sorted(found.spikes, key=lambda spike: -spike.amplitude_uv)[:_LISTED]
    lines += [
        f"{exact_time(s.time_s)}  {s.channel:<10} {s.amplitude_uv:4.0f} µV  gamma {s.gamma:+.2f}  shape {s.shape:.2f}"
        for s in sorted(largest, key=lambda spike: spike.time_s)
    ]
    return lines + [f"These are the {_LISTED} largest. --json lists all."] * (count > _LISTED)
