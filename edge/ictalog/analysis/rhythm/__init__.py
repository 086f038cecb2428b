"""The dominant rhythm by a Markov-amplitude model (Nishida and others). The manual's rhythm page has the method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ictalog.analysis.rhythm.channel import ChannelRhythm, fit_channel
from ictalog.analysis.rhythm.choice import eye_marks, resting_stretch
from ictalog.analysis.rhythm.grading import Item, grade_items
from ictalog.analysis.rhythm.interference import without_lines
from ictalog.analysis.rhythm.measures import measure
from ictalog.analysis.rhythm.reference import EPOC, GENERAL, GROWN_YEARS, REFERENCE_PEOPLE, YOUNGEST_YEARS
from ictalog.analysis.rhythm.sites import is_emotiv_epoc, mirror_pairs, posterior_rows
from ictalog.analysis.rhythm.spectrum import SHORTEST_S, is_level, segment_spectra
from ictalog.analysis.signal import channel_names
from ictalog.errors import IctalogError
from ictalog.recordings.recording import Recording

__all__ = ["Rhythm", "fit_rhythm"]

OLDEST_YEARS = 120


@dataclass(frozen=True, eq=False, kw_only=True)
class Rhythm:
    """The fit for each channel that had enough clean signal, and the seven graded items."""

    channels: dict[str, ChannelRhythm]
    items: dict[str, Item]
    graded_channels: tuple[str, ...]
    """What the items were read from: a left and a right posterior channel, a single one, or none."""
    start_s: float
    duration_s: float
    age_years: float | None
    eyes_marked: bool = False
    """Whether the recording says when the eyes were closed. If so, only that time was measured."""
    reference_people: int = REFERENCE_PEOPLE
    """How many healthy people the reference range rests on."""
    notes: tuple[str, ...]


def fit_rhythm(recording: Recording, *, age_years: float | None = None, start_s: float | None = None) -> Rhythm:
    """Fit and grade the 50 s from `start_s`, or the best 50 s. The grades presume a person awake with eyes closed."""
    if age_years is not None and not 0 <= age_years <= OLDEST_YEARS:
        raise IctalogError(f"{age_years:g} is not an age. Give it in years, from 0 to {OLDEST_YEARS}.")
    eeg = resting_stretch(recording, start_s)
    names = channel_names(recording)
    spectra = zip(names, map(segment_spectra, eeg.uv, eeg.good), strict=True)
    of_eeg = {label: each for label, each in spectra if each is not None and not is_level(each)}
    powers, lines_hz = without_lines(of_eeg, recording.rate_hz)
    channels = {label: fit_channel(power) for label, power in powers.items()}
    posterior = [names[row] for row in posterior_rows(names)]
    pairs = [pair for pair in mirror_pairs(names) if set(pair) <= set(channels)]
    graded = pairs[0] if pairs else tuple(label for label in posterior if label in channels)[:1]
    items = grade_items(measure(channels, graded), EPOC if is_emotiv_epoc(names) else GENERAL, age_years)
    notes = [*recording.notes, *_signal_notes(names, channels, posterior, graded)]
    if lines_hz:
        where = " to ".join(f"{hz:.1f}" for hz in sorted({lines_hz[0], lines_hz[-1]}))
        notes.append(f"A narrow line at {where} Hz was left out: it looks like electrical interference.")
    if eyes_marked := bool(eye_marks(recording)):
        notes.append("Only the time marked as eyes closed was measured.")
    if graded:
        notes += _grade_notes(items, age_years)
    if len(graded) == 2 and is_emotiv_epoc(names):
        notes.append("An Emotiv EPOC's reference makes the left side smaller, so it has its own limits for the sides.")
    return Rhythm(
        channels=channels,
        items=items,
        graded_channels=graded,
        start_s=eeg.start_s,
        duration_s=eeg.duration_s,
        age_years=age_years,
        eyes_marked=eyes_marked,
        notes=tuple(notes),
    )


def _signal_notes(
    labels: Sequence[str], channels: Mapping[str, ChannelRhythm], posterior: Sequence[str], graded: Sequence[str]
) -> Iterator[str]:
    if not channels:
        yield f"Could not tell: no channel has {SHORTEST_S} s of clean signal. Record a quiet minute with eyes closed."
    elif skipped := [label for label in labels if label not in channels]:
        yield f"Left out for bad signal: {', '.join(skipped)}."
    if not posterior:
        yield (
            "Could not tell: there are no posterior electrodes, and the dominant rhythm is read from the back of "
            "the head. Record O1 and O2, or name the electrodes with --channels."
        )
    elif channels and not graded:
        yield "Could not tell: the posterior electrodes have no clean signal. Check their contact."
    elif len(graded) == 1:
        yield "Left and right could not be compared: no matching pair of posterior channels has clean signal."


def _grade_notes(items: Mapping[str, Item], age_years: float | None) -> Iterator[str]:
    if items["frequency"].value is None:
        yield (
            "No clear rhythm was found. Open eyes, drowsiness, movement and poor contact all do this, "
            "and some healthy people have none. Repeat it at rest with eyes closed."
        )
    if age_years is None:
        yield "Graded as an adult. A child's rhythm is slower, so give a child's age with --age."
    elif age_years < YOUNGEST_YEARS:
        yield "Under one year of age the rhythm is still forming, so nothing is graded."
    elif age_years < GROWN_YEARS:
        yield "Our reference holds no children: the frequency limits follow the age, and organisation is not graded."
