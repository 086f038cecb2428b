"""ictalog setup"""

from pathlib import Path

import click

from ictalog.cli.options import data_option, eeg_options


@click.command("setup")
@click.argument("source", required=False)
@eeg_options
@data_option
@click.option("--listen", metavar="HOST:PORT|off", help="Where the page listens; 0.0.0.0:8765 is the home network.")
@click.option("--set", "assignments", multiple=True, metavar="SECTION.NAME=VALUE", help="Any setting; may be repeated.")
@click.option("--yes", "unattended", is_flag=True, help="Ask nothing.")
@click.option("--no-contact-check", is_flag=True, help="Do not connect to the headset.")
@click.option("--no-service", is_flag=True, help="Only save the settings.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@click.option("--undo", is_flag=True, help="Remove the service. The diary and the settings stay.")
def command(
    source: str | None,
    channels: tuple[str, ...] | None,
    rate_hz: float | None,
    unit: str | None,
    data_dir: Path | None,
    listen: str | None,
    assignments: tuple[str, ...],
    unattended: bool,
    no_contact_check: bool,
    no_service: bool,
    dry_run: bool,
    undo: bool,
) -> None:
    """Make this computer a logger that starts by itself.

    Finds the headset, checks its contact, saves the settings, installs the service, pairs a phone and sounds a test
    alarm. Run it as yourself: it uses sudo where it must. SOURCE is a headset from `ictalog scan`.
    """
    from ictalog.appliance.machine import Machine
    from ictalog.cli.setting_up.flow import Setup, undo_setup
    from ictalog.cli.setting_up.options import requested_changes

    machine = click.get_current_context().ensure_object(Machine)
    flags = {
        "headset.source": source,
        "headset.channels": channels and list(channels),
        "headset.rate_hz": rate_hz,
        "headset.unit": unit,
        "storage.data_dir": data_dir and str(data_dir.expanduser().absolute()),
        "page.listen": listen,
    }
    changes = requested_changes(flags, assignments)
    if undo and changes:
        raise click.UsageError("--undo changes no settings. Leave them out.")
    if undo:
        undo_setup(machine, dry_run)
        return
    setup = Setup(machine, changes, unattended=unattended, check_contact=not no_contact_check, install=not no_service)
    if dry_run:
        setup.describe()
    else:
        setup.run()
