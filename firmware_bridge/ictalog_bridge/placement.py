"""Which of a headset's inputs are used, and where on the head each one sits."""

from collections.abc import Sequence

from ictalog_bridge.errors import HeadsetError, PlacementNeeded
from ictalog_bridge.family import Session

UNUSED = ("", "-")
_EXAMPLE = ("Fp1", "Fp2", "T7", "T8", "C3", "C4", "O1", "O2")


def place(session: Session, names: Sequence[str] | None) -> dict[int, str]:
    """The name of each input that is used, by its row. The user's `names` override the headset's own."""
    device, defaults = session.info.device, session.info.labels
    rows = [row for row, label in enumerate(defaults) if label]
    if not names:
        if rows:
            return {row: defaults[row] for row in rows}
        raise PlacementNeeded(
            f"The {device} sends {_inputs(len(defaults))} and cannot know where the electrodes sit. Name them in "
            f"order, as in --channels {','.join(_EXAMPLE[: len(defaults)])}, with - for an input that is not wired.",
            len(defaults),
        )
    if len(names) == len(defaults) or (session.spare_inputs and len(names) < len(defaults)):
        rows = list(range(len(names)))
    elif len(names) != len(rows):
        raise HeadsetError(
            f"--channels names {len(names)}, but the {device} sends {_inputs(len(defaults))}. "
            "Name them all in order, with - for an input that is not wired."
        )
    placed = {row: name for row, name in zip(rows, names, strict=True) if name not in UNUSED}
    if not placed:
        raise HeadsetError("--channels leaves out every input. Name at least one electrode.")
    if len({name.lower() for name in placed.values()}) < len(placed):
        raise HeadsetError("--channels names one electrode twice. Give each input its own name.")
    return placed


def _inputs(count: int) -> str:
    return "1 input" if count == 1 else f"{count} inputs"
