"""Joins a family to its transport."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from ictalog_bridge.family import BleFamily, Family, LslFamily, Request, SerialFamily, Session
from ictalog_bridge.transports.base import Transport

if TYPE_CHECKING:
    from ictalog_bridge.transports.ble_search import Seen
    from ictalog_bridge.transports.rfcomm import RfcommSocket
    from ictalog_bridge.transports.serial_port import SerialPort


class Connector:
    """Each call makes a new transport and runs the whole start sequence, always on the headset that it found first.

    A transport is imported only when it is used, so a serial headset does not pay for bleak.
    """

    def __init__(self, family: Family, address: str, request: Request) -> None:
        self._family = family
        self._address = address
        self._request = request
        self._known: Seen | None = None

    @contextmanager
    def __call__(self, called_off: threading.Event) -> Iterator[tuple[Transport, Session]]:
        match self._family:
            case SerialFamily() as family:
                with closing(self._serial_transport(family, called_off)) as port:
                    port.open()
                    yield port, family.start(port, self._request)
            case BleFamily() as family:
                from ictalog_bridge.transports.ble import BleDevice

                with closing(
                    BleDevice(family, self._address, self._known, self._request.options.adapter, called_off)
                ) as device:
                    device.open()
                    self._known = device.known
                    yield device, family.start(device, self._request)
            case LslFamily() as family:
                from ictalog_bridge.transports.lsl_inlet import LslInlet

                with closing(LslInlet(self._address, called_off)) as inlet:
                    inlet.open()
                    self._address = inlet.name
                    yield inlet, family.start(inlet, self._request)

    def _serial_transport(self, family: SerialFamily, called_off: threading.Event) -> "SerialPort | RfcommSocket":
        if "rfcomm" in self._address or not self._address.startswith("/"):
            from ictalog_bridge.transports.rfcomm import RfcommSocket, bluetooth_address

            if address := bluetooth_address(self._address, family.bluetooth_names):
                return RfcommSocket(address, self._request.options.adapter, called_off)
        from ictalog_bridge.transports.serial_port import SerialPort

        return SerialPort(self._address, family.baud, called_off)
