"""The few calls of NetworkManager's D-Bus interface that Wi-Fi needs, on the first Wi-Fi radio."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from dbus_fast import Variant

from ictalog.system.bus import BusError, Service, system_service

_NAME = "org.freedesktop.NetworkManager"
_ROOT = "/org/freedesktop/NetworkManager"
_DEVICE = f"{_NAME}.Device"
_WIRELESS = f"{_NAME}.Device.Wireless"
_ACTIVE = f"{_NAME}.Connection.Active"
_PROFILE = f"{_NAME}.Settings.Connection"
_NO_OBJECT = "/"
_WIFI_DEVICE = 2
_ACTIVATING, _ACTIVATED = 1, 2
_PRIVACY_FLAG = 0x1
_TO_DISK = 0x1
_SCAN_S = 8
_ACTIVATION_S = 45
_POLL_S = 0.25


@dataclass(frozen=True)
class Network:
    name: str
    strength_percent: int
    needs_password: bool


@dataclass(frozen=True)
class Profile:
    """A network that NetworkManager has the settings for."""

    path: str
    name: str
    is_hotspot: bool


class Radio:
    def __init__(self, manager: Service, device: str) -> None:
        self._manager = manager
        self._device = device

    def profiles(self) -> list[Profile]:
        paths = self._manager.call(f"{_ROOT}/Settings", f"{_NAME}.Settings", "ListConnections")[0]
        return [profile for path in paths if (profile := self._profile(path))]

    def active_profile(self) -> Profile | None:
        active = self._manager.properties(self._device, _DEVICE)["ActiveConnection"]
        with suppress(BusError):
            if active != _NO_OBJECT and (facts := self._manager.properties(active, _ACTIVE))["State"] == _ACTIVATED:
                return self._profile(facts["Connection"])
        return None

    def scan(self) -> None:
        """NetworkManager may decline, and the networks that it saw before are then all there is."""
        with suppress(BusError):
            before, deadline_s = self._last_scan(), time.monotonic() + _SCAN_S
            self._manager.call(self._device, _WIRELESS, "RequestScan", "a{sv}", {})
            while self._last_scan() == before and time.monotonic() < deadline_s:
                time.sleep(_POLL_S)

    def networks(self) -> Iterator[Network]:
        for path in self._manager.call(self._device, _WIRELESS, "GetAllAccessPoints")[0]:
            with suppress(BusError):  # It may have gone out of reach since.
                seen = self._manager.properties(path, f"{_NAME}.AccessPoint")
                is_secured = bool(seen["Flags"] & _PRIVACY_FLAG or seen["WpaFlags"] or seen["RsnFlags"])
                yield Network(bytes(seen["Ssid"]).decode(errors="replace"), seen["Strength"], is_secured)

    def activate(self, profile: Profile) -> bool:
        arguments = (profile.path, self._device, _NO_OBJECT)
        return self._comes_up(self._manager.call(_ROOT, _NAME, "ActivateConnection", "ooo", *arguments)[0])

    def join(self, name: str, password: str) -> Profile | None:
        """The profile is saved only once it works, so a crash or a power cut cannot leave a wrong one."""
        arguments = (_settings(name, password), self._device, _NO_OBJECT, {"persist": Variant("s", "volatile")})
        path, active, _ = self._manager.call(_ROOT, _NAME, "AddAndActivateConnection2", "a{sa{sv}}ooa{sv}", *arguments)
        profile = Profile(path, name, is_hotspot=False)
        if not self._comes_up(active):
            with suppress(BusError):  # NetworkManager drops it by itself once it has given up.
                self.forget(profile)
            return None
        self._manager.call(path, _PROFILE, "Update2", "a{sa{sv}}ua{sv}", {}, _TO_DISK, {})
        return profile

    def forget(self, profile: Profile) -> None:
        self._manager.call(profile.path, _PROFILE, "Delete")

    def _last_scan(self) -> object:
        return self._manager.properties(self._device, _WIRELESS)["LastScan"]

    def _profile(self, path: str) -> Profile | None:
        with suppress(BusError, KeyError):
            wifi = self._manager.call(path, _PROFILE, "GetSettings")[0]["802-11-wireless"]
            is_hotspot = "mode" in wifi and wifi["mode"].value == "ap"
            return Profile(path, bytes(wifi["ssid"].value).decode(errors="replace"), is_hotspot)
        return None

    def _comes_up(self, active: str) -> bool:
        deadline_s = time.monotonic() + _ACTIVATION_S
        with suppress(BusError):  # A failed activation's object is removed.
            while time.monotonic() < deadline_s:
                if (state := self._manager.properties(active, _ACTIVE)["State"]) > _ACTIVATING:
                    return bool(state == _ACTIVATED)
                time.sleep(_POLL_S)
        return False


@contextmanager
def wifi_radio() -> Iterator[Radio]:
    with system_service(_NAME) as manager:
        for device in manager.call(_ROOT, _NAME, "GetDevices")[0]:
            if manager.properties(device, _DEVICE)["DeviceType"] == _WIFI_DEVICE:
                yield Radio(manager, device)
                return
        raise BusError("There is no Wi-Fi radio.")


def _settings(name: str, password: str) -> dict[str, dict[str, Variant]]:
    settings = {
        "connection": {"id": Variant("s", name), "type": Variant("s", "802-11-wireless")},
        "802-11-wireless": {
            "ssid": Variant("ay", name.encode()),
            # Asked for by name, which finds a hidden network too.
            "hidden": Variant("b", True),
            # 2 is off. A dozing radio answers the phone late.
            "powersave": Variant("u", 2),
        },
    }
    if password:
        settings["802-11-wireless-security"] = {"key-mgmt": Variant("s", "wpa-psk"), "psk": Variant("s", password)}
    return settings
