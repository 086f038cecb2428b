"""The judge's answers in a family's words: what is wrong with an electrode, and what to do."""

from ictalog.conditioning.quality import Quality
from ictalog.language import Phrase, phrase

_WORDS = {
    Quality.GOOD: phrase("good"),
    Quality.SETTLING: phrase("settling"),
    Quality.GAP: phrase("no signal"),
    Quality.FLAT: phrase("flat"),
    Quality.RAILED: phrase("off the scale"),
    Quality.HUM: phrase("only hum"),
    Quality.NOISY: phrase("noisy"),
    Quality.LOOSE: phrase("loose"),
    Quality.CLIPPED: phrase("moving"),
    Quality.POP: phrase("crackling"),
    Quality.RINGING: phrase("settling"),
    Quality.MOVEMENT: phrase("moving"),
}


def contact_word(quality: Quality) -> Phrase:
    return _WORDS[quality]


def remedy(quality: Quality, electrode: str) -> Phrase | None:
    """None where there is nothing to do."""
    match quality:
        case Quality.GOOD | Quality.SETTLING:
            return None
        case Quality.GAP:
            return phrase("The signal from {electrode} is lost. Bring the headset nearer.", electrode=electrode)
        case Quality.FLAT:
            return phrase(
                "{electrode} is flat. Check that it touches the skin and its lead is plugged in.", electrode=electrode
            )
        case Quality.RAILED | Quality.HUM | Quality.NOISY | Quality.LOOSE | Quality.POP:
            return phrase(
                "{electrode} is loose. Move the hair aside, wet it a little, and press it to the skin.",
                electrode=electrode,
            )
        case Quality.CLIPPED | Quality.RINGING | Quality.MOVEMENT:
            return phrase("{electrode} is moving. If this goes on, tighten the headset.", electrode=electrode)
