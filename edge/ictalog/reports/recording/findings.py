"""Page 1's findings, each beside how often healthy people show the same."""

from typing import NamedTuple

from ictalog.analysis.rhythm import Rhythm
from ictalog.analysis.rhythm.reference import GROWN_YEARS, PEOPLE_OUTSIDE
from ictalog.analysis.spikes import Spikes
from ictalog.detection.whole_recording import Detection
from ictalog.durations import in_short
from ictalog.language import Phrase, listed, phrase, plural, sentences
from ictalog.reports.recording import healthy
from ictalog.reports.recording.figures import short_names

COULD_NOT_TELL, _NONE_FOUND = phrase("Could not tell."), phrase("None was found.")
_MIMICS = phrase("Movement or a loose electrode can look the same.")
_NO_CHILDREN = phrase("Our reference holds no children.")
_FEWEST_TO_RECUR = 3
_LEFT_AGAINST_RIGHT = phrase("left against right")
_ASPECTS = {
    "existence": phrase("regularity"),
    "organisation": phrase("regularity"),
    "frequency": phrase("speed"),
    "amplitude": phrase("size"),
}


class Finding(NamedTuple):
    title: Phrase
    found: Phrase
    in_healthy: Phrase
    stands_out: bool = False


def _as_in_healthy(count: int, people: int) -> Phrase:
    return phrase("Seen in {count} of {people} healthy adults.", count=count, people=people)


def _counted(onsets_s: list[float], is_poor: bool) -> Phrase:
    """What was found is told even of a poor recording. That nothing was found is not."""
    if not onsets_s:
        return COULD_NOT_TELL if is_poor else _NONE_FOUND
    first = in_short(onsets_s[0])  # "4:48" would be read as a time of day.
    return plural("{count} found, at {time}.", "{count} found, the first at {time}.", len(onsets_s), time=first)


def seizure_finding(detection: Detection, is_poor: bool, is_as_measured: bool) -> Finding:
    found = _counted([event.onset_s for event in detection.events], is_poor)
    if detection.events:
        longest_s = max(event.duration_s for event in detection.events)
        found = sentences(found, phrase("Longest: {length}.", length=in_short(longest_s)))
    measured = _as_in_healthy(healthy.WITH_SEIZURE_PATTERN, healthy.CHECKED_FOR_SEIZURES)
    in_healthy = measured if is_as_measured else COULD_NOT_TELL
    return Finding(phrase("Seizure patterns"), found, sentences(in_healthy, _MIMICS), bool(detection.events))


def burst_finding(detection: Detection, is_poor: bool) -> Finding:
    found = _counted([burst.onset_s for burst in detection.bursts], is_poor)
    in_healthy = _as_in_healthy(healthy.WITH_BURST, healthy.CHECKED_FOR_BURSTS)
    if detection.bursts:
        in_healthy = sentences(in_healthy, _MIMICS)
    return Finding(phrase("Bursts of spike-wave"), found, in_healthy, bool(detection.bursts))


def spike_finding(spikes: Spikes, is_poor: bool, age_years: float | None) -> Finding:
    title = phrase("Spike candidates")
    per_minute = spikes.per_minute or 0.0
    rate = max((rate for rate in healthy.WITH_MORE_SPIKES_THAN if rate < per_minute), default=0.0)
    count = healthy.WITH_MORE_SPIKES_THAN[rate]
    in_healthy = _as_in_healthy(count, healthy.SEARCHED_FOR_SPIKES)
    if rate:
        in_healthy = phrase(
            "{count} of {people} healthy adults had more than {rate} a minute.",
            count=count,
            people=healthy.SEARCHED_FOR_SPIKES,
            rate=rate,
        )
    is_rare = count < 0.05 * healthy.SEARCHED_FOR_SPIKES
    if age_years is not None and age_years < GROWN_YEARS:
        in_healthy = sentences(in_healthy, _NO_CHILDREN)
        is_rare = per_minute > healthy.RARE_IN_CHILDREN_PER_MINUTE
    if not spikes.spikes:
        return Finding(title, COULD_NOT_TELL if is_poor else _NONE_FOUND, in_healthy)
    found = phrase("{count} found, or {rate:.1f} a minute.", count=len(spikes.spikes), rate=per_minute)
    if (largest := spikes.groups[0]).count >= _FEWEST_TO_RECUR:
        (place,) = short_names([largest.channel])
        found = sentences(
            found, phrase("Alike in shape at {electrode}: {count}.", electrode=place, count=largest.count)
        )
    return Finding(title, found, in_healthy, stands_out=is_rare and not is_poor)


def rhythm_finding(rhythm: Rhythm, during_seizure: bool) -> Finding:
    title = phrase("Resting rhythm")
    in_healthy = phrase(
        "{count} of {people} healthy adults were outside our reference range.",
        count=PEOPLE_OUTSIDE,
        people=rhythm.reference_people,
    )
    if during_seizure or not rhythm.graded_channels:
        needs = phrase("It needs a clean, quiet minute with eyes closed, and electrodes at the back of the head.")
        return Finding(title, sentences(COULD_NOT_TELL, needs), in_healthy)
    frequency = rhythm.items["frequency"]
    outside = [_ASPECTS.get(name, _LEFT_AGAINST_RIGHT) for name, item in rhythm.items.items() if item.is_outside]
    parts = [
        phrase("{frequency:.1f} waves a second.", frequency=frequency.value)
        if frequency.value
        else phrase("No clear rhythm was found.")
    ]
    if outside:
        parts.append(phrase("Outside our reference range: {aspects}.", aspects=listed(dict.fromkeys(outside))))
    elif frequency.grade:
        parts.append(phrase("Within our reference range."))
    if not rhythm.eyes_marked and (outside or not frequency.value):
        parts.append(phrase("Open eyes or drowsiness can do this."))
    if rhythm.age_years is not None and rhythm.age_years < GROWN_YEARS:
        in_healthy = sentences(in_healthy, _NO_CHILDREN)
    elif rhythm.age_years is None and outside:
        parts.append(phrase("No age was given, and a child's rhythm is slower."))
    return Finding(title, sentences(*parts), in_healthy, bool(outside))
