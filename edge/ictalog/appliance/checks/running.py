"""Checks of the service, and of what the running monitor says of itself."""

from ictalog.appliance import service
from ictalog.appliance.checks import advice
from ictalog.appliance.checks.result import Result, failed, ok, skipped, warning
from ictalog.appliance.machine import Machine
from ictalog.monitor.remote import NoMonitorError, ask
from ictalog.settings import Settings


def service_state(machine: Machine, settings: Settings) -> Result:
    if not service.is_installed(machine):
        return warning(
            "It is not installed, so nothing is watched after a restart.", "Run: ictalog setup", advice.BADLY_INSTALLED
        )
    for unit in (service.MONITOR, service.FAULT):
        if service.unit_property(machine, unit, "ActiveState") != "active":
            remedy = "Put right any failure above, then run: sudo systemctl restart ictalog"
            return failed(f"{unit} is not running. {service.last_words(machine, unit)}".strip(), remedy)
        if service.unit_property(machine, unit, "UnitFileState") != "enabled":
            return failed(
                f"{unit} will not start after a power cut.",
                f"Run: sudo systemctl enable {unit}",
                advice.BADLY_INSTALLED,
            )
    if not service.is_current(settings, machine):
        return failed(
            "It was installed for other settings, another user or another release.",
            "Run: ictalog setup --yes --no-contact-check",
            advice.BADLY_INSTALLED,
        )
    if restarts := service.restarts(machine):
        return warning(
            f"It runs, but had to be restarted (count: {restarts}).",
            "See why with: journalctl -u ictalog",
            advice.RESTARTED,
        )
    return ok("It runs, and starts at boot.")


def monitor_state(machine: Machine, settings: Settings) -> Result:
    try:
        status = ask(settings.data_dir, "status")
    except NoMonitorError:
        if service.is_installed(machine):
            return failed("No monitor answers, so nobody is being watched.", "Run: sudo systemctl restart ictalog")
        return skipped("No monitor is running.")
    if status["state"] == "fault":
        return failed("It is in a fault, so nobody is being watched.", status["reason"], advice.SEE_FIRST_SCREEN)
    if status["notices"]:
        notices = " ".join(notice["text"] for notice in status["notices"])
        return warning(f"Its state is {status['state']}.", notices, advice.SEE_FIRST_SCREEN)
    return ok(f"Its state is {status['state']}.")
