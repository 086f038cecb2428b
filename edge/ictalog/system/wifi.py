"""Joins the home Wi-Fi, or goes back to the Pi's own hotspot. The Pi has one radio, so it is on one or the other.

Every call blocks, `join` for up to a minute and a half.
"""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Literal

from ictalog.errors import IctalogError
from ictalog.language import Phrase, phrase
from ictalog.system.bus import BusError
from ictalog.system.network_manager import Network, Profile, Radio, wifi_radio

_LONGEST_NAME_BYTES = 32
_changing = threading.Lock()
# The phone is cut off while a network is tried, so it asks afterwards how that went.
_last_failure: Phrase | None = None


@dataclass(frozen=True)
class WifiStatus:
    mode: Literal["hotspot", "home", "off", "absent"]
    name: str | None = None
    has_hotspot: bool = False
    last_failure: Phrase | None = None


def status() -> WifiStatus:
    """Never raises: without NetworkManager or a radio, the mode is "absent"."""
    try:
        with wifi_radio() as radio:
            active, has_hotspot = radio.active_profile(), bool(_hotspots(radio))
    except BusError:
        return WifiStatus("absent")
    if not active:
        return WifiStatus("off", None, has_hotspot, _last_failure)
    return WifiStatus("hotspot" if active.is_hotspot else "home", active.name, has_hotspot, _last_failure)


def scan() -> list[Network]:
    """Strongest first. A radio that is a hotspot may see few networks, or none."""
    with _radio() as radio:
        radio.scan()
        own = {profile.name for profile in _hotspots(radio)}
        weakest_first = sorted(radio.networks(), key=lambda network: network.strength_percent)
    by_name = {network.name: network for network in weakest_first if network.name and network.name not in own}
    return sorted(by_name.values(), key=lambda network: -network.strength_percent)


def check_credentials(name: str, password: str) -> None:
    """An empty password is for an open network."""
    if not _is_text(name) or not 0 < len(name.encode()) <= _LONGEST_NAME_BYTES:
        raise IctalogError(phrase("That is not the name of a Wi-Fi network. Copy it from your phone's Wi-Fi list."))
    is_passphrase = _is_text(password) and 8 <= len(password.encode()) <= 63
    if password and not is_passphrase and not re.fullmatch("[0-9a-fA-F]{64}", password):
        raise IctalogError(phrase("A Wi-Fi password has 8 to 63 characters."))


def join(name: str, password: str) -> None:
    """If it fails, the earlier network or the hotspot is brought back before the error is raised."""
    check_credentials(name, password)
    with _one_change(), _radio() as radio:
        before = radio.active_profile()
        joined = None
        try:
            joined = radio.join(name, password)
        finally:
            if not joined:
                _activate_first(radio, [*filter(None, [before]), *_hotspots(radio)])
        if not joined:
            raise IctalogError(phrase("The Pi could not join {name}. Check the name and the password.", name=name))
        for profile in _home_networks(radio):
            if profile.name == name and profile != joined:
                radio.forget(profile)


def use_hotspot() -> None:
    """Forgets the home networks, but only once the hotspot is up."""
    with _one_change(), _radio() as radio:
        if not _activate_first(radio, _hotspots(radio)):
            _activate_first(radio, _home_networks(radio))
            raise IctalogError(phrase("The Pi's own Wi-Fi did not start."))
        for profile in _home_networks(radio):
            radio.forget(profile)


def return_home() -> None:
    """Try the home networks if the hotspot has taken over, as it does when the router starts later than the Pi."""
    with _radio() as radio:
        active = radio.active_profile()
        home = _home_networks(radio)
        if active and active.is_hotspot and home:
            _activate_first(radio, [*home, active])


def _is_text(text: str) -> bool:
    return not re.search("[\0-\x1f\ud800-\udfff]", text)


def _hotspots(radio: Radio) -> list[Profile]:
    return [profile for profile in radio.profiles() if profile.is_hotspot]


def _home_networks(radio: Radio) -> list[Profile]:
    return [profile for profile in radio.profiles() if not profile.is_hotspot]


def _activate_first(radio: Radio, profiles: list[Profile]) -> bool:
    for profile in dict.fromkeys(profiles):
        with suppress(BusError):
            if profile == radio.active_profile() or radio.activate(profile):
                return True
    return False


@contextmanager
def _radio() -> Iterator[Radio]:
    try:
        with wifi_radio() as radio:
            yield radio
    except BusError as error:
        logging.getLogger(__name__).warning("Wi-Fi: %s", error)
        raise IctalogError(phrase("The Pi's Wi-Fi cannot be changed from this page.")) from error


@contextmanager
def _one_change() -> Iterator[None]:
    global _last_failure
    if not _changing.acquire(blocking=False):
        raise IctalogError(phrase("The Wi-Fi is being changed. Wait a minute, and try again."))
    _last_failure = None
    try:
        yield
    except IctalogError as error:
        _last_failure = error.args[0]
        raise
    finally:
        _changing.release()
