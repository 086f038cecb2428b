"""The alarm's outputs, and the test alarm from the running service."""

import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import click

from ictalog.appliance import service
from ictalog.appliance.machine import Machine
from ictalog.cli.output import print_note, printable
from ictalog.errors import IctalogError
from ictalog.monitor.remote import NoMonitorError, ask
from ictalog.settings import GpioSettings, Settings
from ictalog.settings.reading import SECTIONS, changed
from ictalog.system.speakers import find_speakers, speaker_changes, turn_up

_START_UP_S = 120
_UNATTENDED_SOUND_S = 4
_OUTPUT_TOPICS = ("speaker", "gpio", "button", "messages")
_UNHEARD = (
    "The service is running, but its alarm was not heard, so do not rely on it yet. Check the speaker's plug, power "
    "and volume (`alsamixer`), run `ictalog doctor`, and then run `ictalog setup` again."
)


def choose_wiring(settings: Settings) -> Settings:
    if settings.gpio != GpioSettings() or not click.confirm("\nIs a buzzer, lamp or button wired to the Pi's pins?"):
        return settings
    for key in asdict(settings.gpio):
        part = key.removesuffix("_pin")
        usual = SECTIONS["gpio"][key].metadata["example"]
        while True:
            pin = click.prompt(f"The {part}'s GPIO number, or 0 for none", usual, type=int)
            try:
                settings = changed(settings, {"gpio": {key: pin or None}})
                break
            except IctalogError as error:
                click.echo(error)
    return settings


def wait_for_monitor(machine: Machine, data_dir: Path) -> None:
    deadline_s = time.monotonic() + _START_UP_S
    restarts = service.restarts(machine)
    while time.monotonic() < deadline_s and service.restarts(machine) <= restarts:
        # The unit is asked too, since a monitor started by hand would answer just as well.
        if service.unit_property(machine, service.MONITOR, "ActiveState") == "active":
            with suppress(NoMonitorError):
                ask(data_dir, "status")
                return
        time.sleep(0.5)
    cause = printable(service.last_words(machine, service.MONITOR)) or "See `journalctl -u ictalog`."
    raise IctalogError(
        f"The service is installed but did not start, so nobody is being watched. {cause.removeprefix('Error: ')} "
        "Run `ictalog doctor` for the remedy, or `ictalog setup --undo` to remove it."
    )


def test(data_dir: Path, unattended: bool) -> bool:
    """Whether it was heard. Unattended, an output that reports its own failure is an error."""
    if not unattended:
        click.prompt("\nNext comes a loud test alarm. Press Enter when ready", "", show_default=False)
    ask(data_dir, "test_alarm")
    try:
        if unattended:
            time.sleep(_UNATTENDED_SOUND_S)
        heard = unattended or click.confirm("Can you hear it from where the carer sleeps?", default=None)
    finally:
        status = ask(data_dir, "status")
        # A real alarm may have begun meanwhile, and that must go on sounding.
        if status["is_test"]:
            ask(data_dir, "acknowledge")
    broken = [notice["text"] for notice in status["notices"] if notice["topic"] in _OUTPUT_TOPICS]
    if unattended and broken:
        raise IctalogError(f"The service is running, but its test alarm failed. {' '.join(broken)}")
    for text in (*(notice["text"] for notice in status["notices"]), *filter(None, [status["fault"]])):
        print_note(text)
    if unattended:
        click.echo("A test alarm was sounded, but nobody confirmed it. Listen for yourself: ictalog alarm test")
    return heard


def with_another_speaker(machine: Machine, settings: Settings) -> Settings:
    if not (speakers := find_speakers(machine.ask)):
        raise IctalogError(_UNHEARD)
    click.echo("\nThe sound may be going to another output.")
    for number, speaker in enumerate(speakers, 1):
        click.echo(f"  {number}. {printable(speaker.description)}")
    if not (number := click.prompt("Which shall be tried? 0 gives up", type=click.IntRange(0, len(speakers)))):
        raise IctalogError(_UNHEARD)
    turn_up(device := speakers[number - 1].device, machine.ask)
    return changed(settings, speaker_changes(device))
