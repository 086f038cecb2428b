"""A private D-Bus with stand-ins for NetworkManager and logind. `make card-boot` tries the real ones."""

import asyncio
import itertools
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest
from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from support.bluez import CONFIG

NAME, ROOT = "org.freedesktop.NetworkManager", "/org/freedesktop/NetworkManager"
CABLE, RADIO = f"{ROOT}/Devices/1", f"{ROOT}/Devices/2"
HOTSPOT = "ictalog-test"
CHANGES = ("ActivateConnection", "AddAndActivateConnection2", "Delete", "PowerOff", "RequestScan", "Update2")


class SystemRig:
    """`networks` are those in reach, with their passwords. Set `allowed` to False to refuse as polkit would."""

    def __init__(self, monkeypatch, networks=None, hotspot=True):
        if not shutil.which("dbus-daemon"):
            pytest.skip("needs the system package dbus")
        self.networks, self.allowed, self.powered_off = dict(networks or {}), True, False
        self._monkeypatch, self._numbers, self._profiles = monkeypatch, itertools.count(1), {}
        self._active = self._add(HOTSPOT, "", "ap", saved=True) if hotspot else None

    @property
    def active_name(self):
        return self._active and self._profiles[self._active]["name"]

    @property
    def known(self):
        """(name, whether it is on disk) for each profile."""
        return [(profile["name"], profile["saved"]) for profile in self._profiles.values()]

    def fall_back_to_hotspot(self):
        self._active = next(path for path, profile in self._profiles.items() if profile["mode"] == "ap")

    def __enter__(self):
        # A socket's path must be short, which pytest's folders are not.
        self._folder = Path(tempfile.mkdtemp(prefix="bus"))
        address = f"unix:path={self._folder}/socket"
        (self._folder / "conf").write_text(CONFIG.format(address=address))
        command = ["dbus-daemon", f"--config-file={self._folder}/conf", "--nofork", "--print-address"]
        self._daemon = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self._daemon.stdout.readline()
        self._monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", address)
        ready = threading.Event()
        self._thread = threading.Thread(target=asyncio.run, args=(self._serve(address, ready),), daemon=True)
        self._thread.start()
        assert ready.wait(30)
        return self

    def __exit__(self, *_):
        self._daemon.terminate()
        self._daemon.communicate()
        self._thread.join()
        shutil.rmtree(self._folder)

    async def _serve(self, address, ready):
        bus = await MessageBus(bus_address=address).connect()
        bus.add_message_handler(self._answer)
        for name in (NAME, "org.freedesktop.login1"):
            await bus.request_name(name)
        ready.set()
        await asyncio.gather(bus.wait_for_disconnect(), return_exceptions=True)

    def _answer(self, message):
        if message.message_type != MessageType.METHOD_CALL:
            return None
        if message.member in CHANGES and not self.allowed:
            return Message.new_error(message, f"{NAME}.PermissionDenied", "Not authorized.")
        try:
            signature, *body = getattr(self, f"_on_{message.member}")(message.path, *message.body) or [""]
        except KeyError:
            return Message.new_error(message, "org.freedesktop.DBus.Error.UnknownObject", "No such object.")
        return Message.new_method_return(message, signature, body)

    def _add(self, name, password, mode="infrastructure", saved=False):
        path = f"{ROOT}/Settings/{next(self._numbers)}"
        self._profiles[path] = {"name": name, "password": password, "mode": mode, "saved": saved}
        return path

    def _activate(self, path):
        profile = self._profiles[path]
        works = profile["mode"] == "ap" or self.networks.get(profile["name"]) == profile["password"]
        self._active = path if works else None
        return path.replace("Settings", "ActiveConnection")

    def _facts(self, path):
        if path in (CABLE, RADIO):
            active = self._active.replace("Settings", "ActiveConnection") if self._active else "/"
            kind, scanned = 2 if path == RADIO else 1, next(self._numbers)
            return {"DeviceType": ("u", kind), "ActiveConnection": ("o", active), "LastScan": ("x", scanned)}
        if "AccessPoint" in path:
            number = int(path.rpartition("/")[2])
            name, password = list(self.networks.items())[number]
            flags = dict.fromkeys(("Flags", "WpaFlags", "RsnFlags"), ("u", int(bool(password))))
            return {"Ssid": ("ay", name.encode()), "Strength": ("y", 40 + number), **flags}
        if path.replace("ActiveConnection", "Settings") != self._active:
            raise KeyError(path)
        return {"State": ("u", 2), "Connection": ("o", self._active)}

    # The rest are named after the D-Bus methods.
    # ruff: noqa: N802

    def _on_GetAll(self, path, interface):
        return "a{sv}", {name: Variant(*value) for name, value in self._facts(path).items()}

    def _on_GetDevices(self, path):
        return "ao", [CABLE, RADIO]

    def _on_RequestScan(self, path, options):
        return None

    def _on_GetAllAccessPoints(self, path):
        return "ao", [f"{ROOT}/AccessPoint/{number}" for number in range(len(self.networks))]

    def _on_ListConnections(self, path):
        return "ao", list(self._profiles)

    def _on_GetSettings(self, path):
        profile = self._profiles[path]
        wifi = {"ssid": Variant("ay", profile["name"].encode()), "mode": Variant("s", profile["mode"])}
        return "a{sa{sv}}", {"802-11-wireless": wifi}

    def _on_ActivateConnection(self, path, profile, device, specific):
        return "o", self._activate(profile)

    def _on_AddAndActivateConnection2(self, path, settings, device, specific, options):
        password = settings.get("802-11-wireless-security", {}).get("psk", Variant("s", "")).value
        profile = self._add(bytes(settings["802-11-wireless"]["ssid"].value).decode(), password)
        return "ooa{sv}", profile, self._activate(profile), {}

    def _on_Update2(self, path, settings, flags, options):
        self._profiles[path]["saved"] = bool(flags & 1)
        return "a{sv}", {}

    def _on_Delete(self, path):
        del self._profiles[path]
        self._active = None if self._active == path else self._active

    def _on_CanPowerOff(self, path):
        return "s", "yes" if self.allowed else "challenge"

    def _on_PowerOff(self, path, interactive):
        self.powered_off = True
