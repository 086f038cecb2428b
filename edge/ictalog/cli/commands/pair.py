"""ictalog pair"""

import sys
from pathlib import Path

import click

from ictalog.cli.monitoring.page import OFF, listen_option
from ictalog.cli.options import data_option, json_option
from ictalog.cli.output import print_json, print_note, printable


@click.command("pair")
@data_option
@listen_option
@click.option("--list", "as_list", is_flag=True, help="Show the paired phones.")
@click.option("--revoke", metavar="ID|all", help="Unpair one phone, or all of them.")
@json_option
def command(data_dir: Path | None, listen: str | None, as_list: bool, revoke: str | None, as_json: bool) -> None:
    """Let a phone open the carer's page, or shut one out."""
    from dataclasses import asdict

    from ictalog.settings import chosen_data_dir
    from ictalog.web.access.pairing import Pairing

    data_dir = chosen_data_dir(data_dir)
    if revoke is not None:
        count = Pairing(data_dir).revoke(None if revoke == "all" else revoke)
        if as_json:
            print_json({"revoked": count})
        else:
            click.echo(f"Unpaired {count} phone{'' if count == 1 else 's'}. Links given out before now no longer work.")
    elif as_list:
        phones = Pairing(data_dir).phones()
        for phone in phones:
            if as_json:
                print_json(asdict(phone))
            else:
                click.echo(printable(f"{phone.id}  {phone.name:20}  paired {phone.paired[:10]}"))
        if not phones:
            click.echo("No phone is paired.", err=True)
    else:
        _invite(data_dir, listen, as_json)


def _invite(data_dir: Path, listen: str | None, as_json: bool) -> None:
    from ictalog.errors import IctalogError
    from ictalog.settings import load_settings
    from ictalog.web.access.invitation import invite

    listen = listen or load_settings().page.listen
    if listen == OFF or listen.endswith(":0"):
        raise IctalogError("The page has no fixed address. Give the monitor's with --listen, or run 'ictalog setup'.")
    invitation = invite(data_dir, listen)
    if as_json:
        print_json({"links": invitation.links})
        return
    click.echo(invitation.for_terminal(with_code=sys.stdout.isatty()))
    if invitation.address.is_loopback:
        print_note("No phone can reach the page until 'ictalog setup' opens it to the home network.")
