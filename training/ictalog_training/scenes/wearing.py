"""Stretches of any length from pieces: moved to other electrodes, or as a headset recorded them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import Site, mirrored
from ictalog_training.scenes.pieces import Piece, resampled
from ictalog_training.scenes.signals import RATE_HZ
from ictalog_training.scenes.stock import pick
from ictalog_training.scenes.transfer import transfer_matrix

_FADE = np.linspace(0, np.pi / 2, RATE_HZ, dtype=np.float32)
_FEWEST_AT_A_RAIL = 20
_LOWEST_RAIL_UV = 300


def faded(first: Floats, second: Floats) -> Floats:
    """One after the other, overlapping by a second."""
    joint = first[:, -RATE_HZ:] * np.cos(_FADE) + second[:, :RATE_HZ] * np.sin(_FADE)
    return np.hstack([first[:, :-RATE_HZ], joint, second[:, RATE_HZ:]])


@dataclass(frozen=True)
class Wearing:
    """How a person's EEG is changed into that of someone else, under other electrodes."""

    sites: tuple[Site, ...]
    mirror: bool = False
    slowing: float = 1
    gain: float = 1

    def take(self, piece: Piece, start_s: float, duration_s: float) -> Floats:
        recorded = piece.sites
        if self.mirror:
            recorded = tuple(
                Site(mirrored(site.electrode), site.against and mirrored(site.against)) for site in recorded
            )
        start = round(start_s * RATE_HZ)
        uv = piece.uv[:, start : start + round(duration_s / self.slowing * RATE_HZ) + 16]
        uv = (self.gain * transfer_matrix(recorded, self.sites)).astype(np.float32) @ uv
        return resampled(uv, self.slowing)[:, : round(duration_s * RATE_HZ)]

    def run(self, rng: Generator, pieces: Sequence[Piece], duration_s: int) -> Floats:
        """Seizure-free EEG of any length, from random places."""
        uv = np.zeros((len(self.sites), RATE_HZ), np.float32)
        while (missing_s := duration_s + 2 - uv.shape[1] / RATE_HZ) > 1:
            piece = pick(rng, pieces)
            start_s = rng.uniform(0, max(piece.duration_s - missing_s / self.slowing - 2, piece.duration_s / 4))
            uv = faded(uv, self.take(piece, start_s, missing_s + 1))
        return uv[:, RATE_HZ : (duration_s + 1) * RATE_HZ]


def as_recorded(rng: Generator, piece: Piece, rows: Sequence[int], duration_s: int) -> tuple[Floats, float]:
    """Raw samples from a random place, and the size at which they clip. A short piece is played to and fro."""
    raw = piece.raw
    count = duration_s * raw.rate_hz
    start = rng.integers(max(1, raw.uv.shape[1] - count))
    uv = raw.uv[rows, start : start + count]
    uv = np.pad(uv, ((0, 0), (0, count - uv.shape[1])), mode="reflect")
    sizes_uv = np.abs(np.nan_to_num(uv))
    largest_uv = float(sizes_uv.max())
    clips = largest_uv > _LOWEST_RAIL_UV and (sizes_uv == largest_uv).sum() >= _FEWEST_AT_A_RAIL
    return uv, largest_uv if clips else np.inf


def loudest(rng: Generator, piece: Piece, channel_count: int, count: int) -> Floats:
    """The most restless of a few stretches of a piece, with its channels dealt out at random."""
    starts = rng.integers(max(1, piece.uv.shape[1] - count), size=4)
    stretch = max((piece.uv[:, start : start + count] for start in starts), key=lambda uv: np.abs(uv[:, ::8]).mean())
    stretch = stretch[np.resize(rng.permutation(len(stretch)), channel_count)]
    return np.pad(stretch, ((0, 0), (0, count - stretch.shape[1])), mode="reflect")
