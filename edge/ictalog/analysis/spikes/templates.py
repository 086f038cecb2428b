"""The shapes that are searched for: built in, or cut from a recording and kept in a file."""

import json
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ictalog.analysis.signal import channel_names, channel_row, excerpts
from ictalog.arrays import Floats
from ictalog.conditioning import filters
from ictalog.conditioning.filters import RATE_HZ
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording

FORMAT_VERSION = 1
BUILT_IN_PEAK_UV = 100.0
# A spike lasts 20 to 70 ms; the last width takes in the sharp waves just beyond.
WIDTHS_S = (0.02, 0.03, 0.045, 0.07, 0.1)
# No template reaches further than this from its peak.
REACH = 25
_SNAP_S = 0.05
_CUT_BEFORE_S, _CUT_AFTER_S = 0.07, 0.1
_SMALLEST_UV, _LARGEST_UV = 5.0, 1e5
_DRAWING_RATE_HZ = 500
_LARGEST_FILE_BYTES = 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class SpikeTemplate:
    """A waveform at 100 Hz with its mean removed. Get one from `cut` or `load`."""

    uv: Floats
    peak: int
    """The sample that gives a match its time."""
    peak_uv: float
    """The amplitude at which gamma is 1."""

    @classmethod
    def cut(cls, recording: Recording, channel: str, time_s: float) -> "SpikeTemplate":
        """Take the sharpest wave within 50 ms of `time_s`."""
        row = channel_row(channel_names(recording), channel)
        if not 0 <= time_s < recording.span_s:
            raise IctalogError(f"The recording has no second {time_s:g}. Give the time of a spike's peak in it.")
        (around,) = excerpts(recording, [(time_s - REACH / RATE_HZ, (2 * REACH + 1) / RATE_HZ)])
        if not around.good[row].all():
            raise IctalogError(f"{channel} has no usable signal at {time_s:g} s. Choose another spike.")
        uv = around.uv[row].astype(np.float64)
        snap = round(_SNAP_S * RATE_HZ)
        near = np.arange(REACH - snap, REACH + snap + 1)
        peak = near[np.argmax(np.abs(2 * uv[near] - uv[near - 3] - uv[near + 3]))]
        before = round(_CUT_BEFORE_S * RATE_HZ)
        wave = uv[peak - before : peak + round(_CUT_AFTER_S * RATE_HZ) + 1]
        peak_uv = float(np.abs(wave - np.median(wave)).max())
        if peak_uv < _SMALLEST_UV:
            raise IctalogError(f"{channel} is nearly flat at {time_s:g} s. Give the time of a spike's peak.")
        return cls(uv=wave - wave.mean(), peak=before, peak_uv=peak_uv)

    def save(self, path: str | os.PathLike[str]) -> None:
        stored = {"format_version": FORMAT_VERSION, "kind": "spike-template", "rate_hz": RATE_HZ}
        wave = {"peak": self.peak, "peak_uv": self.peak_uv, "uv": self.uv.tolist()}
        Path(path).write_text(json.dumps(stored | wave) + "\n", encoding="utf-8")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "SpikeTemplate":
        damaged = IctalogError(f"{path} is not a spike template. Make one with 'ictalog spikes --cut --save-template'.")
        try:
            with Path(path).open("rb") as file:
                stored = json.loads(file.read(_LARGEST_FILE_BYTES))
            if stored["format_version"] > FORMAT_VERSION:
                raise IctalogError(f"{path} was saved by a newer ictalog. Upgrade to use it.")
            uv, peak, peak_uv = np.array(stored["uv"], np.float64), int(stored["peak"]), float(stored["peak_uv"])
            fits = uv.ndim == 1 and 0 < peak <= REACH and 0 < len(uv) - peak - 1 <= REACH
            sized = fits and np.abs(uv).max() < _LARGEST_UV and np.ptp(uv) > 1 and _SMALLEST_UV <= peak_uv < _LARGEST_UV
            if not sized or stored["rate_hz"] != RATE_HZ:
                raise damaged
        except OSError as error:
            raise IctalogError(f"{path} cannot be opened: {error.strerror}. Check the name.") from error
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
            raise damaged from error
        return cls(uv=uv - uv.mean(), peak=peak, peak_uv=peak_uv)


def triphasic(time_s: Floats, width_s: float) -> Floats:
    """A main phase of height 1 and about `width_s` at its base, between two smaller ones of the other sign."""

    def phase(centre: float, spread: float) -> Floats:
        return np.exp(-0.5 * ((time_s / width_s - centre) / spread) ** 2)

    wave = phase(0, 0.25) - 0.2 * phase(-0.65, 0.25) - 0.35 * phase(0.8, 0.4)
    return np.asarray(wave / wave.max())


@cache
def built_in() -> tuple[SpikeTemplate, ...]:
    """Each width as the recording's own low-pass leaves it. A narrow one also peaks between two samples."""
    length = filters.frame_length(_DRAWING_RATE_HZ)
    middle = RATE_HZ // 2
    time_s = 1 + (np.arange(length) - length) / _DRAWING_RATE_HZ - (middle / RATE_HZ - filters.DELAY_S)
    low_pass = filters.resampling_matrix(_DRAWING_RATE_HZ, 0)
    templates = []
    for width_s in WIDTHS_S:
        before, after = max(4, round(1.2 * width_s * RATE_HZ)), max(5, round(1.5 * width_s * RATE_HZ))
        for late_s in (0, 0.5 / RATE_HZ) if width_s < 0.05 else (0,):
            wave = BUILT_IN_PEAK_UV * triphasic(time_s - late_s, width_s) @ low_pass
            wave = wave[middle - before : middle + after + 1]
            templates.append(SpikeTemplate(uv=wave - wave.mean(), peak=before, peak_uv=BUILT_IN_PEAK_UV))
    return tuple(templates)
