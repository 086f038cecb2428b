"""What must be said beside a drawing of EEG that may be upside down."""

from ictalog.language import Phrase, phrase
from ictalog_bridge.stream import Polarity


def polarity_caption(polarity: Polarity, device: str | None = None) -> Phrase | None:
    """`device` is the headset that the diary names, if it names one. None if there is nothing to warn of."""
    if polarity is not Polarity.UNMARKED:
        return None
    if device and "Cyton" in device:
        return phrase(
            "An earlier version saved this EEG as the Cyton sent it. With the usual wiring, "
            "its polarity is reversed: it is upside down."
        )
    if device in (None, "", "replay"):
        return phrase(
            "An earlier version saved this EEG. If it is from a Cyton with the usual wiring, "
            "its polarity is reversed: it is upside down."
        )
    return None
