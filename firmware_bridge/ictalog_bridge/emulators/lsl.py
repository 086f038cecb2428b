"""A program that publishes EEG by Lab Streaming Layer. liblsl listens on every address, so isolate it in tests."""

from collections.abc import Sequence

from ictalog_bridge.emulators.device import Microvolts, Server, Tape

_TICK_S = 0.05


class LslEmulator(Server):
    """While entered, plays `samples`, shaped (channels, n), `speed` times as fast as `rate_hz`."""

    def __init__(
        self, name: str, samples: Microvolts, labels: Sequence[str], rate_hz: float, unit: str, speed: float = 1
    ) -> None:
        import pylsl

        self._info = pylsl.StreamInfo(name, "EEG", len(labels), rate_hz, "float32", name)
        self._info.set_channel_labels(list(labels))
        self._info.set_channel_units(unit)
        self._tape = Tape(samples)
        self._rate_hz = rate_hz
        self._speed = speed

    def _serve(self) -> None:
        import pylsl

        outlet = pylsl.StreamOutlet(self._info)
        stamp_s = pylsl.local_clock()
        count = round(self._rate_hz * _TICK_S * self._speed)
        while not self._stopping.wait(_TICK_S):
            if outlet.have_consumers():
                stamp_s += count / self._rate_hz
                outlet.push_chunk(self._tape.take(count).tolist(), stamp_s)
