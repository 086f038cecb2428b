"""The board's side of the Chords protocols, over USB and as an NPG-Lite over Bluetooth LE."""

from ictalog_bridge.emulators.device import BleDevice, Characteristic, Microvolts, Notification, Tape, digitise
from ictalog_bridge.protocols import npg
from ictalog_bridge.protocols.chords import BOARDS, END, SYNC


class _Converter:
    """The board's analogue inputs, behind an amplifier of gain 1000."""

    def __init__(self, uv: Microvolts, name: str) -> None:
        board = BOARDS[name]
        self.counter = 0
        self._tape = Tape(digitise(uv, board.reference_v * 1000 / 2**board.bits, board.bits).astype(">u2"))

    def records(self, count: int) -> list[bytes]:
        first = self.counter
        self.counter = self.counter + count
        return [bytes([(first + step) % 256]) + row.tobytes() for step, row in enumerate(self._tape.take(count))]


class ChordsEmulator:
    """Plays `uv`, shaped (pins, n) at the rate of the board called `name`."""

    def __init__(self, uv: Microvolts, name: str = "UNO-R3") -> None:
        self.streaming = False
        self.packet_rate_hz = float(BOARDS[name].rate_hz or 500)
        self._name = name
        self._converter = _Converter(uv, name)
        self._unfinished = b""

    def receive(self, data: bytes) -> bytes:
        self.streaming = False  # Any byte halts the stream.
        *lines, self._unfinished = (self._unfinished + data).split(b"\n")
        return b"".join(map(self._obey, lines))

    def _obey(self, line: bytes) -> bytes:
        self.streaming = line == b"START"
        return {b"START": b"", b"STOP": b"", b"WHORU": self._name.encode() + b"\r\n"}.get(line, b"UNKNOWN COMMAND\r\n")

    def packets(self, count: int) -> bytes:
        return b"".join(SYNC + record + bytes([END]) for record in self._converter.records(count))


class NpgEmulator(BleDevice):
    """Plays `uv`, shaped (3, n) or (6, n) at 500 Hz."""

    advertised_services = (npg.SERVICE,)
    packet_rate_hz = npg.RATE_HZ / 10

    def __init__(self, uv: Microvolts, battery_percent: int = 80) -> None:
        self.name = f"NPG-Lite-{len(uv)}CH:1a:2b"
        self.battery_percent = battery_percent
        self.characteristics = {
            npg.DATA: Characteristic(npg.SERVICE, ("notify",)),
            npg.CONTROL: Characteristic(npg.SERVICE, ("read", "write", "notify")),
            npg.BATTERY: Characteristic(npg.SERVICE, ("notify",)),
        }
        self._converter = _Converter(uv, "NPG-LITE")

    def receive(self, uuid: str, data: bytes) -> list[Notification]:
        if data in (b"START", b"STOP"):
            self.streaming = data == b"START"
            self._converter.counter = 0
        return []

    def packets(self, count: int) -> list[Notification]:
        sent: list[Notification] = []
        for _ in range(count):
            if self._converter.counter % (10 * npg.RATE_HZ) == 0:
                sent.append((npg.BATTERY, bytes([self.battery_percent])))
            sent.append((npg.DATA, b"".join(self._converter.records(10))))
        return sent
