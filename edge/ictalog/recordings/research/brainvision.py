"""What MNE passes over in a BrainVision header: the units that it does not know, and the length that is promised."""

import re
from pathlib import Path
from typing import Any

from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.units import uv_per
from ictalog.textfiles import read_text

_CHANNEL_UNIT = re.compile(r"^Ch(\d+)=[^,\n]*,[^,\n]*,[^,\n]*,([^,\n]+)", re.MULTILINE | re.IGNORECASE)


def restore_units(path: Path, raw: Any) -> list[tuple[str, float]]:
    """Each channel's unit in the file, and what turns MNE's numbers back into it. Any voltage may be EEG."""
    stated = {int(number) - 1: unit.strip() for number, unit in _CHANNEL_UNIT.findall(read_text(path).text)}
    factors = [1 / channel["range"] for channel in raw.info["chs"]]
    units = [(stated.get(at) or "uV", factor) for at, factor in enumerate(factors)]
    # MNE leaves a channel unscaled, and calls it 'misc', if its unit is spelled in another way.
    unknown_to_mne = [
        name
        for name, kind, (unit, factor) in zip(raw.ch_names, raw.get_channel_types(), units, strict=True)
        if kind == "misc" and factor == 1 and uv_per(unit) and unit != "V"
    ]
    raw.set_channel_types(dict.fromkeys(unknown_to_mne, "eeg"), on_unit_change="ignore")
    return units


def check_length(path: Path, raw: Any) -> list[str]:
    """A vectorized file holds one channel after another, so at a wrong length MNE would mix them up."""
    header = read_text(path).text
    promised = re.search(r"^DataPoints *= *(\d+)", header, re.MULTILINE | re.IGNORECASE)
    count = int(promised[1]) if promised else raw.n_times
    if re.search(r"^DataOrientation *= *VECTORIZED", header, re.MULTILINE | re.IGNORECASE):
        has_remainder = Path(raw.filenames[0]).stat().st_size % raw.n_times
        if count != raw.n_times or has_remainder:
            raise UnreadableError(
                "has a data file that is cut off, or not of the length that its header gives. It holds one channel "
                "after another, so they cannot be told apart. Copy all of the recording's files again."
            )
    if count > raw.n_times:
        return [f"The data file is cut off: it holds {raw.n_times:,} of {count:,} samples. Those were read."]
    return []
