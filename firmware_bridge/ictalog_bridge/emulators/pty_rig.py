"""Puts an emulated serial device on a pseudo-terminal, where pyserial can open it."""

import os
import select
import time
import tty
from contextlib import suppress
from pathlib import Path
from typing import Self

from ictalog_bridge.emulators.device import SerialDevice, Server

_TICK_S = 0.02
_MOST_PACKETS = 256


class PtyRig(Server):
    """While entered, `port` is a serial port with `device` on its far end, running `speed` times as fast."""

    def __init__(self, device: SerialDevice, port: Path, speed: float = 1) -> None:
        self.device = device
        self.port = port
        self.speed = speed

    def __enter__(self) -> Self:
        # The slave stays open here, or reading the master fails while no client has it.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.port.symlink_to(os.ttyname(self._slave))
        return super().__enter__()

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self.port.unlink()
        os.close(self._master)
        os.close(self._slave)

    def _serve(self) -> None:
        unsent = b""
        owed = 0.0
        last_s = time.monotonic()
        while not self._stopping.is_set():
            if select.select([self._master], [self._master] if unsent else [], [], _TICK_S)[0]:
                unsent += self.device.receive(os.read(self._master, 1024))
            now_s = time.monotonic()
            owed += (now_s - last_s) * self.speed * self.device.packet_rate_hz
            owed = min(owed, _MOST_PACKETS) if self.device.streaming else 0
            last_s = now_s
            if not unsent and owed >= 1:
                unsent = self.device.packets(int(owed))
                owed = owed % 1
            with suppress(BlockingIOError):
                unsent = unsent[os.write(self._master, unsent) :]
