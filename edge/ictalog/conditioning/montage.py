"""Bipolar derivations from whatever electrodes are there."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, compress, pairwise, permutations

import numpy as np

from ictalog.arrays import Bools, Floats, Ints
from ictalog.conditioning.electrodes import EARS, POSITIONS, Site, parse_label, parse_labels
from ictalog.errors import IctalogError

# With this few electrodes every pair is used, so that any two good ones keep the watch going.
_ALL_PAIRS_UP_TO = 4
# With fewer still, the reference counts as one more electrode.
_AS_RECORDED_UP_TO = 3
_NEIGHBOURS = 2
# Stretching the head sideways makes front-to-back chains, as in a hospital's montage.
_SIDEWAYS_STRETCH = 1.5
# Electrodes closer than those of the 10-20 system see the same EEG, which leaves only their noise.
_CLOSEST_ACROSS, _CLOSEST_ALONG = 0.39, 0.32
_LAST_RESORT = 10
_SILENCE = -1
_LEAST_SHARE_OF_NAMED = 2 / 3
_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2", "Fz Cz Pz")
PLACE_NAMES = ("near_eyes", "near_back", "near_temples", "electrode_distance")
HOSPITAL = tuple(f"{first}-{second}" for chain in _CHAINS for first, second in pairwise(chain.split()))


@dataclass(frozen=True, eq=False)
class Montage:
    """Each derivation is channel `plus` less channel `minus`. Channel -1 is silence."""

    names: tuple[str, ...]
    plus: Ints
    minus: Ints
    notes: tuple[str, ...] = ()

    @cached_property
    def places(self) -> Floats:
        """How near each derivation comes to the eyes, the back and the temples, and its length; 0 if unknown."""
        return np.array([_place(parse_label(name)) for name in self.names], np.float32)

    def apply(self, uv: Floats) -> Floats:
        """(seconds, channels, samples) to (seconds, derivations, samples)."""
        padded = np.concatenate([uv, np.zeros_like(uv[:, :1])], axis=1)
        return np.asarray(padded.take(self.plus, axis=1) - padded.take(self.minus, axis=1))

    def usable(self, good: Bools) -> Bools:
        """(seconds, channels) to (seconds, derivations): true where both ends are good."""
        padded = np.concatenate([good, np.ones_like(good[:, :1])], axis=1)
        return np.asarray(padded[:, self.plus] & padded[:, self.minus] & (self.plus != self.minus))


def automatic_montage(labels: Sequence[str]) -> Montage:
    """Keep bipolar channels as they are, and pair each other electrode with its nearest neighbours."""
    sites = parse_labels(labels)
    referential = _referential(sites)
    rows: dict[str, tuple[int, int]] = {}
    for first, second in _neighbours(list(referential)):
        rows[f"{first}-{second}"] = referential[first], referential[second]
    if len(referential) <= _AS_RECORDED_UP_TO:
        rows |= {name: (row, _SILENCE) for name, row in referential.items()}
    for row, site in enumerate(sites):
        is_bipolar = site and site.against and row not in referential.values()
        if site and is_bipolar and f"{site.against}-{site.electrode}" not in rows:
            rows.setdefault(str(site), (row, _SILENCE))
    unplaced = [row for row, site in enumerate(sites) if site is None and labels[row] not in labels[:row]]
    notes = _unplaced_note([labels[row] for row in unplaced])
    rows |= _chain(labels, unplaced)
    plus, minus = np.array(list(rows.values())).T
    return Montage(tuple(rows), plus, minus, notes)


def usual_montage(labels: Sequence[str]) -> Montage:
    """The hospital's chains for a 10-20 cap, with or without the ears, and otherwise the automatic montage."""
    sites = parse_labels(labels)
    on_scalp = {name for name in _referential(sites) if name not in EARS}
    is_cap = all(sites) and on_scalp == {name for chain in _CHAINS for name in chain.split()}
    return named_montage(labels, HOSPITAL) if is_cap else automatic_montage(labels)


def named_montage(labels: Sequence[str], wanted: Sequence[str]) -> Montage:
    """The derivations that a model asks for. A few may be absent; they are never usable."""
    sites = parse_labels(labels)
    rows = {name: (row, _SILENCE) for name, row in _referential(sites).items()}
    rows |= {f"{a}-{b}": (rows[a][0], rows[b][0]) for a, b in permutations(rows, 2)}
    for row, site in enumerate(sites):
        if site and site.against:
            rows |= {str(site): (row, _SILENCE), f"{site.against}-{site.electrode}": (_SILENCE, row)}
    plus, minus = np.array([rows.get(name, (_SILENCE, _SILENCE)) for name in wanted]).T
    absent = [name for name in wanted if name not in rows]
    if not absent:
        return Montage(tuple(wanted), plus, minus)
    present = {name for site in sites if site for name in site}
    electrodes = dict.fromkeys(end for name in absent for end in name.split("-") if end not in present)
    lack = f"the electrodes {', '.join(electrodes)}" if electrodes else f"the channels {', '.join(absent)}"
    remedy = "Use --model default, which takes any electrodes, or name them with --channels."
    if len(wanted) - len(absent) < _LEAST_SHARE_OF_NAMED * len(wanted):
        raise IctalogError(f"This model needs {lack}, which are missing. {remedy}")
    note = f"This model also needs {lack}, so it runs on {len(wanted) - len(absent)} of its {len(wanted)} channels."
    return Montage(tuple(wanted), plus, minus, (f"{note} {remedy}",))


def hospital_montage(labels: Sequence[str]) -> Montage:
    """The hospital's chains where most of them are there, and otherwise the automatic montage."""
    try:
        named = named_montage(labels, HOSPITAL)
    except IctalogError:
        return automatic_montage(labels)
    there = named.plus != named.minus
    return Montage(tuple(compress(HOSPITAL, there)), named.plus[there], named.minus[there])


def _place(site: Site | None) -> tuple[float, float, float, float]:
    if site is None:
        return 0, 0, 0, 0
    ends = [POSITIONS[name] for name in site if name]
    across = [abs(x) for x, _ in ends]
    along = [y for _, y in ends]
    return max(0, *along), max(0, -min(along)), max(across), math.dist(ends[0], ends[-1])


def _referential(sites: Sequence[Site | None]) -> dict[str, int]:
    """The row of each electrode that is measured against a shared reference."""
    uses = Counter(site.against for site in set(sites) if site)
    rows: dict[str, int] = {}
    for row, site in enumerate(sites):
        # In a bipolar chain no electrode is the far end of more than three channels.
        if site and (site.against is None or uses[site.against] > 3):
            rows.setdefault(site.electrode, row)
    return rows


def _neighbours(electrodes: list[str]) -> list[tuple[str, str]]:
    ordered = sorted(electrodes, key=lambda name: (-round(POSITIONS[name][1], 6), POSITIONS[name][0]))
    pairs = list(combinations(ordered, 2))
    if len(ordered) <= _ALL_PAIRS_UP_TO:
        return pairs

    def cost(first: str, second: str) -> float:
        (x1, y1), (x2, y2) = POSITIONS[first], POSITIONS[second]
        too_close = math.hypot((x1 - x2) / _CLOSEST_ACROSS, (y1 - y2) / _CLOSEST_ALONG) < 1
        off_midline = (x1 == 0) != (x2 == 0)
        return round(math.hypot(_SIDEWAYS_STRETCH * (x1 - x2), y1 - y2) + _LAST_RESORT * (too_close or off_midline), 6)

    reach = {name: sorted(cost(name, other) for other in ordered if other != name)[_NEIGHBOURS - 1] for name in ordered}
    return [(a, b) for a, b in pairs if cost(a, b) <= max(reach[a], reach[b])]


def _chain(labels: Sequence[str], rows: list[int]) -> dict[str, tuple[int, int]]:
    """Channels in unknown places are paired in their order, which still cancels a noisy reference."""
    if len(rows) == 1:
        return {labels[rows[0]]: (rows[0], _SILENCE)}
    few = len(rows) <= _ALL_PAIRS_UP_TO
    pairs = combinations(rows, 2) if few else zip(rows, rows[1:] + rows[:1], strict=True)
    return {f"{labels[a]}-{labels[b]}": (a, b) for a, b in pairs}


def _unplaced_note(labels: list[str]) -> tuple[str, ...]:
    if not labels:
        return ()
    shown = ", ".join(labels[:4]) + (" and others" if len(labels) > 4 else "")
    return (
        f"The place on the head of {shown} is unknown, so detection may be worse. "
        "Name the electrodes in order with --channels, as in --channels Fp1,Fp2,C3,C4.",
    )
