"""Lab Streaming Layer: samples that another program has decoded already, each with a timestamp."""

import re

import numpy as np

from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import LslChannel, LslFamily, LslWire, Request, Session, positive_number
from ictalog_bridge.protocols.decoding import MICROVOLTS_PER, Decoder, to_blocks
from ictalog_bridge.stream import Block, StreamInfo

# Streams of type EEG also carry counters, markers and unwired inputs, often typed as EEG too.
_ELECTRODE = re.compile(r"(EEG[\s._:-]*)?(Fp|AF|F[CT]?|CP?|TP?|PO?|[OIAMN])(\d{1,2}|z)\b", re.IGNORECASE)
_NOT_EEG = re.compile("aux|marker|stim|trig|misc|ecg|emg|eog|acc|gyro|ppg", re.IGNORECASE)
_UNITS = {"uV": r"[uµμ]v(olts?)?|micro ?volts?", "mV": r"mv|milli ?volts?", "V": r"v|volts?"}
_LONGEST_GAP_SAMPLES = 1e7


class LslDecoder(Decoder):
    """Takes whole rows of float64: a timestamp, then one value for each channel."""

    def __init__(self, rate_hz: float, uv_per_unit: list[float]) -> None:
        super().__init__()
        self._rate_hz = rate_hz
        self._uv_per_unit = np.array(uv_per_unit)
        self._last: tuple[int, float] | None = None
        self._evenly_stamped = True

    def feed(self, data: bytes, sender: str = "") -> list[Block]:
        width = 1 + len(self._uv_per_unit)
        if not data or len(data) % (8 * width):
            return []
        rows = np.frombuffer(data).reshape(-1, width)
        with np.errstate(all="ignore"):
            index, stamp_s = self._last or (-1, rows[0, 0] - 1 / self._rate_hz)
            steps = np.nan_to_num(np.diff(rows[:, 0], prepend=stamp_s) * self._rate_hz, nan=1)
            uv = rows[:, 1:] * self._uv_per_unit
        # Many programs stamp samples as they arrive, in bursts. Then a late stamp does not mean a loss.
        self._evenly_stamped &= bool(steps.min() > 0.5)
        steps = np.rint(steps.clip(1, _LONGEST_GAP_SAMPLES if self._evenly_stamped else 1))
        indices = index + np.cumsum(steps.astype(np.int64))
        self._last = int(indices[-1]), rows[-1, 0]
        return to_blocks(indices, np.where(np.isfinite(uv), uv, np.nan))


def _label(channel: LslChannel) -> str:
    return channel.label if _ELECTRODE.match(channel.label) and not _NOT_EEG.search(channel.kind) else ""


def _unit(channel: LslChannel) -> str | None:
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, channel.unit, re.IGNORECASE)), None)


def start(stream: LslWire, request: Request) -> Session:
    if not (rate_hz := stream.rate_hz or request.options.rate_hz):
        raise HeadsetError(f"The LSL stream '{stream.name}' does not say its rate. Give it with --rate.")
    labels = tuple(map(_label, stream.channels))
    units = [request.options.unit or _unit(channel) for channel in stream.channels]
    scale = request.settings.get("scale")
    notes = []
    if not scale and any(
        unit is None and (label or not any(labels)) for unit, label in zip(units, labels, strict=True)
    ):
        notes.append("The stream does not say its unit, so microvolts are assumed. If that is wrong, give --unit.")
    decoder = LslDecoder(rate_hz, [scale or MICROVOLTS_PER[unit or "uV"] for unit in units])
    return Session(
        StreamInfo(f"LSL stream {stream.name}", labels, rate_hz, tuple(notes)), decoder, rate_is_claimed=True
    )


FAMILY = LslFamily(device="Lab Streaming Layer", start=start, settings={"scale": positive_number})
