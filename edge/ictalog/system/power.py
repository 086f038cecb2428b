"""Shutting down through logind, which stops the monitor in good order first."""

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.system.bus import BusError, system_service

_LOGIND = "org.freedesktop.login1"
_MANAGER = ("/org/freedesktop/login1", "org.freedesktop.login1.Manager")


def can_shut_down() -> bool:
    try:
        with system_service(_LOGIND) as logind:
            return logind.call(*_MANAGER, "CanPowerOff") == ["yes"]
    except BusError:
        return False


def shut_down() -> None:
    try:
        with system_service(_LOGIND) as logind:
            logind.call(*_MANAGER, "PowerOff", "b", False)  # False: nobody is there to type a password.
    except BusError as error:
        raise IctalogError(
            phrase("The Pi did not shut down. Choose Finished for today, and then pull its plug.")
        ) from error
