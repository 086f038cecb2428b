"""Composes one training recording, at a headset's own rate.

Hospital seizures may start at a file's first sample and headset recordings hold none, so a model fitted to the
files as they are would learn "file start" or "hospital amplifier". Each scene has a lead-in and then either a
seizure or a sham, joined and spoilt in the same ways. A scene joins only people of one fold.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.random import Generator

from ictalog.arrays import Floats
from ictalog.conditioning.electrodes import Site
from ictalog_training.scenes import hardware
from ictalog_training.scenes.artefacts import ARTEFACTS, MOVEMENTS, high_passed, in_fits, overload, tension
from ictalog_training.scenes.convulsions import convulsion
from ictalog_training.scenes.discharges import discharge
from ictalog_training.scenes.pieces import LONGEST_LEAD_S, Piece, resampled
from ictalog_training.scenes.signals import RATE_HZ, log_uniform
from ictalog_training.scenes.stock import Stock
from ictalog_training.scenes.wearing import Wearing, as_recorded, faded, loudest

_EVENT_S = 36
_CYTON = tuple(Site(name) for name in ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"))
_CAP = tuple(map(Site, "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()))  # noqa: SIM905
_MUSE = tuple(Site(name) for name in ("TP9", "AF7", "AF8", "TP10"))
_FOREHEAD = (Site("Fp1"),)
# Channels that see the eyes as a forehead sensor does. A Muse's reference is on the forehead.
_LIKE_FOREHEAD = {Site(name) for name in ("Fp1", "Fp2", "AF3", "AF4", "AF7", "AF8", "TP9", "TP10")}
_RAILS_UV = {_MUSE: 1000.0, _FOREHEAD: 450.0}
_OTHER_RATES_HZ = (100, 125, 200, 250, 256, 256, 256)


class Kind(StrEnum):
    """What follows the lead-in."""

    SEIZURE = "seizure"
    SIMULATED = "simulated"  # A simulated seizure rhythm on top of a sham.
    CONVULSION = "convulsion"  # Simulated muscle and jerks on top of a seizure.
    SHAM = "sham"  # A patient's EEG between seizures.
    ARTEFACT = "artefact"
    QUIET = "quiet"
    UNTOUCHED = "untouched"  # Not composed: a seizure-free piece as it is.


SEIZURE_KINDS = (Kind.SEIZURE, Kind.SIMULATED, Kind.CONVULSION)
_CHANCES = {
    Kind.SEIZURE: 0.35,
    Kind.SIMULATED: 0.07,
    Kind.CONVULSION: 0.025,
    Kind.SHAM: 0.3,
    Kind.ARTEFACT: 0.215,
    Kind.QUIET: 0.04,
}


@dataclass(frozen=True, eq=False)
class Scene:
    kind: Kind
    person: str
    sites: tuple[Site, ...]
    uv: Floats
    onset_s: int
    sudden: bool = False
    """The patient's EEG appears only at the onset, on top of someone else's."""
    rate_hz: int = RATE_HZ


def untouched(piece: Piece) -> Scene:
    return Scene(Kind.UNTOUCHED, piece.person, piece.sites, piece.raw.uv, 0, rate_hz=piece.raw.rate_hz)


def compose(stock: Stock, rng: Generator, sites: tuple[Site, ...] | None = None) -> Scene:
    """A random scene, on `sites` if they are given."""
    kind = list(_CHANCES)[rng.choice(len(_CHANCES), p=list(_CHANCES.values()))]
    # Few seizures start with a recording, and many artefacts do, as the headset settles.
    lead_chances = (0.07, 0.13, 0.8) if kind in SEIZURE_KINDS else (0.13, 0.15, 0.72)
    shortest_s, longest_s = ((0, 1), (1, 30), (30, LONGEST_LEAD_S))[rng.choice(3, p=lead_chances)]
    lead_s = int(rng.integers(shortest_s, longest_s))
    wearer = stock.any_wearer(rng) if stock.wearers else None
    if wearer and (not stock.seizures or (kind in (Kind.ARTEFACT, Kind.QUIET) and rng.random() < 0.85)):
        sites = sites or _electrodes(rng, wearer.sites)
        silence = np.zeros((len(sites), (lead_s + _EVENT_S) * RATE_HZ), np.float32)
        scene = Scene(kind if kind == Kind.ARTEFACT else Kind.QUIET, wearer.person, sites, silence, lead_s)
    else:
        wearer = wearer if rng.random() < (0.8 if lead_s else 0.5) else None
        scene = _with_patient(stock, rng, kind, lead_s, wearer, sites)
    moved_s = _add_artefacts(scene, stock, rng)
    scene, rail_uv = _on_headset(scene, wearer, rng)
    _spoil(scene, rng, moved_s, rail_uv)
    return scene


def _electrodes(rng: Generator, recorded: tuple[Site, ...]) -> tuple[Site, ...]:
    """A montage that could be worn, given what was recorded."""
    if _LIKE_FOREHEAD & set(recorded) and rng.random() < 0.22:
        return _FOREHEAD
    chance = rng.random()
    if len(recorded) > 16 and chance < 0.6:
        return _CYTON
    if chance > 0.9:
        choice = recorded if len(recorded) <= 16 or rng.random() < 0.5 else _CAP
        count = min(len(choice), rng.choice([1, 2, 2, 3, 4, 6, 8]))
        return tuple(choice[index] for index in sorted(rng.choice(len(choice), count, replace=False)))
    return recorded


def _referenced(rng: Generator, sites: tuple[Site, ...], wearer: Piece | None) -> tuple[Site, ...]:
    """The same channels, against the place where a headset has its reference."""
    if wearer is None:
        return sites
    reference = "Fpz" if wearer.sites == _MUSE and sites != _FOREHEAD else ("A1", "A2", "P7", None)[rng.integers(4)]
    if any(site.electrode == reference for site in sites):
        return sites
    return tuple(Site(site.electrode, site.against or reference) for site in sites)


def _with_patient(
    stock: Stock, rng: Generator, kind: Kind, lead_s: int, wearer: Piece | None, sites: tuple[Site, ...] | None
) -> Scene:
    seizure = stock.any_seizure(rng)
    calm = stock.calm_of(seizure.person)
    sites = sites or _electrodes(rng, (wearer or seizure).sites)
    mirror = stock.mirror and rng.random() < 0.5
    patient = Wearing(
        _referenced(rng, sites, wearer), mirror, log_uniform(rng, 0.75, 1.33), log_uniform(rng, 0.55, 1.6)
    )
    onset_s = seizure.onset_s or 0
    if kind in (Kind.SEIZURE, Kind.CONVULSION):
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
    uv = faded(lead, event) if lead_s else event
    return Scene(kind, seizure.person, sites, uv[:, : uv.shape[1] // RATE_HZ * RATE_HZ], lead_s, sudden)


def _add_artefacts(scene: Scene, stock: Stock, rng: Generator) -> int | None:
    """In place. Returns the second from which the electrodes are on the move, if they are."""
    uv = scene.uv
    sites = scene.sites
    count = scene.uv.shape[1]
    if scene.onset_s > 20 and rng.random() < 0.08:
        # Movement that ends before the event must not blind the detector to it.
        stop = (scene.onset_s - int(rng.integers(3, 20))) * RATE_HZ
        start = int(rng.integers(stop)) * (rng.random() < 0.7)
        uv[:, start:stop] += MOVEMENTS[rng.integers(len(MOVEMENTS))](rng, sites, stop - start)
    if stock.wearers and len(sites) <= len(_CYTON) and rng.random() < 0.1:
        # Someone who is restless all along can still have a seizure.
        restless = loudest(rng, stock.any_wearer(rng), *uv.shape) * in_fits(rng, count)
        uv += rng.uniform(0, 1.2, (len(sites), 1)) * restless
    if scene.kind != Kind.ARTEFACT:
        if rng.random() < 0.12:
            uv += 0.25 * ARTEFACTS[rng.integers(len(ARTEFACTS))](rng, sites, count)
        return scene.onset_s if scene.kind == Kind.CONVULSION or rng.random() < 0.06 else None
    start_s = scene.onset_s if rng.random() < 0.7 else int(rng.integers(scene.onset_s + 1) * rng.integers(2))
    after = uv[:, start_s * RATE_HZ :]
    if stock.wearers and rng.random() < 0.15:
        artefact = None
        added = log_uniform(rng, 1, 4) * loudest(rng, stock.any_wearer(rng), *after.shape)
    else:
        # A sensor alone on the forehead has no neighbour to hold it still.
        choice = MOVEMENTS if sites == _FOREHEAD and rng.random() < 0.5 else ARTEFACTS
        artefact = choice[rng.integers(len(choice))]
        added = artefact(rng, sites, after.shape[1])
    if rng.random() < 0.3:
        added = added * in_fits(rng, after.shape[1])
    if len(sites) == 1 and rng.random() < 0.5:
        added = added + tension(rng, sites, after.shape[1]) * in_fits(rng, after.shape[1])
    if len(sites) == 1 and rng.random() < 0.5:
        added = 1.5 * high_passed(added, rng.uniform(1, 4))
    if artefact in MOVEMENTS and rng.random() < 0.4:
        # Fidgeting often starts with a knock.
        knock = added[:, : int(rng.uniform(1, 4) * RATE_HZ)]
        knock += overload(rng, sites, knock.shape[1])
    after += added
    return start_s if artefact in (None, *MOVEMENTS) or rng.random() < 0.3 else None


def _on_headset(scene: Scene, wearer: Piece | None, rng: Generator) -> tuple[Scene, float]:
    """The scene at a headset's rate and over the wearer's EEG, and the size at which that clips."""
    uv = scene.uv
    rate_hz = RATE_HZ
    rail_uv = np.inf
    duration_s = uv.shape[1] // RATE_HZ
    gain = log_uniform(rng, 0.45, 1.5)
    if wearer and (rows := _recorded_rows(rng, wearer.sites, scene.sites)):
        background, rail_uv = as_recorded(rng, wearer, rows, duration_s)
        rate_hz = wearer.raw.rate_hz
        if np.isinf(rail_uv):
            background = gain * (background - np.nanmean(background[:, ::16], axis=1, keepdims=True))
        uv = background + _at_rate(uv, rate_hz)
    elif wearer:
        uv = uv + Wearing(scene.sites, gain=gain).run(rng, [wearer], duration_s)
    if rate_hz == RATE_HZ and np.isinf(rail_uv) and len(uv) <= len(_CYTON) and rng.random() < 0.4:
        rate_hz = int(rng.choice(_OTHER_RATES_HZ))
        uv = _at_rate(uv, rate_hz)
    return replace(scene, uv=uv, rate_hz=rate_hz), rail_uv


def _recorded_rows(rng: Generator, recorded: tuple[Site, ...], sites: tuple[Site, ...]) -> list[int]:
    """Empty unless every channel was recorded."""
    if sites == _FOREHEAD and (alike := [row for row, site in enumerate(recorded) if site in _LIKE_FOREHEAD]):
        return [alike[rng.integers(len(alike))]]
    return [recorded.index(site) for site in sites] if set(sites) <= set(recorded) else []


def _at_rate(uv: Floats, rate_hz: int) -> Floats:
    return resampled(uv, rate_hz / RATE_HZ, RATE_HZ)


def _spoil(scene: Scene, rng: Generator, moved_s: int | None, rail_uv: float) -> None:
    """Add what shows only at the headset's own rate, in place."""
    uv = scene.uv
    rate_hz = scene.rate_hz
    onset = scene.onset_s * scene.rate_hz
    if scene.kind == Kind.CONVULSION:
        uv[:, onset:] += convulsion(rng, (len(uv), uv.shape[1] - onset), rate_hz)
    # Steady hum is usual on a dry headset, so it must be as likely under a seizure as under an artefact.
    if rng.random() < (0.6 if scene.sites == _MUSE else 0.15 if len(uv) == 1 else 0.35):
        hardware.add_hum(rng, uv, rate_hz, None if moved_s is None else moved_s * rate_hz)
    if len(uv) <= len(_CYTON) and rng.random() < (0.35 if scene.sites == _MUSE else 0.15):
        hardware.dry_out(rng, uv, rate_hz)
    if rng.random() < (0.15 if scene.kind in (Kind.ARTEFACT, Kind.QUIET) else 0.1 * (len(uv) > 2)):
        hardware.loosen(rng, uv, rate_hz, onset if rng.random() < 0.6 else int(rng.integers(onset + 1)))
    if np.isinf(rail_uv) and rng.random() < 0.8:
        rail_uv = _RAILS_UV.get(scene.sites, rng.uniform(300, 1500) if rng.random() < 0.08 else np.inf)
    if scene.kind == Kind.ARTEFACT and np.isfinite(rail_uv) and rng.random() < 0.2:
        hardware.wrap_around(uv, rail_uv)
    np.clip(uv, -rail_uv, rail_uv, out=uv)
    if rng.random() < 0.08 and len(uv) > 2:
        uv[rng.integers(len(uv)), rng.integers(uv.shape[1]) :] = 0
    if rng.random() < 0.06:
        hardware.lose_packets(rng, uv, rate_hz)
