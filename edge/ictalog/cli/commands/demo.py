"""ictalog demo"""

import math
import os
import sys
import time
from pathlib import Path

import click

from ictalog.cli.monitoring.page import ANY_LOCAL_PORT, listen_option
from ictalog.cli.options import POSITIVE, json_option

_ONSET_S = 20
_SEIZURE_S = 25
_UNATTENDED_S = 80
_ATTENDED_S = 600
# An open page asks for news every 2 s. This outlasts a reload, or a short walk out of range.
_PAGE_CLOSED_AFTER_S = 20


class _Visitors:
    def __init__(self) -> None:
        self._last_request_s = -math.inf

    def note_request(self) -> None:
        self._last_request_s = time.monotonic()

    def are_looking(self) -> bool:
        return time.monotonic() - self._last_request_s < _PAGE_CLOSED_AFTER_S


@click.command("demo")
@listen_option
@click.option("--duration", "duration_s", type=POSITIVE, metavar="S", help="Stop after this many seconds.")
@click.option("--speed", type=POSITIVE, default=1, metavar="N", help="Play this many times as fast.")
@json_option
def command(listen: str | None, duration_s: float | None, speed: float, as_json: bool) -> None:
    """See it work, with an emulated headset and simulated EEG."""
    from datetime import datetime
    from tempfile import TemporaryDirectory

    from ictalog.cli.commands.log import command as show_diary
    from ictalog.cli.monitoring.demo_history import add_history
    from ictalog.cli.monitoring.process import Run, watch
    from ictalog.folders import SETTINGS_VARIABLE
    from ictalog.settings import Settings
    from ictalog.simulation import recording_with_seizure
    from ictalog_bridge.emulators.cyton import CytonEmulator
    from ictalog_bridge.emulators.pty_rig import PtyRig
    from ictalog_bridge.protocols.cyton import LABELS, PACKET_RATE_HZ

    click.echo(
        f"This is SIMULATED EEG from an emulated Cyton headset. A simulated seizure starts at {_ONSET_S} s, "
        "and the alarm is loud.",
        err=True,
    )
    # Someone at the keyboard needs time to look round the page. A script wants an end.
    unless_visited_s = (_ATTENDED_S if sys.stdin and sys.stdin.isatty() else _UNATTENDED_S) / speed
    visitors = _Visitors()
    # The emulator plays this over and over.
    uv = recording_with_seizure(LABELS, PACKET_RATE_HZ, _ATTENDED_S + _ONSET_S, _ONSET_S, _SEIZURE_S)
    with TemporaryDirectory(prefix="ictalog-demo-") as folder:
        data_dir = Path(folder, "data")
        # What is tried on the page must not change this computer's real settings.
        os.environ[SETTINGS_VARIABLE] = str(Path(folder, "settings.toml"))
        add_history(data_dir, datetime.now().astimezone())
        with PtyRig(CytonEmulator(uv.astype(float)), Path(folder, "cyton"), speed) as rig:
            run = Run(
                source=f"cyton:{rig.port}",
                data_dir=data_dir,
                simulated=True,
                listen=listen or ANY_LOCAL_PORT,
                duration_s=duration_s or unless_visited_s,
                keep_going=None if duration_s else visitors.are_looking,
                on_page_request=visitors.note_request,
                as_json=as_json,
            )
            watch(run, Settings())
        if not as_json:
            click.echo("\nThe demo's diary, with its simulated history, which is now thrown away:")
            click.get_current_context().invoke(show_diary, data_dir=data_dir)
