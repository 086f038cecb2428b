"""The order of set-up, its dry run and its undoing."""

import difflib
import shlex
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import click

from ictalog.appliance import service
from ictalog.appliance.machine import Machine
from ictalog.cli.setting_up import alarm, headset, phone
from ictalog.cli.setting_up.options import SettingChanges
from ictalog.detection.model import load_model
from ictalog.diary.folder import make_private, require_folder
from ictalog.errors import IctalogError
from ictalog.folders import settings_path
from ictalog.inference.folder import shipped_names
from ictalog.settings import load_settings, save_settings
from ictalog.settings.reading import changed
from ictalog.settings.writing import render_settings
from ictalog.system import fault_outputs
from ictalog.system.headsets import require_headset
from ictalog.wording import DISCLAIMER

_NOT_AS_ROOT = (
    "The service does not run as root. Run `ictalog setup` as an ordinary user, without sudo: "
    "it uses sudo itself where it must. To save only the settings, add --no-service."
)
_ENDINGS = (signal.SIGHUP, signal.SIGTERM)
_NO_SYSTEMD = "This computer does not run systemd, so there can be no service. Add --no-service."


class Setup:
    def __init__(
        self, machine: Machine, changes: SettingChanges, *, unattended: bool, check_contact: bool, install: bool
    ):
        self._machine = machine
        self._changes = changes
        self._unattended = unattended
        self._check_contact = check_contact
        self._install = install
        self._saved = load_settings()
        settings = self._saved
        if source := changes.get("headset", {}).get("source"):
            settings = headset.with_source(settings, source)
        settings = changed(settings, changes)
        # Saved in full, because the service does not see this terminal's environment.
        self._data_dir = settings.data_dir
        self._settings = changed(settings, {"storage": {"data_dir": str(self._data_dir)}})
        require_folder(self._data_dir)
        if self._settings.headset.source:
            require_headset(self._settings.headset.source)
        load_model(model := settings.detection.model)
        if model not in shipped_names():
            self._settings = changed(self._settings, {"detection": {"model": str(Path(model).expanduser().absolute())}})

    def describe(self) -> None:
        click.echo("This is a dry run: nothing is changed. Setup would:\n")
        if not self._settings.headset.source:
            click.echo("Look for a headset.")
        if self._check_contact:
            click.echo("Connect to the headset and check its contact.")
        before = render_settings(self._saved)
        lines = difflib.ndiff(before.splitlines(), render_settings(self._settings, before).splitlines())
        click.echo(f"Save the settings in {settings_path()}:")
        click.echo("\n".join(f"    {line[2:]}" for line in lines if line.startswith("+")) or "    (no change)")
        if self._install:
            machine = replace(self._machine, user="YOUR-USER") if self._machine.is_root else self._machine
            _describe_steps(service.installation(self._settings, machine))
            click.echo("Pair a phone, and sound a test alarm.")
            if obstacle := self._obstacle():
                click.echo(f"\nAs things are, it would stop at once. {obstacle}")

    def run(self) -> None:
        if self._install and (obstacle := self._obstacle()):
            raise IctalogError(obstacle)
        click.echo(DISCLAIMER)
        with self._service_resting():
            self._ask()
            self._save()
        if not self._install:
            click.echo("Start watching with `ictalog monitor`. A monitor that is running keeps its old settings.")
            return
        alarm.wait_for_monitor(self._machine, self._data_dir)
        phone.pair(self._data_dir, self._settings.page.listen, self._unattended)
        while not alarm.test(self._data_dir, self._unattended):
            self._settings = alarm.with_another_speaker(self._machine, self._settings)
            self._save()
            alarm.wait_for_monitor(self._machine, self._data_dir)
        click.echo(
            "\nSetup is finished, and ictalog now starts by itself. Check it at any time with `ictalog doctor`.\n"
            "A Pi without power is silent: it cannot warn you that it has stopped. Keep it on a battery (a UPS)."
        )

    def _obstacle(self) -> str | None:
        if not self._machine.has_systemd:
            return _NO_SYSTEMD
        if any(self._data_dir.is_relative_to(self._machine.path(place)) for place in ("/tmp", "/var/tmp")):
            return f"{self._data_dir} is temporary, so the diary would be lost. Choose another folder with --data."
        return _NOT_AS_ROOT if self._machine.is_root else None

    @contextmanager
    def _service_resting(self) -> Iterator[None]:
        """A running service holds the headset. However setup ends, it is not left stopped."""
        needs_headset = self._check_contact or not self._unattended
        if not (self._install and needs_headset and service.is_running(self._machine)):
            yield
            return
        click.echo("The service is stopped during setup, so nobody is watched until it ends.")
        # A dropped SSH connection ends it too.
        before = {ending: signal.signal(ending, signal.default_int_handler) for ending in _ENDINGS}
        try:
            service.carry_out([service.STOP], self._machine)
            yield
        except BaseException:
            service.carry_out([service.START], self._machine)
            click.echo("The service was started again.", err=True)
            raise
        finally:
            for ending, handler in before.items():
                signal.signal(ending, handler)

    def _ask(self) -> None:
        if "source" not in self._changes.get("headset", {}) or not self._settings.headset.source:
            self._settings = headset.choose(self._settings, self._unattended)
        self._settings = headset.complete(self._settings, self._unattended)
        if self._check_contact:
            headset.check_contact(self._settings, self._unattended)
        if not self._unattended and "listen" not in self._changes.get("page", {}):
            self._settings = phone.choose_reach(self._settings)
        if not self._unattended and "gpio" not in self._changes and self._machine.pi_model:
            self._settings = alarm.choose_wiring(self._settings)

    def _save(self) -> None:
        steps = service.installation(self._settings, self._machine) if self._install else []
        make_private(self._data_dir)
        save_settings(self._settings)
        click.echo(f"\nThe settings are saved in {settings_path()}.")
        if steps:
            fault_outputs.save(self._settings, fault_outputs.usual_path())
            click.echo("Installing and starting the service. sudo may ask for your password.")
            service.carry_out(steps, self._machine)


def undo_setup(machine: Machine, dry_run: bool) -> None:
    if not (steps := service.removal(machine)):
        click.echo("The service is not installed, so there is nothing to undo.")
    elif dry_run:
        click.echo("This is a dry run: nothing is changed. Undoing would:\n")
        _describe_steps(steps)
    else:
        service.carry_out(steps, machine)
        click.echo("The service is removed, so nobody is being watched. The diary and the settings are kept.")


def _describe_steps(steps: Iterable[service.Step]) -> None:
    for step in steps:
        click.echo(f"Run: sudo {shlex.join(step.command)}")
        for line in step.given.splitlines():
            click.echo(f"    {line}".rstrip())
