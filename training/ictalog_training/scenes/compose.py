"""Composes one training recording.

Hospital seizures may start at a file's first sample and headset recordings hold none, so a model fitted to the
files as they are would learn "file start" or "hospital amplifier". Each scene has a lead-in and then either a
seizure or a sham, joined and spoilt in the same ways. A scene joins only people of one fold.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import Site, mirrored
from ictalog.errors import IctalogError
from ictalog_training.scenes.artefacts import ARTEFACTS, log_uniform
from ictalog_training.scenes.discharges import discharge
from ictalog_training.scenes.pieces import LONGEST_LEAD_S, RATE_HZ, Piece, resampled
from ictalog_training.scenes.transfer import transfer_matrix

_EVENT_S = 36
_CYTON = tuple(Site(name) for name in ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"))
_CAP = tuple(map(Site, "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()))  # noqa: SIM905
_FADE = np.linspace(0, np.pi / 2, RATE_HZ, dtype=np.float32)


class Kind(StrEnum):
    """What follows the lead-in."""

    SEIZURE = "seizure"
    SIMULATED = "simulated"  # A simulated seizure rhythm on top of a sham.
    SHAM = "sham"  # A patient's EEG between seizures.
    ARTEFACT = "artefact"
    QUIET = "quiet"
    UNTOUCHED = "untouched"  # Not composed: a seizure-free piece as it is.


_CHANCES = {Kind.SEIZURE: 0.38, Kind.SIMULATED: 0.07, Kind.SHAM: 0.33, Kind.ARTEFACT: 0.15, Kind.QUIET: 0.07}


@dataclass(frozen=True, eq=False)
class Scene:
    kind: Kind
    person: str
    sites: tuple[Site, ...]
    uv: Floats
    onset_s: int
    sudden: bool = False
    """The patient's EEG appears only at the onset, on top of someone else's."""


class Stock:
    """The pieces of one fold, sorted by their use."""

    def __init__(self, pieces: Sequence[Piece], mirror: bool = True) -> None:
        self.mirror = mirror
        self.seizures: dict[str, list[Piece]] = defaultdict(list)
        self.calm: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            (self.calm if piece.onset_s is None else self.seizures)[piece.person].append(piece)
        self.seizures, self.calm = dict(self.seizures), dict(self.calm)
        wearers: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            if piece.person not in self.seizures:
                wearers[piece.source].append(piece)
        self.wearers = list(wearers.values())
        # One patient can have a quarter of all seizures, and must not have a quarter of the say.
        self.shares = np.array([len(seizures) for seizures in self.seizures.values()]) ** 0.4

    def any_seizure(self, rng: Generator) -> Piece:
        own = list(self.seizures.values())[rng.choice(len(self.shares), p=self.shares / self.shares.sum())]
        return own[rng.integers(len(own))]

    def calm_of(self, person: str) -> list[Piece]:
        """The person's own seizure-free EEG, or failing that anyone's."""
        if not self.calm:
            raise IctalogError(f"There is no seizure-free EEG in the fold of {person}. Add some to the corpus.")
        return self.calm.get(person) or next(iter(self.calm.values()))


def _pick(rng: Generator, pieces: Sequence[Piece]) -> Piece:
    lengths_s = np.array([piece.duration_s for piece in pieces])
    return pieces[rng.choice(len(pieces), p=lengths_s / lengths_s.sum())]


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
            piece = _pick(rng, pieces)
            start_s = rng.uniform(0, max(piece.duration_s - missing_s / self.slowing - 2, piece.duration_s / 4))
            uv = faded(uv, self.take(piece, start_s, missing_s + 1))
        return uv[:, RATE_HZ : (duration_s + 1) * RATE_HZ]


def _electrodes(rng: Generator, recorded: tuple[Site, ...]) -> tuple[Site, ...]:
    """A montage that could be worn, given what was recorded."""
    chance = rng.random()
    if chance < (0.45 if len(recorded) > 16 else 0.15 * (len(recorded) > 8)):
        return _CYTON
    if chance > 0.85:
        choice = recorded if len(recorded) <= 16 or rng.random() < 0.3 else _CAP
        count = min(len(choice), rng.choice([1, 2, 2, 3, 4, 6, 8]))
        return tuple(choice[index] for index in sorted(rng.choice(len(choice), count, replace=False)))
    return recorded


def compose(stock: Stock, rng: Generator, sites: tuple[Site, ...] | None = None) -> Scene:
    """A random scene, on `sites` if they are given."""
    kind = list(_CHANCES)[rng.choice(len(_CHANCES), p=list(_CHANCES.values()))]
    lead_s = int(rng.integers(30, LONGEST_LEAD_S) if rng.random() < 0.75 else rng.integers(6, 30))
    wearer = _pick(rng, stock.wearers[rng.integers(len(stock.wearers))]) if stock.wearers else None
    if wearer and (not stock.seizures or (kind in (Kind.ARTEFACT, Kind.QUIET) and rng.random() < 0.85)):
        sites = sites or _electrodes(rng, wearer.sites)
        wearing = Wearing(sites, slowing=log_uniform(rng, 0.9, 1.3), gain=log_uniform(rng, 0.7, 2))
        uv = wearing.run(rng, [wearer], lead_s + _EVENT_S)
        scene = Scene(kind if kind == Kind.ARTEFACT else Kind.QUIET, wearer.person, sites, uv, lead_s)
    else:
        scene = _with_patient(stock, rng, kind, lead_s, wearer if rng.random() < 0.75 else None, sites)
    _spoil(scene, rng)
    return scene


def _with_patient(
    stock: Stock, rng: Generator, kind: Kind, lead_s: int, wearer: Piece | None, sites: tuple[Site, ...] | None
) -> Scene:
    seizure = stock.any_seizure(rng)
    calm = stock.calm_of(seizure.person)
    sites = sites or _electrodes(rng, (wearer or seizure).sites)
    patient = Wearing(
        sites, stock.mirror and rng.random() < 0.5, log_uniform(rng, 0.75, 1.33), log_uniform(rng, 0.55, 1.6)
    )
    onset_s = seizure.onset_s or 0
    if kind == Kind.SEIZURE:
        skipped_s = rng.uniform(0, max(0, seizure.duration_s - onset_s - 20)) if rng.random() < 0.25 else 0
        event = patient.take(seizure, onset_s + skipped_s, _EVENT_S)
    else:
        event = patient.run(rng, calm, _EVENT_S)
    if kind == Kind.SIMULATED:
        size_uv = np.median(np.abs(event - event.mean(axis=0) * (len(event) > 1)))
        event += max(float(size_uv), 6) * discharge(rng, sites, event.shape[1])
    sudden = wearer is not None and rng.random() < 0.7
    if sudden:
        lead = np.zeros((len(sites), (lead_s + 1) * RATE_HZ), np.float32)
    elif onset_s > (lead_s + 2) / patient.slowing:
        lead = patient.take(seizure, onset_s - (lead_s + 2) / patient.slowing, lead_s + 1)
    else:
        lead = patient.run(rng, calm, lead_s + 1) * log_uniform(rng, 0.6, 1.1)
    uv = faded(lead, event)
    if wearer:
        background = Wearing(sites, gain=log_uniform(rng, 0.6, 1.5))
        uv += background.run(rng, [wearer], uv.shape[1] // RATE_HZ + 1)[:, : uv.shape[1]]
    return Scene(kind, seizure.person, sites, uv, lead_s, sudden)


def _spoil(scene: Scene, rng: Generator) -> None:
    """Add artefacts and the faults of cheap hardware, in place."""
    uv, count = scene.uv, scene.uv.shape[1]
    if scene.kind == Kind.ARTEFACT:
        start = scene.onset_s * RATE_HZ if rng.random() < 0.7 else 0
        uv[:, start:] += ARTEFACTS[rng.integers(len(ARTEFACTS))](rng, scene.sites, count - start)
    elif rng.random() < 0.12:
        uv += 0.3 * ARTEFACTS[rng.integers(len(ARTEFACTS))](rng, scene.sites, count)
    if rng.random() < 0.1:
        hum = np.sin(2 * np.pi * rng.choice([50, 60]) * np.arange(count) / RATE_HZ)
        uv += rng.uniform(0, 100, (len(uv), 1)) * hum
    if rng.random() < 0.05:
        limit_uv = rng.uniform(200, 1000)
        np.clip(uv, -limit_uv, limit_uv, out=uv)
    if rng.random() < 0.08 and len(uv) > 2:
        uv[rng.integers(len(uv)), rng.integers(count) :] = 0
    if rng.random() < 0.03:
        uv[:, np.repeat(rng.random(count // 6 + 1) < 0.05, 6)[:count]] = np.nan
