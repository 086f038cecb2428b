"""A file's units to microvolts, checked against the size of real EEG."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Floats
from ictalog.recordings.channels import listed
from ictalog.recordings.limits import UnreadableError

# The micro sign as UTF-8, Shift JIS and DOS leave it when read as Latin-1, and as it ends up when lost.
_MICRO = r"u|µ|μ|âµ|î¼|\x83ê|æ|\?|\ufffd|micro|mikro|mc|мк"
_UNITS = {
    re.compile(rf"(?:{prefix})[ -]?(?:v(?:olts?)?|\u0432)"): uv
    for prefix, uv in ((_MICRO, 1.0), ("m|milli|м", 1e3), ("", 1e6), ("n|nano", 1e-3))
}
# As in '0.1 uV', 'x10 nV' and '10^-6 V'.
_FACTOR = re.compile(r"[x*\u00d7]? ?(\d{1,9}(?:[.,]\d{1,12})?(?:e[-+]?\d\d?)?) ?[x*\u00d7]? ?")
_NAMES = {1.0: "µV", 1e3: "mV", 1e6: "V", 1e-3: "nV"}
# Scalp EEG varies by 2 to 300 µV, so a thousand times more or less lies outside these.
PLAUSIBLE_UV = (0.4, 1500.0)
_REMEDY = "give the true unit with --unit uV, mV, V or nV"


def uv_per(unit: str) -> float | None:
    text = unit.strip(" ()[]").lower()
    text = text.replace("10^", "1e")
    factor = 1.0
    if found := _FACTOR.match(text):
        factor = float(found[1].replace(",", "."))
        text = text[found.end() :]
    return next((uv * factor for pattern, uv in _UNITS.items() if factor and pattern.fullmatch(text)), None)


def unit_in_label(label: str) -> str:
    """The unit in 'Fp1 (mV)' or 'Fp1_uV'; empty if there is none."""
    label = unicodedata.normalize("NFKC", label)
    if (bracketed := re.search(r"[(\[]([^(\[]+)[)\]]\s*$", label)) and uv_per(bracketed[1]):
        return bracketed[1]
    last = re.split(r"[\s_/(\[]+", label.strip(" )]"))[-1]
    return last if last != label.strip() and uv_per(last) and not re.match(r"\d+[^\d.,]", last) else ""


def settle(
    units: Sequence[str], labels: Sequence[str], excerpts: Floats, given: str | None
) -> tuple[Floats, list[str]]:
    """Each channel's microvolts per unit, and what the user must know of how they were found."""
    if given is not None and uv_per(given) is None:
        raise UnreadableError(f"cannot be read in the unit '{given}': {_REMEDY}.")
    sizes = _typical_sizes(excerpts)
    scale = np.ones(len(units))
    notes = []
    groups: dict[str, list[int]] = {}
    for row, unit in enumerate(units):
        groups.setdefault(given or unit, []).append(row)
    for unit, rows in groups.items():
        live = [sizes[row] for row in rows if sizes[row] > 0]
        size = _middle(live) if live else None
        whose = "" if len(groups) == 1 else f" of {listed([labels[row] for row in rows])}"
        uv = uv_per(unit)
        if uv is None:
            uv = next((uv for uv in (1.0, 1e3, 1e6) if size and size * uv >= PLAUSIBLE_UV[0]), 1.0)
            cause = f"The unit{whose} is " + (f"'{unit}', which is unknown" if unit else "not stated")
            basis = "" if uv == 1 else ", because they are far too small for µV"
            notes.append(f"{cause}. The values were taken as {_NAMES[uv]}{basis}. If that is wrong, {_REMEDY}.")
        scale[rows] = uv
        if size and not PLAUSIBLE_UV[0] <= size * uv <= PLAUSIBLE_UV[1]:
            notes.append(
                f"Read as {_NAMES.get(uv, unit)}, the signal{whose} varies by about {_rounded(size * uv)} µV: "
                f"implausible for EEG. Either the electrodes had no contact or the unit is wrong: "
                f"if so, {_REMEDY}."
            )
    if given and (others := sorted({unit for unit in units if uv_per(unit) not in (None, uv_per(given))})):
        notes.append(f"The unit is {given} as given, in place of the file's {listed(others)}.")
    return scale, notes


def _typical_sizes(excerpts: Floats) -> list[float]:
    """Each channel's usual spread about its offset, where it is not flat."""
    with np.errstate(all="ignore"):
        spreads = np.nan_to_num((excerpts - excerpts[..., :1]).std(axis=-1), posinf=0).T
    return [_middle(live) if (live := [spread for spread in row if spread]) else 0.0 for row in spreads.tolist()]


def _rounded(uv: float) -> str:
    return f"{uv:,.0f}" if uv > 1 else f"{uv:.2g}"


def _middle(values: list[float]) -> float:
    return sorted(values)[len(values) // 2]
