"""ictalog monitor"""

import os
from pathlib import Path

import click

from ictalog.cli.monitoring.page import ANY_LOCAL_PORT, OFF, listen_option
from ictalog.cli.options import (
    POSITIVE,
    FiniteRange,
    ReadOptions,
    data_option,
    json_option,
    model_option,
    read_options,
    sensitivity_option,
)


@click.command("monitor")
@click.argument("source", required=False)
@data_option
@listen_option
@model_option
@sensitivity_option
@click.option("--duration", "duration_s", type=POSITIVE, metavar="S", help="Stop after this many seconds.")
@click.option("--speed", type=FiniteRange(min=0), default=1, metavar="N", help="A replay's pace; 0 is flat out.")
@read_options
@click.option("--wait-for-setup", is_flag=True, help="With no headset saved, serve the page until one is chosen.")
@json_option
def command(
    source: str | None,
    data_dir: Path | None,
    listen: str | None,
    model: str | None,
    sensitivity: str | None,
    duration_s: float | None,
    speed: float,
    channels: tuple[str, ...] | None,
    rate_hz: float | None,
    unit: str | None,
    invert: bool,
    wait_for_setup: bool,
    as_json: bool,
) -> None:
    """Watch a headset, raise the alarm and keep the diary.

    SOURCE is a headset, as 'ictalog scan' prints it (cyton:PORT, thinkgear:PORT, chords:PORT, text:PORT, muse,
    ganglion, npg, nus, lsl), or replay:FILE. Without it, the headset in the settings is used, and waited for.
    """
    from tempfile import TemporaryDirectory

    from ictalog.cli.monitoring.process import REPLAY, Run, watch
    from ictalog.errors import IctalogError
    from ictalog.settings import load_for_watching

    settings, problem = load_for_watching()
    chosen = source or settings.headset.source
    # The service has nobody to read a refusal. Whoever asks for the page can choose a headset on it.
    can_wait = wait_for_setup or "NOTIFY_SOCKET" in os.environ or listen not in (None, OFF)
    if not chosen and not can_wait:
        remedy = "No headset is saved. Run 'ictalog setup', or name one as 'ictalog scan' prints it."
        raise IctalogError(f"{problem} {remedy}" if problem else remedy)
    is_replay = bool(chosen and chosen.startswith(REPLAY))
    is_rehearsal = is_replay and data_dir is None
    if is_replay and not speed:
        listen = listen or OFF
    if is_rehearsal:
        # It leaves the real diary, and a running service's port, alone.
        listen = listen or (OFF if settings.page.listen == OFF else ANY_LOCAL_PORT)
        data_dir = Path(click.get_current_context().with_resource(TemporaryDirectory(prefix="ictalog-")))
    run = Run(
        source=source,
        options=ReadOptions(channels=channels, rate_hz=rate_hz, unit=unit, invert=invert),
        data_dir=data_dir or settings.data_dir,
        model=model,
        sensitivity=sensitivity,
        listen=listen or settings.page.listen,
        duration_s=duration_s,
        speed=speed,
        is_rehearsal=is_rehearsal,
        as_json=as_json,
    )
    watch(run, settings, problem)
