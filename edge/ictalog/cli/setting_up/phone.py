"""Opens the page to the home network, and pairs a phone."""

from pathlib import Path

import click

from ictalog.settings import Settings
from ictalog.settings.reading import changed
from ictalog.settings.schema import PAGE_PORT
from ictalog.web.access.address import Address
from ictalog.web.access.invitation import invite
from ictalog.web.access.pairing import Pairing


def choose_reach(settings: Settings) -> Settings:
    address = None if settings.page.listen == "off" else Address.parse(settings.page.listen)
    is_open = address is not None and not address.is_loopback
    click.echo("\nA phone can show the alarm and the diary. Only phones that you pair are let in.")
    if click.confirm("Open the page to your home network?", default=is_open) == is_open:
        return settings
    host = "127.0.0.1" if is_open else "0.0.0.0"
    return changed(settings, {"page": {"listen": f"{host}:{address.port if address else PAGE_PORT}"}})


def pair(data_dir: Path, listen: str, unattended: bool) -> None:
    if listen == "off":
        return
    pairing = Pairing(data_dir)
    before = len(pairing.phones())
    if before and (unattended or not click.confirm("\nA phone is paired already. Pair another?")):
        return
    invitation = invite(data_dir, listen)
    click.echo(f"\n{invitation.for_terminal(with_code=not unattended)}")
    if unattended or invitation.address.is_loopback:
        return
    click.prompt("Point the phone's camera at the code and open the link. Then press Enter", "", show_default=False)
    if len(pairing.phones()) > before:
        click.echo("The phone is paired.")
    else:
        click.echo("No phone was paired. Check that it is on the same network, and run `ictalog pair` later.")
