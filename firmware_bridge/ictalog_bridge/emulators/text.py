"""A home-made board that prints its samples, over a serial port or the Nordic UART Service."""

from ictalog_bridge.emulators.device import BleDevice, Characteristic, Microvolts, Notification, Tape
from ictalog_bridge.protocols.text import NUS_FROM_BOARD, NUS_SERVICE, NUS_TO_BOARD


class TextEmulator:
    """Prints `uv` from power-up, each line led by a counter unless `modulus` is None. Obeys GO and HALT."""

    def __init__(self, uv: Microvolts, rate_hz: float = 250, modulus: int | None = 256) -> None:
        self.streaming = True
        self.packet_rate_hz = rate_hz
        self._tape = Tape(uv)
        self._modulus = modulus
        self._sent = 0

    def receive(self, data: bytes) -> bytes:
        self.streaming = {b"GO\n": True, b"HALT\n": False}.get(data, self.streaming)
        return b""

    def packets(self, count: int) -> bytes:
        lines = []
        for row in self._tape.take(count).tolist():
            counter = [str(self._sent % self._modulus)] if self._modulus else []
            lines.append(",".join(counter + [f"{value:.2f}" for value in row]) + "\r\n")
            self._sent += 1
        return "".join(lines).encode()


class NusEmulator(BleDevice):
    """A TextEmulator whose lines are cut into notifications of `size` bytes, wherever that falls."""

    name = "My EEG"
    advertised_services = (NUS_SERVICE,)

    def __init__(self, uv: Microvolts, rate_hz: float = 250, modulus: int | None = 256, size: int = 180) -> None:
        self.streaming = True
        self.packet_rate_hz = rate_hz
        self.characteristics = {
            NUS_TO_BOARD: Characteristic(NUS_SERVICE, ("write", "write-without-response")),
            NUS_FROM_BOARD: Characteristic(NUS_SERVICE, ("notify",)),
        }
        self._board = TextEmulator(uv, rate_hz, modulus)
        self._size = size
        self._unsent = b""

    def receive(self, uuid: str, data: bytes) -> list[Notification]:
        self._board.receive(data)
        self.streaming = self._board.streaming
        return []

    def disconnected(self) -> None:
        self._unsent = b""

    def packets(self, count: int) -> list[Notification]:
        text = self._unsent + self._board.packets(count)
        whole = len(text) - len(text) % self._size
        self._unsent = text[whole:]
        return [(NUS_FROM_BOARD, text[at : at + self._size]) for at in range(0, whole, self._size)]
