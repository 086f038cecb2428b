"""Run by a timer: leaves the hotspot for the home Wi-Fi, unless that would cut off a phone."""

from contextlib import suppress

from ictalog.appliance.card.installer.description import HOTSPOT_ADDRESS
from ictalog.appliance.machine import Machine
from ictalog.errors import IctalogError
from ictalog.system import wifi


def return_home_if_unused(machine: Machine) -> None:
    # An open page asks for news all the time, which keeps its phone in these states.
    recent = ("nud", "reachable", "nud", "delay", "nud", "probe")
    if machine.ask("ip", "neighbour", "show", "to", f"{HOTSPOT_ADDRESS}/24", *recent) == "":
        with suppress(IctalogError):
            wifi.return_home()


if __name__ == "__main__":
    return_home_if_unused(Machine())
