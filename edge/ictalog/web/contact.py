"""The contact display: how each electrode has been in the last seconds, and what to do about the poor ones."""

from collections.abc import Sequence
from typing import NamedTuple

from ictalog.conditioning.quality import Quality, Verdict, verdict
from ictalog.conditioning.remedies import remedy
from ictalog.language import phrase
from ictalog.monitor.status import Second

_JUDGED_S = 3
_ALL_POOR = phrase("Every electrode is poor. Check the ear clip or reference pad, and the headset’s battery.")
_CLEAN = (Quality.GOOD, Quality.SETTLING)


class Contact(NamedTuple):
    states: tuple[str, ...]
    """For each channel: good, poor or unknown."""
    remedies: tuple[str, ...]


def contact_in(seconds: Sequence[Second], labels: Sequence[str]) -> Contact:
    """One bad second is a twitch. An electrode is poor when most of the last three were bad."""
    recent = [second.quality for second in seconds[-_JUDGED_S:] if second.labels == labels]
    if not recent:
        return Contact((), ())
    states, poor, disturbed = [], [], []
    for label, codes in zip(labels, zip(*recent, strict=True), strict=True):
        troubles = [Quality(code) for code in codes if code not in _CLEAN]
        faults = [quality for quality in troubles if verdict(quality) == Verdict.BAD_ELECTRODE]
        if 2 * len(faults) > len(codes):
            states.append("poor")
            poor.append(remedy(faults[-1], label))
        else:
            states.append("good" if Quality.GOOD in codes else "unknown")
            if len(troubles) == _JUDGED_S:
                disturbed.append(remedy(troubles[-1], label))
    shared_cause = [_ALL_POOR] if len(poor) == len(labels) > 1 else []
    return Contact(tuple(states), tuple(text for text in (*shared_cause, *poor, *disturbed) if text))
