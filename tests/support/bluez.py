"""A private D-Bus with a stand-in for BlueZ on it, so that unpatched bleak can reach emulated headsets."""

import asyncio
import select
import shutil
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import pytest
from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

ADAPTER_PATH = "/org/bluez/hci0"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
SERVICE, CHARACTERISTIC = "org.bluez.GattService1", "org.bluez.GattCharacteristic1"
OBJECT_MANAGER, PROPERTIES = "org.freedesktop.DBus.ObjectManager", "org.freedesktop.DBus.Properties"
SIGNATURES = {bool: "b", str: "s", list: "as", int: "n", bytes: "ay"}
TICK_S = 0.02
MOST_PACKETS = 100
CONFIG = """<busconfig><listen>{address}</listen><auth>EXTERNAL</auth><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


def variants(properties):
    return {
        name: Variant("o" if name in ("Adapter", "Device", "Service") else SIGNATURES[type(value)], value)
        for name, value in properties.items()
    }


class Peripheral:
    """One emulator as BlueZ sees it. Set `stalled`, `refusals` or `in_range` to make trouble."""

    def __init__(self, device, number):
        self.device, self.address = device, f"00:55:DA:B0:00:{number:02X}"
        self.path = f"{ADAPTER_PATH}/dev_{self.address.replace(':', '_')}"
        self.connected, self.stalled, self.in_range = False, False, True
        self.refusals = self.connects = 0
        self.notifying = {}
        self.owed = 0.0


class BluezRig:
    """While entered, programs started with `monkeypatch`'s environment find `devices` over Bluetooth LE."""

    def __init__(self, monkeypatch, *devices, speed=1, powered=True):
        if not shutil.which("dbus-daemon"):
            pytest.skip("needs the system package dbus")
        self.peripherals = [Peripheral(device, number) for number, device in enumerate(devices, 1)]
        self.speed, self._powered, self._monkeypatch = speed, powered, monkeypatch
        self.powers_on, self.searched_with = False, []

    @property
    def peripheral(self):
        return self.peripherals[0]

    def __enter__(self):
        # A socket's path must be short, which pytest's folders are not.
        self._folder = Path(tempfile.mkdtemp(prefix="bus"))
        self._address = f"unix:path={self._folder}/socket"
        (self._folder / "conf").write_text(CONFIG.format(address=self._address))
        command = ["dbus-daemon", f"--config-file={self._folder}/conf", "--nofork", "--print-address"]
        self._daemon = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self._daemon.stdout.readline()
        self._monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", self._address)
        self._loop, self._bus = asyncio.new_event_loop(), None
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self.start_bluez()
        return self

    def __exit__(self, *_):
        try:
            self.stop_bluez()
        finally:
            self._daemon.terminate()
            self._daemon.communicate()
            shutil.rmtree(self._folder)
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def start_bluez(self):
        self._run(self._start())

    def stop_bluez(self):
        """As in a crash: no signal tells the clients."""
        self._run(self._stop())

    def drop_link(self):
        async def drop():
            self._disconnect(self.peripheral)

        self._run(drop())

    def add_object(self, path, interface, **properties):
        """Another adapter, or a paired device. Add it before any client starts."""
        self._objects[path] = interface, properties

    def _run(self, coroutine):
        asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    async def _start(self):
        adapter = {"Address": "00:00:00:00:00:01", "Powered": self._powered, "Roles": ["central"]}
        self._objects, self._discovering = {ADAPTER_PATH: (ADAPTER, adapter)}, False
        self._bus = await MessageBus(bus_address=self._address).connect()
        self._bus.add_message_handler(self._answer)
        await self._bus.request_name("org.bluez")
        self._radio = asyncio.create_task(self._transmit())

    async def _stop(self):
        if self._bus:
            self._radio.cancel()
            with suppress(asyncio.CancelledError):
                await self._radio
            self._bus.disconnect()
            await self._bus.wait_for_disconnect()
            self._bus = None
        for peripheral in self.peripherals:
            peripheral.connected, peripheral.notifying = False, {}
            peripheral.device.disconnected()

    def _signal(self, *message):
        # dbus-fast takes a full socket for a broken one, so wait for the daemon to make room.
        select.select([], [self._bus._fd], [])
        self._bus.send(Message.new_signal(*message))

    def _add(self, path, interface, **properties):
        self._objects[path] = interface, properties
        self._signal("/", OBJECT_MANAGER, "InterfacesAdded", "oa{sa{sv}}", [path, {interface: variants(properties)}])

    def _change(self, path, **changes):
        interface, properties = self._objects[path]
        properties.update(changes)
        self._signal(path, PROPERTIES, "PropertiesChanged", "sa{sv}as", [interface, variants(changes), []])

    async def _transmit(self):
        last_s = time.monotonic()
        while True:
            await asyncio.sleep(TICK_S)
            elapsed_s, last_s = time.monotonic() - last_s, time.monotonic()
            for peripheral in self.peripherals:
                device = peripheral.device
                if self._discovering and peripheral.in_range and not peripheral.connected:
                    self._advertise(peripheral)
                if peripheral.notifying and device.streaming:
                    owed = min(peripheral.owed + elapsed_s * self.speed * device.packet_rate_hz, MOST_PACKETS)
                    peripheral.owed = owed % 1
                    for notification in device.packets(int(owed)):
                        self._notify(peripheral, *notification)

    def _notify(self, peripheral, uuid, data):
        if uuid in peripheral.notifying and not peripheral.stalled:
            self._change(peripheral.notifying[uuid], Value=data)

    def _advertise(self, peripheral):
        if peripheral.path not in self._objects:
            name, services = peripheral.device.name, list(peripheral.device.advertised_services)
            known = {"Address": peripheral.address, "AddressType": "public", "Name": name, "Alias": name}
            self._add(peripheral.path, DEVICE, **known, Adapter=ADAPTER_PATH, UUIDs=services, RSSI=-50, Connected=False)
        self._change(peripheral.path, RSSI=-110 - self._objects[peripheral.path][1]["RSSI"], ServicesResolved=False)

    def _connect(self, peripheral):
        peripheral.connected, peripheral.stalled = True, False
        peripheral.connects += 1
        self._change(peripheral.path, Connected=True)
        services = {}
        for handle, (uuid, characteristic) in enumerate(peripheral.device.characteristics.items(), 1):
            path = services.setdefault(characteristic.service, f"{peripheral.path}/service{2 * handle:04x}")
            if path not in self._objects:
                self._add(path, SERVICE, UUID=characteristic.service, Device=peripheral.path, Primary=True)
            flags = list(characteristic.flags)
            self._add(f"{path}/char{2 * handle + 1:04x}", CHARACTERISTIC, UUID=uuid, Service=path, Flags=flags)
        self._change(peripheral.path, ServicesResolved=True)

    def _disconnect(self, peripheral):
        if peripheral.connected:
            peripheral.connected, peripheral.notifying = False, {}
            peripheral.device.disconnected()
            self._change(peripheral.path, ServicesResolved=False)
            for path in sorted(
                (path for path in self._objects if path.startswith(peripheral.path + "/")), reverse=True
            ):
                self._signal("/", OBJECT_MANAGER, "InterfacesRemoved", "oas", [path, [self._objects.pop(path)[0]]])
            self._change(peripheral.path, Connected=False)

    def _answer(self, call):
        if call.message_type != MessageType.METHOD_CALL:
            return None
        if call.member == "GetManagedObjects":
            listing = {path: {interface: variants(found)} for path, (interface, found) in self._objects.items()}
            return Message.new_method_return(call, "a{oa{sa{sv}}}", [listing])
        if call.path not in self._objects:
            return Message.new_error(call, "org.freedesktop.DBus.Error.UnknownObject", call.path)
        properties = self._objects[call.path][1]
        if call.member == "Get":
            # Only BrainFlow asks. An answer would overtake the signals that it has yet to read.
            return Message.new_error(call, "org.freedesktop.DBus.Error.InvalidArgs", "No such property")
        if call.member == "Set" and self.powers_on:
            self._change(call.path, Powered=True)
        self.searched_with += [call.path] * (call.member == "StartDiscovery")
        if call.member in ("StartDiscovery", "StopDiscovery"):
            self._discovering = call.member == "StartDiscovery"
        peripheral = next((one for one in self.peripherals if call.path.startswith(one.path)), None)
        return (peripheral and self._answer_for(peripheral, call, properties)) or Message.new_method_return(call)

    def _answer_for(self, peripheral, call, properties):
        match call.member:
            case "Connect" if peripheral.refusals:
                peripheral.refusals -= 1
                return Message.new_error(call, "org.bluez.Error.Failed", "Software caused connection abort")
            case "Connect":
                self._connect(peripheral)
            case "Disconnect":
                self._disconnect(peripheral)
            case "StartNotify":
                peripheral.notifying[properties["UUID"]] = call.path
            case "StopNotify":
                peripheral.notifying.pop(properties["UUID"], None)
            case "ReadValue":
                return Message.new_method_return(
                    call, "ay", [peripheral.device.characteristics[properties["UUID"]].value]
                )
            case "WriteValue":
                for notification in peripheral.device.receive(properties["UUID"], bytes(call.body[0])):
                    self._notify(peripheral, *notification)
        return None
