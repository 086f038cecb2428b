"""A Lab Streaming Layer stream through pylsl, which is an extra."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from ictalog_bridge.errors import ConnectionFailed, HeadsetError
from ictalog_bridge.family import LslChannel
from ictalog_bridge.transports.base import Chunk, Transport

SEARCH_S = 6
_CALL_S = 5
_PULL_SAMPLES = 4096


def _pylsl() -> Any:
    try:
        return import_module("pylsl")
    except ImportError as error:
        raise HeadsetError(
            "Lab Streaming Layer needs the 'lsl' extra. In ictalog's folder, run: pip install '.[lsl]'"
        ) from error
    except (RuntimeError, OSError) as error:
        raise HeadsetError(
            "pylsl cannot load liblsl. Install liblsl for this computer, and set PYLSL_LIB to the path of liblsl.so."
        ) from error


def _is_eeg(stream: Any) -> bool:
    return bool(stream.type().lower() == "eeg")


def eeg_stream_names(seconds: float) -> list[str]:
    return sorted({stream.name() for stream in _pylsl().resolve_streams(seconds) if _is_eeg(stream)})


class LslInlet(Transport):
    def __init__(self, wanted: str, closing: threading.Event) -> None:
        super().__init__(wanted, closing)
        self.rate_hz = 0.0
        self.channels: tuple[LslChannel, ...] = ()
        self._inlet: Any = None

    def open(self) -> None:
        pylsl = _pylsl()
        stream = self._find(pylsl.ContinuousResolver())
        self.name, self.rate_hz = stream.name(), stream.nominal_srate()
        if stream.channel_format() == pylsl.cf_string:
            raise HeadsetError(f"The LSL stream '{self.name}' holds text, not EEG. See 'ictalog scan --lsl'.")
        with self._lost_as_error():
            # The link does the recovering, so that an outage is reported and timed.
            self._inlet = pylsl.StreamInlet(stream, max_buflen=30, recover=False)
            description = self._inlet.info(_CALL_S)
            self._inlet.open_stream(_CALL_S)
        node = description.desc().child("channels").child("channel")
        channels = []
        for _ in range(stream.channel_count()):
            channels.append(LslChannel(*(node.child_value(key).strip() for key in ("label", "type", "unit"))))
            node = node.next_sibling()
        self.channels = tuple(channels)

    def close(self) -> None:
        if self._inlet:
            self._inlet.close_stream()
        self._inlet = None

    def _find(self, resolver: Any) -> Any:
        deadline_s = time.monotonic() + SEARCH_S
        while time.monotonic() < deadline_s:
            self.pause(0.1)
            named = [stream for stream in resolver.results() if self.name in ("", stream.name())]
            # Some programs give their EEG, motion and pulse streams one name.
            if found := [stream for stream in named if _is_eeg(stream)]:
                return found[0]
            if self.name and named and deadline_s - time.monotonic() < SEARCH_S - 2:
                return named[0]
        raise HeadsetError(
            f"No LSL stream {f'called {self.name}' if self.name else 'of type EEG'} was found. "
            "Start the program that sends it, on this network."
        )

    def _receive(self, wait_s: float) -> list[Chunk]:
        self.pause(wait_s)
        with self._lost_as_error():
            samples, stamps_s = self._inlet.pull_chunk(timeout=0, max_samples=_PULL_SAMPLES)
        return [Chunk(np.column_stack([stamps_s, samples]).astype(np.float64).tobytes())] if len(stamps_s) else []

    @contextmanager
    def _lost_as_error(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise ConnectionFailed(
                f"The LSL stream '{self.name}' was lost. Check the program that sends it."
            ) from error
