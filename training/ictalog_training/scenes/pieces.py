"""Cuts a corpus into seizures and seizure-free stretches, kept on disk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

import joblib
import numpy as np
from scipy.signal import butter, firwin, resample_poly, sosfiltfilt

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import Site, parse_labels
from ictalog.errors import IctalogError
from ictalog.recordings.reader import read
from ictalog.recordings.recording import Recording
from ictalog_training.cache import cached, forget_unused
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.parallel import parallel_map
from ictalog_training.scenes.signals import RATE_HZ

LONGEST_LEAD_S = 75
_CACHE_FORMAT = 2
_LONGEST_S = 300
_SHORTEST_S = 5
_MOST_CALM_PIECES_A_FILE = 4
# Faster recordings cost much to compose on, and no headset makes them.
_FASTEST_KEPT_HZ = 512
# Marked times are inexact, and a seizure's end fades.
_CLEAR_OF_SEIZURE_S = 15
_DRIFT = butter(2, 0.3, "high", fs=RATE_HZ, output="sos")


@dataclass(frozen=True, eq=False)
class Raw:
    """Samples as they were recorded, with their hum, offsets, clipping and gaps."""

    uv: Floats
    rate_hz: int


@dataclass(frozen=True, eq=False)
class Piece:
    person: str
    fold: int
    source: str
    sites: tuple[Site, ...]
    duration_s: float
    onset_s: float | None
    """Where the seizure starts, which then runs to the end. None in a seizure-free piece."""
    samples: Floats | tuple[Path, int]
    """At RATE_HZ and without drift: in memory, or a place in the cache."""
    recorded: Raw | None = None

    @property
    def uv(self) -> Floats:
        if isinstance(self.samples, tuple):
            return np.asarray(_stored(self.samples[0])[self.samples[1]].samples)
        return self.samples

    @property
    def raw(self) -> Raw:
        """As recorded, where that was kept."""
        whole: Piece = _stored(self.samples[0])[self.samples[1]] if isinstance(self.samples, tuple) else self
        return whole.recorded or Raw(whole.uv, RATE_HZ)


_stored = lru_cache(maxsize=256)(joblib.load)


def cut_corpus(corpus: Sequence[Labelled]) -> list[Piece]:
    forget_unused()
    return [piece for pieces in parallel_map(_cut_to_cache, corpus, "Reading the corpus") for piece in pieces]


def _cut_to_cache(item: Labelled) -> list[Piece]:
    status = item.path.stat()
    key = (_CACHE_FORMAT, item, item.path.resolve(), status.st_size, status.st_mtime_ns, list(_spans(item)))
    store = cached(key, lambda: cut(item))
    return [replace(piece, samples=(store, number), recorded=None) for number, piece in enumerate(joblib.load(store))]


def cut(item: Labelled) -> list[Piece]:
    recording = read(item.path)
    rows = {site: row for row, site in enumerate(parse_labels(recording.labels)) if site}
    if not rows:
        raise IctalogError(f"{item.path} names no known electrode. Label its channels, as in Fp1 or Fp1-F7.")
    spans = list(_spans(item))
    stretches = _stretches(recording, list(rows.values()), [(start_s, stop_s) for start_s, _, stop_s in spans])
    keeps_raw = float(recording.rate_hz).is_integer() and recording.rate_hz <= _FASTEST_KEPT_HZ
    pieces = []
    for (_, onset_s, _), stretch in zip(spans, stretches, strict=True):
        if (uv := _clean(stretch, recording.rate_hz)) is not None:
            raw = Raw(stretch, int(recording.rate_hz)) if keeps_raw and onset_s is None else None
            pieces.append(
                Piece(item.person, item.fold, item.source, tuple(rows), uv.shape[1] / RATE_HZ, onset_s, uv, raw)
            )
    return pieces


def _spans(item: Labelled) -> Iterator[tuple[float, float | None, float]]:
    """The start, the time from there to a seizure's onset, and the end of each piece."""
    calm: list[tuple[float, float]] = []
    free_s = 0.0
    for seizure in sorted(item.seizures, key=lambda seizure: seizure.onset_s):
        calm.append((free_s, seizure.onset_s - _CLEAR_OF_SEIZURE_S))
        start_s = min(seizure.onset_s, max(free_s, seizure.onset_s - LONGEST_LEAD_S))
        stop_s = min(seizure.onset_s + min(seizure.duration_s, _LONGEST_S), item.duration_s)
        if stop_s - seizure.onset_s >= _SHORTEST_S:
            yield start_s, seizure.onset_s - start_s, stop_s
        free_s = max(free_s, seizure.onset_s + seizure.duration_s + _CLEAR_OF_SEIZURE_S)
    calm.append((free_s, item.duration_s))
    starts = [
        (float(at_s), end_s) for from_s, end_s in calm for at_s in np.arange(from_s, end_s - _SHORTEST_S, _LONGEST_S)
    ]
    starts = [(at_s, end_s) for at_s, end_s in starts if end_s - at_s > 30 or len(starts) == 1]
    for at_s, end_s in starts[:: max(1, len(starts) // _MOST_CALM_PIECES_A_FILE)]:
        yield at_s, None, min(at_s + _LONGEST_S, end_s)


def _stretches(recording: Recording, rows: list[int], spans_s: list[tuple[float, float]]) -> list[Floats]:
    spans = [(round(start_s * recording.rate_hz), round(stop_s * recording.rate_hz)) for start_s, stop_s in spans_s]
    stretches = [np.full((len(rows), stop - start), np.nan, np.float32) for start, stop in spans]
    for block in recording.blocks():
        for (start, stop), stretch in zip(spans, stretches, strict=True):
            first = max(start, block.start_index)
            last = min(stop, block.end_index)
            if first < last:
                stretch[:, first - start : last - start] = block.uv[
                    rows, first - block.start_index : last - block.start_index
                ]
    return stretches


def _clean(uv: Floats, rate_hz: float) -> Floats | None:
    """At RATE_HZ and without drift, or None if it is mostly missing."""
    uv, missing = uv.copy(), np.isnan(uv)
    if missing.mean() > 0.25 or missing.all(axis=1).any():
        return None
    for row, lost in zip(uv, missing, strict=True):
        row[lost] = np.interp(np.flatnonzero(lost), np.flatnonzero(~lost), row[~lost])
    uv -= uv.mean(axis=1, keepdims=True)
    return np.asarray(sosfiltfilt(_DRIFT, resampled(uv, RATE_HZ / rate_hz, 1000)), np.float32)


def resampled(uv: Floats, ratio: float, finest: int = 16) -> Floats:
    """The same signal in `ratio` times as many samples."""
    fraction = Fraction(ratio).limit_denominator(finest)
    if fraction == 1:
        return uv.copy()
    low_pass = _low_pass(max(fraction.numerator, fraction.denominator)).astype(uv.dtype)
    return np.asarray(resample_poly(uv, fraction.numerator, fraction.denominator, axis=1, window=low_pass))


@lru_cache(maxsize=64)
def _low_pass(factor: int) -> Floats:
    """Designing it takes longer than using it."""
    return np.asarray(firwin(20 * factor + 1, 1 / factor, window=("kaiser", 5.0)))
