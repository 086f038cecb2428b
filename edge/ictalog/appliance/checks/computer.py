"""Checks of the computer itself."""

import re
import shutil

from ictalog.appliance.checks import advice
from ictalog.appliance.checks.result import Result, failed, ok, skipped, warning
from ictalog.appliance.machine import Machine
from ictalog.clock import Clock, Trust
from ictalog.settings import Settings

_FULL_MB = 100
_LOW_MB = 1000
_FIRST_POSSIBLE_YEAR = 2026
# Bits of `vcgencmd get_throttled`. Each appears again 16 places up, for "at some time since the start".
_UNDER_VOLTAGE, _SLOWED = 0b0001, 0b1110


def operating_system(machine: Machine, settings: Settings) -> Result:
    # A 32-bit Raspberry Pi OS usually runs a 64-bit kernel, so the processor's name does not tell.
    if machine.python_bits < 64:
        return failed(
            "This is a 32-bit system, for which there is no onnxruntime.",
            "Write Raspberry Pi OS Lite (64-bit) to the card. It needs a Pi 3, 4, 5 or Zero 2 W.",
            advice.BADLY_INSTALLED,
        )
    name = re.search(r'^PRETTY_NAME="?([^"\n]*)', machine.read("/etc/os-release") or "", re.MULTILINE)
    return ok(f"64-bit {name[1] if name else 'system'} on {machine.pi_model or machine.processor}.")


def clock(machine: Machine, settings: Settings) -> Result:
    now = Clock().now().astimezone()
    trust = Clock().trust()
    shown = f"It is {now:%Y-%m-%d %H:%M %Z}"
    remedy = "Open the page on a paired phone, which supplies the time, or connect a network, or fit a battery clock."
    if now.year < _FIRST_POSSIBLE_YEAR:
        return failed(f"{shown} by this computer, which cannot be right.", remedy, advice.WRONG_TIME)
    if trust == Trust.DOUBTFUL:
        return warning(f"{shown}, but nothing kept the time while the power was off.", remedy, advice.WRONG_TIME)
    how = "from the network" if trust == Trust.SYNCHRONISED else "by the computer's own clock"
    return ok(f"{shown}, {how}. If the zone is wrong: sudo timedatectl set-timezone AREA/CITY")


def disk(machine: Machine, settings: Settings) -> Result:
    data_dir = settings.data_dir
    nearest = next(place for place in (data_dir, *data_dir.parents) if place.exists())
    if not nearest.is_dir() or not machine.may_write(nearest):
        return failed(
            f"The diary cannot be written in {nearest}.",
            f"Check that its disk is plugged in and that the folder belongs to {machine.user}. "
            "A card that has turned read-only is worn out: back it up and replace it.",
            advice.WORN_CARD,
        )
    free_mb = shutil.disk_usage(nearest).free / 1e6
    finding = f"{free_mb:,.0f} MB are free for {data_dir}."
    if free_mb < _LOW_MB:
        remedy = "Delete other files, lower clip_cap_mb in the settings, or use a larger card."
        return (failed if free_mb < _FULL_MB else warning)(f"Only {finding}", remedy, advice.FULL_CARD)
    return ok(finding)


def power(machine: Machine, settings: Settings) -> Result:
    if not machine.pi_model:
        return skipped("Only a Raspberry Pi reports under-voltage.")
    flags = _power_flags(machine)
    remedy = "Use the official power supply and a short cable, and give a USB speaker its own supply."
    if flags is None:
        return warning("The supply voltage cannot be read.", f"Run: sudo usermod -aG video {machine.user}")
    if flags & _UNDER_VOLTAGE:
        return failed("Under-voltage now. The Pi may stop, or damage its card.", remedy, advice.WEAK_SUPPLY)
    if flags >> 16 & _UNDER_VOLTAGE:
        return failed(
            "There was under-voltage since the Pi started. It may stop, or damage its card.", remedy, advice.WEAK_SUPPLY
        )
    if (flags | flags >> 16) & _SLOWED:
        return warning(
            "The Pi has been slowed by heat.", "Give it air: keep it off bedding, and fit a heat sink.", advice.HOT
        )
    return ok("No under-voltage was seen. Without power the Pi is silent, so keep it on a battery (a UPS).")


def _power_flags(machine: Machine) -> int | None:
    if found := re.search(r"0x[0-9a-fA-F]+", machine.ask("vcgencmd", "get_throttled") or ""):
        return int(found[0], 16)
    for name in machine.path("/sys/class/hwmon").glob("*/name"):
        if name.read_text().strip() == "rpi_volt":
            return int(name.with_name("in0_lcrit_alarm").read_text())
    return None
