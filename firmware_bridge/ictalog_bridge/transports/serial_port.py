"""A serial port whose every failure is a HeadsetError that says what to do."""

import errno
import os
import termios
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.transports.base import ByteTransport, CalledOff, Chunk

_KERNEL_BUFFER_BYTES = 4096
# Reading when a quarter is full leaves the rest for a stall.
_BUSY_BYTES = _KERNEL_BUFFER_BYTES // 4
_BUSY_INTERVAL_S = 0.005
_MOST_READS = 64


class SerialPort(ByteTransport):
    def __init__(self, path: str, baud: int, closing: threading.Event) -> None:
        super().__init__(path, closing)
        self._port = serial.Serial(None, baud, timeout=0, write_timeout=1, exclusive=True)
        self._interval_s = _BUSY_INTERVAL_S
        self._farewell = b""

    def open(self) -> None:
        self._port.port = self.name
        try:
            self._port.open()
        except (OSError, termios.error, ValueError) as error:
            raise HeadsetError(_why_not_opened(self.name, error)) from error

    def close(self) -> None:
        if self._farewell:
            with suppress(HeadsetError):
                self.write(self._farewell)
                time.sleep(0.05)  # A dongle needs this long to pass the command on.
        with suppress(OSError):
            self._port.close()

    def write(self, data: bytes) -> None:
        self._interval_s = _BUSY_INTERVAL_S
        with self._unplugged_as_error():
            self._port.write(data)

    def write_on_close(self, data: bytes) -> None:
        self._farewell = data

    def set_baud(self, baud: int) -> None:
        self._unread = []
        with self._unplugged_as_error():
            try:
                self._port.baudrate = baud
            except ValueError as error:
                raise HeadsetError(f"{self.name} cannot run at {baud} baud. Use a speed such as 115200.") from error
            self._port.reset_input_buffer()

    def _receive(self, wait_s: float) -> list[Chunk]:
        # Sleeping and then reading costs far less than waking for every packet.
        time.sleep(wait_s := min(wait_s, self._interval_s))
        if self._closing.is_set():
            raise CalledOff
        with self._unplugged_as_error():
            data = self._waiting_bytes()
        # A short wait that brought little says nothing of the pace.
        if wait_s == self._interval_s or len(data) > _BUSY_BYTES:
            filling_s = wait_s * _BUSY_BYTES / max(len(data), 1)
            self._interval_s = max(min(2 * self._interval_s, filling_s), _BUSY_INTERVAL_S)
        return [Chunk(data)] if data else []

    def _waiting_bytes(self) -> bytes:
        try:
            data = os.read(self._port.fileno(), _KERNEL_BUFFER_BYTES)
        except BlockingIOError:
            data = b""
        # pyserial's read costs several times as much. It tells an idle port from an unplugged one.
        if not 0 < len(data) < 2 * _BUSY_BYTES:
            for _ in range(_MOST_READS):
                data += (more := self._port.read(65536))
                if len(more) < 2 * _BUSY_BYTES:
                    break
        return data

    @contextmanager
    def _unplugged_as_error(self) -> Iterator[None]:
        try:
            yield
        except (OSError, termios.error) as error:
            if "rfcomm" in self.name:
                raise HeadsetError(_out_of_reach(self.name)) from error
            raise HeadsetError(f"{self.name} was unplugged or stopped working. Plug it back in.") from error


def _out_of_reach(path: str) -> str:
    return f"The headset on {path} does not answer. Switch it on, bring it nearer, and check that it is paired."


def _why_not_opened(path: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return f"The port {path} does not exist. Plug the headset's dongle in, or check the port's name."
    if code in (errno.EAGAIN, errno.EBUSY):
        return f"The port {path} is in use by another program. Close that program and try again."
    if code in (errno.EACCES, errno.EPERM):
        return f"No permission to open {path}. Run 'sudo usermod -aG dialout $USER', then log out and in again."
    if code in (errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ECONNREFUSED, errno.ETIMEDOUT):
        return _out_of_reach(path)
    return f"{path} cannot be used as a serial port. Give a port such as /dev/ttyUSB0."
