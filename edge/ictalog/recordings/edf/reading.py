"""Opens an EDF or BDF file."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from ictalog.arrays import Floats
from ictalog.conditioning.conditioner import LOWEST_RATE_HZ
from ictalog.errors import IctalogError
from ictalog.recordings import channels
from ictalog.recordings.channels import Choice, Kind, listed
from ictalog.recordings.contents import Contents, excerpt_slices, gaps_note, settle_stated_rate
from ictalog.recordings.edf import layout
from ictalog.recordings.edf.header import Header, Signal, read_header
from ictalog.recordings.edf.samples import Samples
from ictalog.recordings.edf.timeline import Timeline, read_timeline
from ictalog.recordings.limits import LONGEST_SPAN_S, UnreadableError
from ictalog.recordings.units import uv_per
from ictalog.textfiles import opened
from ictalog_bridge.stream import Block, Polarity

# Up to here float32 is good to a five-hundredth of a microvolt.
_FLOAT32_UV = 2**15
_NOT_VOLTS = {"%", "degc", "bpm", "mmhg", "ohm", "kohm", "g", "boolean"}


def open_edf(path: Path, given: Sequence[str] | None, given_rate_hz: float | None) -> Contents:
    with opened(path) as file:
        header = read_header(file)
        all_signals = [signal for signal in header.signals if not signal.is_annotations]
        choice = _choose(header, all_signals, given)
        signals = [all_signals[column] for column in choice.columns]
        rate_hz, rate_notes = _rate(header, signals[0].samples, given_rate_hz)
        timeline = read_timeline(file, header, signals[0].samples)
        count = _sample_count(header, signals, timeline)
        samples = Samples(header, signals, np.array(timeline.filled, np.int64).reshape(-1, 2))
        ones = np.ones(len(signals))
        parts = excerpt_slices(count)
        excerpts = np.stack([samples.read(file, at.start, at.stop - at.start, ones, np.float64) for at in parts])
    runs = [(first, index) for record, index in timeline.runs if (first := record * signals[0].samples) < count]
    knows_start = header.start and abs(timeline.first_record_s) < LONGEST_SPAN_S

    def blocks(scale: Floats) -> Iterator[Block]:
        small = all(signal.largest * abs(uv) <= _FLOAT32_UV for signal, uv in zip(signals, scale, strict=True))
        with opened(path) as file:
            if os.fstat(file.fileno()).st_size < header.data_at + header.record_count * header.record_bytes:
                raise IctalogError(f"{path} has been shortened since it was opened. Try again.")
            for (run_first, index), (run_end, _) in pairwise([*runs, (count, 0)]):
                for first in range(run_first, run_end, samples.piece_length):
                    length = min(samples.piece_length, run_end - first)
                    uv = samples.read(file, first, length, scale, np.float32 if small else np.float64)
                    yield Block(index + first - run_first, uv)

    return Contents(
        format=header.format,
        choice=choice,
        rate_hz=rate_hz,
        sample_count=count,
        end_index=runs[-1][1] + count - runs[-1][0],
        start=header.start + timedelta(seconds=timeline.first_record_s) if header.start and knows_start else None,
        units=[signal.unit for signal in signals],
        excerpts=excerpts,
        notes=[*header.notes, *rate_notes, *timeline.notes, *_gap_notes(runs, samples, count, rate_hz)],
        annotations=tuple(timeline.marks),
        polarity=_polarity(header, signals[0]),
        blocks=blocks,
    )


def _polarity(header: Header, signal: Signal) -> Polarity:
    marked = (polarity for polarity, mark in layout.POLARITY_MARKS.items() if mark == signal.transducer)
    return next(marked, Polarity.AS_RECEIVED) if header.is_ours else Polarity.AS_RECEIVED


def _choose(header: Header, signals: Sequence[Signal], given: Sequence[str] | None) -> Choice:
    if not signals:
        raise UnreadableError("holds only annotations and no signal. Give the EEG file that they belong to.")
    labels = [signal.label for signal in signals]
    if not any(labels):
        labels = [f"ch{number + 1}" for number in range(len(signals))]
    kinds = [
        Kind.NOT_EEG if signal.unit.lower() in _NOT_VOLTS or not signal.samples else kind
        for signal, kind in zip(signals, channels.kinds_of(labels), strict=True)
    ]
    unknown = [at for at, kind in enumerate(kinds) if kind is Kind.UNKNOWN]
    fast = [at for at in unknown if signals[at].samples >= LOWEST_RATE_HZ * header.record_s]
    eeg = channels.find_eeg(kinds, _plausible(signals, kinds, fast))
    if header.is_ours:
        eeg = list(range(len(signals)))
    if not eeg and given is None and fast:
        first = Choice((fast[0],), (labels[fast[0]],), tuple(labels), refusal=channels.no_eeg(labels, kinds))
        return _keep_alike(first, signals)
    return _keep_alike(channels.choose(labels, kinds, eeg, given), signals)


def _plausible(signals: Sequence[Signal], kinds: Sequence[Kind], unknown: Sequence[int]) -> list[int]:
    """Those in microvolts, or stored just as a known electrode is."""
    known = {
        (signal.unit, signal.samples)
        for signal, kind in zip(signals, kinds, strict=True)
        if kind in (Kind.ELECTRODE, Kind.SAYS_EEG, Kind.EAR)
    }
    return [at for at in unknown if (signals[at].unit, signals[at].samples) in known or uv_per(signals[at].unit) == 1]


def _keep_alike(choice: Choice, signals: Sequence[Signal]) -> Choice:
    """Keep the channels that have a scale and the commonest rate."""
    chosen = dict(zip(choice.columns, choice.labels, strict=True))
    scaled = [at for at in chosen if not math.isnan(signals[at].gain) and signals[at].samples]
    if not scaled:
        raise UnreadableError("has a damaged header: no EEG channel has a range to scale it by. Export it again.")
    lengths = Counter(signals[at].samples for at in scaled)
    # A crowd of slow channels must not outvote the raw EEG.
    length = max(lengths, key=lambda length: (length * 8 >= max(lengths), lengths[length], length))
    kept = [at for at in scaled if signals[at].samples == length]
    unscaled = [chosen[at] for at in chosen if at not in scaled]
    unlike = [chosen[at] for at in scaled if at not in kept]
    reasons = {"the header gives no usable range": unscaled, "the rate differs from the other EEG's": unlike}
    return replace(
        choice,
        columns=tuple(kept),
        labels=tuple(chosen[at] for at in kept),
        ignored=(*choice.ignored, *unscaled, *unlike),
        notes=(*choice.notes, *(f"Set aside because {why}: {listed(some)}." for why, some in reasons.items() if some)),
    )


def _rate(header: Header, record_samples: int, given_hz: float | None) -> tuple[float, list[str]]:
    if 1e-9 < header.record_s < 1e9:
        return settle_stated_rate(round(record_samples / header.record_s, 9), given_hz)
    if not given_hz:
        raise UnreadableError("has a damaged header that does not give its rate. Give the rate with --rate.")
    return given_hz, []


def _sample_count(header: Header, signals: Sequence[Signal], timeline: Timeline) -> int:
    count = header.record_count * signals[0].samples
    # What all channels have of a cut-off record is kept, unless its lost annotations would have marked a gap.
    if not header.is_ours and not header.format.endswith("+d"):
        present = (header.spare_bytes - max(signal.first_byte for signal in signals)) // header.sample_bytes
        count += min(max(present, 0), signals[0].samples)
    if timeline.end_sample is not None:
        count = min(count, timeline.end_sample)
    if not count:
        raise UnreadableError(
            "has no samples: it ends before one whole record of the size in its header. Copy it or record again."
        )
    return count


def _gap_notes(runs: Sequence[tuple[int, int]], samples: Samples, count: int, rate_hz: float) -> list[str]:
    if len(runs) > 1:
        return [gaps_note(len(runs) - 1, (runs[-1][1] - runs[-1][0]) / rate_hz, runs[1][0] / rate_hz)]
    spans = np.minimum(samples.filled[samples.filled[:, 0] < count], count) / rate_hz
    return [gaps_note(len(spans), float(np.diff(spans).sum()), spans[0, 0])] if len(spans) else []
