"""How the page and the report speak of a diary entry."""

from ictalog.diary import Entry, Verdict
from ictalog.diary.entries import SIMULATED_DEVICE
from ictalog.durations import in_short
from ictalog.language import Phrase, phrase, sentences

VERDICTS = {
    Verdict.SEIZURE: phrase("Seizure"),
    Verdict.UNSURE: phrase("Unsure"),
    Verdict.UNREVIEWED: phrase("Not reviewed"),
    Verdict.FALSE_ALARM: phrase("False alarm"),
}
_HEADINGS = phrase("Type"), phrase("Triggers"), phrase("Rescue medicine"), phrase("Note")


def is_timed(entry: Entry) -> bool:
    """A mark has no length until someone gives it one."""
    return entry.duration_s > 0


def length(entry: Entry) -> Phrase:
    return length_of(entry.duration_s, entry.at_least) if is_timed(entry) else phrase("not timed")


def length_of(duration_s: float, at_least: bool) -> Phrase:
    return phrase("at least {length}", length=in_short(duration_s)) if at_least else in_short(duration_s)


def written(entry: Entry) -> list[tuple[Phrase, str]]:
    """What the carer wrote, under its headings."""
    texts = entry.seizure_type, entry.triggers, entry.medicine, entry.note
    return [(heading, text) for heading, text in zip(_HEADINGS, texts, strict=True) if text]


def cautions(entry: Entry) -> list[Phrase]:
    """What a reader must know before trusting the entry."""
    found = []
    if entry.clock_doubtful:
        found.append(phrase("The clock had not been set, so the date and time may be wrong."))
    if entry.is_open and is_timed(entry):
        found.append(phrase("It was still going on when this was written."))
    if entry.interrupted and entry.at_least:
        found.append(phrase("The monitor stopped during it, so it may have lasted longer."))
    if entry.signal_lost and entry.at_least:
        found.append(phrase("The signal was lost during it, so it may have lasted longer."))
    if entry.escalation:
        found.append(sentences(phrase("The alarm escalated."), entry.escalation))
    if entry.device == "replay":
        found.append(phrase("It comes from a replayed file, not from a headset."))
    if entry.device == SIMULATED_DEVICE:
        found.append(phrase("It is simulated, and did not happen."))
    return found
