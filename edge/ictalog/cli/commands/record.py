"""ictalog record"""

from pathlib import Path

import click

from ictalog.cli.options import POSITIVE, ReadOptions, json_option, read_options


@click.command("record")
@click.argument("source", required=False)
@click.option(
    "--duration", "duration_s", type=POSITIVE, metavar="S", help="Seconds to record. Without it, until Ctrl-C."
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    required=True,
    metavar="FILE.edf",
    help="EDF+, with large electrode offsets removed; or FILE.bdf for BDF+, which keeps them.",
)
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@read_options
@json_option
def command(
    source: str | None,
    duration_s: float | None,
    out: Path,
    force: bool,
    channels: tuple[str, ...] | None,
    rate_hz: float | None,
    unit: str | None,
    invert: bool,
    as_json: bool,
) -> None:
    """Save a headset's EEG to a file. This raises no alarm.

    SOURCE is a headset, as 'ictalog scan' prints it. Without it, the saved setting is used.
    """
    from ictalog.cli.headset.record_process import record

    record(
        source,
        ReadOptions(channels=channels, rate_hz=rate_hz, unit=unit, invert=invert),
        out,
        duration_s,
        force,
        as_json,
    )
