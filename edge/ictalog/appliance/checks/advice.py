"""Each problem as a family is told it on the page: what is wrong, and what they can do with no terminal."""

from dataclasses import dataclass

from ictalog.language import Phrase, phrase


@dataclass(frozen=True)
class Advice:
    finding: Phrase
    remedy: Phrase


_RESTART = phrase("Switch the Pi off and on. If that does not help, ask whoever prepared its card.")
_ASK = phrase("Ask whoever prepared the Pi's card to prepare it again. The diary is kept.")
_CHOOSE_HEADSET = phrase("Switch the headset on, and choose it under “More”.")
_CHOOSE_SPEAKER = phrase("Plug in a speaker, choose it under “More”, and test the alarm.")
_NEW_CARD = phrase("Save a backup of the diary now, and ask for a new, larger card.")

BROKEN = Advice(phrase("This part does not work."), _RESTART)
BADLY_INSTALLED = Advice(phrase("This part is not installed properly."), _ASK)
RESTARTED = Advice(phrase("ictalog stopped, and started again by itself."), _RESTART)
NO_HEADSET = Advice(phrase("No headset is chosen."), _CHOOSE_HEADSET)
NO_DONGLE = Advice(phrase("The headset's USB plug is not in the Pi."), phrase("Plug it in firmly."))
NO_SPEAKER = Advice(phrase("No speaker works, so the Pi may wake nobody."), _CHOOSE_SPEAKER)
MUTED = Advice(phrase("The speaker is muted."), _CHOOSE_SPEAKER)
BAD_PINS = Advice(phrase("The buzzer, lamp or button does not work."), _RESTART)
BAD_ADDRESS = Advice(
    phrase("A message address is not understood."), phrase("Remove it under “Messages”, and add it again.")
)
WRONG_TIME = Advice(
    phrase("The Pi's clock may be wrong."), phrase("Check this phone's time and date, and open the page again.")
)
WORN_CARD = Advice(phrase("The diary cannot be saved."), _NEW_CARD)
FULL_CARD = Advice(phrase("The Pi's card is nearly full."), _NEW_CARD)
WEAK_SUPPLY = Advice(
    phrase("The Pi gets too little power, and may stop."),
    phrase("Use the official power supply, and give the speaker its own."),
)
_COOL = phrase("Keep the Pi off bedding, where air can reach it.")
HOT = Advice(phrase("The Pi is too hot."), _COOL)
SLOW = Advice(phrase("The Pi barely keeps up with the headset."), _COOL)
DAMAGED_MODEL = Advice(
    phrase("The chosen detector is damaged, so the standard one is used."), phrase("Undo the tuning, or tune again.")
)
SEE_FIRST_SCREEN = Advice(phrase("Something needs your attention."), phrase("Read the page's first screen."))
