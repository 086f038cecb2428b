"""The report of one recording. Page 1 stands alone; the traces, methods and research figures follow it."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from ictalog.analysis.histogram import correlation_histogram
from ictalog.analysis.peculiarity import find_peculiar
from ictalog.analysis.rhythm import Rhythm, fit_rhythm
from ictalog.analysis.spikes import find_spikes
from ictalog.detection.model import SeizureModel, load_model
from ictalog.detection.whole_recording import Detection, detect
from ictalog.language import ENGLISH
from ictalog.recordings.polarity import polarity_caption
from ictalog.recordings.recording import Recording
from ictalog.reports.recording import figures, findings, strips
from ictalog.reports.recording.quality import recording_quality
from ictalog.reports.recording.rhythm_items import item_rows
from ictalog.reports.rendering import render

_HISTORY_ON_PAGE_ONE = 220


@dataclass(frozen=True, kw_only=True)
class Person:
    name: str = ""
    """Or a code."""
    age_years: float | None = None
    history: str = ""


def recording_report(
    recording: Recording,
    name: str,
    *,
    model: str | os.PathLike[str] | SeizureModel = "default",
    sensitivity: str = "normal",
    person: Person | None = None,
    language: str = ENGLISH,
    remarks: Sequence[str] = (),
) -> str:
    """Run the detector and the four analyses, and return a self-contained HTML page.

    `name` is the file's. `remarks` say what happened during the recording, and go on page 1.
    """
    loaded = load_model(model)
    person = person or Person()
    rhythm = fit_rhythm(recording, age_years=person.age_years)
    detection = detect(recording, model=loaded, sensitivity=sensitivity)
    spikes = find_spikes(recording)
    peculiarity = find_peculiar(recording)
    histogram = correlation_histogram(recording)
    quality = recording_quality(recording)
    moments = strips.notable_moments(peculiarity.intervals)
    during_seizure = _is_during_seizure(rhythm, detection)
    labels = peculiarity.labels
    is_unchecked = quality.is_poor or not detection.usable_fraction
    is_as_measured = loaded.name == "default" and sensitivity == "normal"
    spike_finding = findings.spike_finding(spikes, quality.is_poor, person.age_years)
    notable_spikes = spikes if spike_finding.stands_out else None
    rest_s = strips.calmest_s(recording, rhythm)
    wanted = {
        "first": [strips.first_strip(detection, notable_spikes, rhythm, rest_s, labels)],
        "seizures": strips.event_strips(detection.events),
        "bursts": strips.burst_strips(detection.bursts),
        "spikes": strips.spike_strips(spikes, labels),
        "peculiarity": strips.moment_strips(moments, labels),
        "rhythm": strips.rest_strip(rest_s) if rhythm.channels else [],
        "histogram": strips.middle_strip(histogram.start_s, histogram.duration_s) if histogram.within else [],
    }
    drawings = {
        "head": figures.quality_figure(recording.labels, [channel.clean_fraction for channel in quality.channels]),
        "spikes": figures.spikes_figure(spikes),
        "peculiarity": figures.peculiarity_figure(peculiarity),
        "rhythm": figures.rhythm_figure(rhythm, rhythm.graded_channels),
        "histogram": figures.histogram_figure(histogram),
    }
    pieces = render(
        "recording/report.html",
        language,
        name=name,
        person=person,
        remarks=remarks,
        history_length=_HISTORY_ON_PAGE_ONE,
        recording=recording,
        polarity=polarity_caption(recording.polarity),
        manifest=loaded.folder.manifest,
        quality=quality,
        findings=[
            findings.seizure_finding(detection, is_unchecked, is_as_measured),
            findings.burst_finding(detection, is_unchecked),
            spike_finding,
            findings.rhythm_finding(rhythm, during_seizure),
        ],
        detection=detection,
        most_events=strips.MOST_EVENTS,
        spikes=spikes,
        peculiarity=peculiarity,
        moments=moments,
        rhythm=rhythm,
        during_seizure=during_seizure,
        items=item_rows(rhythm),
        histogram=histogram,
        figures=drawings,
        strips=strips.draw(recording, wanted),
    )
    return "".join(pieces)


def _is_during_seizure(rhythm: Rhythm, detection: Detection) -> bool:
    end_s = rhythm.start_s + rhythm.duration_s
    return any(
        event.onset_s < end_s and rhythm.start_s < event.onset_s + event.duration_s for event in detection.events
    )
