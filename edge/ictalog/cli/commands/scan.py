"""ictalog scan"""

import shlex

import click

from ictalog.cli.options import FiniteRange, json_option
from ictalog.cli.output import print_json, print_note, printable


@click.command("scan")
@click.option(
    "--duration",
    "duration_s",
    type=FiniteRange(min=0, min_open=True, max=600),
    default=5,
    metavar="S",
    help="How long to listen to Bluetooth. The default is 5 seconds.",
)
@click.option("--lsl", is_flag=True, help="Also ask the local network for Lab Streaming Layer streams.")
@json_option
def command(duration_s: float, lsl: bool, as_json: bool) -> None:
    """Find headsets, and show the command that would use each.

    Switch the headset on first, and close any phone app that uses it.
    """
    from ictalog.settings import load_for_watching
    from ictalog_bridge.discovery import scan

    click.echo(f"Looking for headsets for {duration_s:g} seconds...", err=True)
    result = scan(duration_s, lsl, load_for_watching(remember=False)[0].headset.adapter)
    for found in result.found:
        words = ["ictalog", "monitor", found.source]
        words += ["--channels", "Fp1,Fp2"] * found.needs_channels + ["--rate", "250"] * found.needs_rate
        use = shlex.join(words)
        if as_json:
            print_json({"source": found.source, "device": found.device, "confirmed": found.confirmed, "command": use})
        else:
            click.echo(f"{'Found' if found.confirmed else 'Possibly'}: {printable(found.device)}\n    {printable(use)}")
    if any(found.needs_channels for found in result.found):
        print_note("Fp1,Fp2 is only an example. Name the places of your own electrodes, in the order of the inputs.")
    if any(found.needs_rate for found in result.found):
        print_note("250 is only an example. Give the number of lines that your board prints each second.")
    if not all(found.confirmed for found in result.found):
        print_note("A serial port or a pairing only hints at what is there. Starting it will tell for sure.")
    for problem in result.problems:
        print_note(problem)
    if not result.found:
        click.echo(
            "No headset was found. Switch it on, plug in its dongle if it has one, close any phone app that uses it, "
            "and scan again.",
            err=as_json,
        )
