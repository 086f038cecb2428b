"""Which channels show the back of the head, and which of them mirror each other."""

import math
from collections.abc import Sequence

from ictalog.conditioning.electrodes import EARS, POSITIONS, Site, mirrored, parse_labels

_PARIETAL_ROW = -0.39
_EPOC = {"AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4"}


def _depth(site: Site) -> tuple[float, float]:
    """How far back the hindmost and the foremost electrode lie; lower is further."""
    rows = [round(POSITIONS[name][1], 3) for name in site if name and name not in EARS] or [0.0]
    return min(rows), max(rows)


def is_emotiv_epoc(labels: Sequence[str]) -> bool:
    return {str(site) for site in parse_labels(labels) if site} == _EPOC


def _hindmost_first(labels: Sequence[str], foremost: float) -> list[int]:
    depths = {row: _depth(site) for row, site in enumerate(parse_labels(labels)) if site}
    return sorted((row for row in depths if depths[row][0] <= foremost), key=depths.__getitem__)


def posterior_rows(labels: Sequence[str]) -> list[int]:
    """Channels with a parietal, posterior temporal or occipital electrode, hindmost first."""
    return _hindmost_first(labels, _PARIETAL_ROW)


def mirror_pairs(labels: Sequence[str], *, whole_head: bool = False) -> list[tuple[str, str]]:
    """Posterior channels, or all of them, as (left, right), hindmost first."""
    places = parse_labels(labels)
    rows = _hindmost_first(labels, math.inf if whole_head else _PARIETAL_ROW)
    sites = {site: labels[row] for row in rows if (site := places[row])}
    pairs = []
    for site, label in sites.items():
        opposite = Site(mirrored(site.electrode), site.against and mirrored(site.against))
        # Both sides may also share one reference that is off the midline, as in O1-A1 and O2-A1.
        other = sites.get(opposite) or sites.get(Site(opposite.electrode, site.against))
        sideways = sum(POSITIONS[name][0] for name in site if name and name not in EARS)
        if other and other != label and sideways < -0.01:
            pairs.append((label, other))
    return pairs
