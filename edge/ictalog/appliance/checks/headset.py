"""Checks of the ways to reach a headset. None sends it a byte, so a running monitor is not disturbed."""

from ictalog.appliance.checks import advice
from ictalog.appliance.checks.result import Result, failed, ok, skipped, warning
from ictalog.appliance.machine import Machine
from ictalog.settings import Settings
from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import BleFamily, SerialFamily
from ictalog_bridge.registry import ParsedSource, parse_source
from ictalog_bridge.transports.rfcomm import bluetooth_address


def source(machine: Machine, settings: Settings) -> Result:
    if not settings.headset.source:
        return warning("None is chosen.", "Run: ictalog setup", advice.NO_HEADSET)
    try:
        return ok(f"{parse_source(settings.headset.source).family.device}, as {settings.headset.source}")
    except HeadsetError as error:
        return failed(str(error), "Run: ictalog setup", advice.NO_HEADSET)


def bluetooth(machine: Machine, settings: Settings) -> Result:
    from ictalog_bridge.discovery import bluetooth_problem

    chosen = _chosen(settings)
    if chosen and not _uses_bluetooth(chosen):
        return skipped("Your headset does not use Bluetooth.")
    if problem := bluetooth_problem(settings.headset.adapter):
        if chosen:
            return failed("It does not work, and your headset needs it.", problem)
        return warning("It does not work, which matters only for a Bluetooth headset.", problem)
    return ok("It works.")


def ports(machine: Machine, settings: Settings) -> Result:
    chosen = _chosen(settings)
    if chosen and (not isinstance(chosen.family, SerialFamily) or _uses_bluetooth(chosen)):
        return skipped("Your headset does not use a serial port.")
    if chosen and not machine.path(chosen.address).exists():
        return failed(
            f"{chosen.address} is not there.",
            "Plug in the dongle or board. `ictalog scan` lists the ports.",
            advice.NO_DONGLE,
        )
    plugged_in = [port for kind in ("ttyUSB*", "ttyACM*", "rfcomm*") for port in machine.path("/dev").glob(kind)]
    found = [machine.path(chosen.address)] if chosen else sorted(plugged_in)
    if not found:
        return skipped("No serial dongle is plugged in.")
    if denied := [port.name for port in found if not machine.may_write(port)]:
        return failed(
            f"{machine.user} may not open {', '.join(denied)}.",
            f"Run `sudo usermod -aG dialout {machine.user}`, then log out and in again.",
            advice.BADLY_INSTALLED,
        )
    return ok(f"{machine.user} may open {', '.join(port.name for port in found)}.")


def _uses_bluetooth(chosen: ParsedSource) -> bool:
    if isinstance(chosen.family, SerialFamily):
        return bluetooth_address(chosen.address, chosen.family.bluetooth_names) is not None
    return isinstance(chosen.family, BleFamily)


def _chosen(settings: Settings) -> ParsedSource | None:
    try:
        return parse_source(settings.headset.source or "")
    except HeadsetError:
        return None
