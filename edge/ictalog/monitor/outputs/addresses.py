"""Checks and tries a message address that came from a phone. Both take seconds, so call them on a thread."""

import re
from urllib.parse import unquote

from ictalog.errors import IctalogError
from ictalog.language import ENGLISH, phrase
from ictalog.monitor.outputs import deliver
from ictalog.monitor.outputs.messages import NOT_INSTALLED
from ictalog.monitor.outputs.sender import Message, Urgency, send_once

# Options with which apprise reads or writes a file. Each is refused for every service, in case one gains it.
_FILE_OPTION = re.compile(r"[?&;][\s+]*(?:[\w-]*(?:(?<!pro)file|templ|pgp|cert|attach|key_?path)[\w-]*|store)[\s+]*=")
# Services that act on this computer itself, or that cannot work without a key file on it.
_LOCAL_SERVICE = re.compile(
    r"(?<![a-z0-9])(?:blink1|cupss?|dbus|fcm|file|gio|glib|gnome|kde|macosx|qt|syslog|vapid|windows|deltachats?):"
    r"[/\\]"
)


def check_address(url: str) -> None:
    """Raises an IctalogError for an address that a phone may not save. Nothing is sent."""
    plain = unquote(unquote(url)).lower()
    if not plain.isprintable() or _FILE_OPTION.search(plain) or _LOCAL_SERVICE.search(plain):
        raise IctalogError(phrase("That address would use files or programs on the Pi, so a phone may not set it."))
    _send(url, Message(Urgency.NEWS, "", ""), ENGLISH)


def send_test(url: str, language: str = ENGLISH) -> None:
    """At an alarm's priority, so that it shows how one would ring. Check an address that is new first."""
    body = phrase("This is a test. Alarms will reach you like this.")
    _send(url, Message(Urgency.ALARM, phrase("ictalog: TEST ALARM"), body), language)


def _send(url: str, message: Message, language: str) -> None:
    result = send_once(url, message, language)
    if result == deliver.NO_APPRISE:
        raise IctalogError(NOT_INSTALLED)
    if result == deliver.BAD_ADDRESS:
        raise IctalogError(phrase("That address is not understood. Compare it with your service's instructions."))
    if result != deliver.DONE:
        raise IctalogError(phrase("The message did not arrive. Check the address and the internet connection."))
