"""Chooses and draws the traces that go with each finding in a recording's report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ictalog.analysis.peculiarity import Moment
from ictalog.analysis.peculiarity.moments import SEIZURE_LIKE
from ictalog.analysis.rhythm import Rhythm
from ictalog.analysis.rhythm.choice import resting_stretch
from ictalog.analysis.rhythm.sites import mirror_pairs
from ictalog.analysis.signal import best_start_s, excerpts
from ictalog.analysis.spikes import Spike, SpikeGroup, Spikes
from ictalog.conditioning.electrodes import parse_label
from ictalog.conditioning.filters import RATE_HZ
from ictalog.detection.bursts.burst import Burst
from ictalog.detection.events import Event
from ictalog.detection.whole_recording import Detection
from ictalog.language import phrase
from ictalog.plots.axes import minutes_seconds
from ictalog.plots.svg import FULL_WIDTH, ORANGE, PURPLE, RED, Svg
from ictalog.plots.traces import STRIP_S, Mark, traces
from ictalog.recordings.recording import Recording
from ictalog.reports.recording.figures import MOST_GROUPS, short_names

MOST_EVENTS = 8
_MOST_BURSTS, _MOST_MOMENTS, _MOST_ROWS_ON_PAGE_ONE = 3, 8, 6
_HALF_STRIP_S, _LEAST_SHADED_S = 2.3, 0.1
_LARGE_UV = 200.0
_LEAD_S, _LONGEST_OVERVIEW_S = 10, 120


class Strip(NamedTuple):
    start_s: float
    duration_s: float
    caption: str
    marks: Sequence[Mark] = ()
    rows: Sequence[int] = ()
    """The channels to draw, if not all."""


class Drawn(NamedTuple):
    svg: Svg
    caption: str


def event_strips(events: Sequence[Event]) -> list[Strip]:
    """Each of the surest events squeezed to one width, then its middle at clinical speed."""
    strips = []
    for event in sorted(sorted(events, key=lambda e: -e.confidence)[:MOST_EVENTS], key=lambda e: e.onset_s):
        name = f"The pattern at {minutes_seconds(event.onset_s)}"
        mark = Mark(event.onset_s, event.duration_s, None, RED)
        duration_s = min(event.duration_s + 2 * _LEAD_S, _LONGEST_OVERVIEW_S)
        strips.append(Strip(event.onset_s - _LEAD_S, duration_s, f"{name} (shaded), squeezed in time.", [mark]))
        strips.append(Strip(event.onset_s + (event.duration_s - STRIP_S) / 2, STRIP_S, f"{name}, halfway through."))
    return strips


def first_strip(
    detection: Detection, spikes: Spikes | None, rhythm: Rhythm, rest_s: float, labels: Sequence[str]
) -> Strip:
    """The one for page 1: the weightiest finding, or else the EEG at rest. It has few rows, so that it is clear."""
    marks: list[Mark] = []
    if detection.events:
        event = max(detection.events, key=lambda event: event.confidence)
        middle_s = event.onset_s + event.duration_s / 2
        caption = phrase("The EEG in the middle of a seizure pattern.")
        shown = _with_electrodes_of(event.channels, labels)
    elif detection.bursts:
        burst = max(detection.bursts, key=lambda burst: burst.clarity)
        middle_s = burst.onset_s + STRIP_S / 2 - 1
        caption = phrase("The start of a burst of spike-wave.")
        shown = _with_electrodes_of(burst.channels, labels)
    elif spikes:
        spike = _clearest(spikes, spikes.groups[0])
        middle_s = spike.time_s
        caption = phrase("A spike candidate, in the ring.")
        shown = list(spike.channels)
        marks = _rings(spike, labels)
    else:
        middle_s = rest_s
        caption = phrase("A sample of the EEG.")
        shown = list(rhythm.graded_channels)
    return Strip(middle_s - STRIP_S / 2, STRIP_S, caption, marks, _few_rows(shown, labels))


def calmest_s(recording: Recording, rhythm: Rhythm) -> float:
    """The middle of the strip with the least artefact, within the stretch whose rhythm was measured."""
    eeg = resting_stretch(recording, rhythm.start_s)
    seconds = eeg.uv.shape[1] // RATE_HZ
    uv, good = (each[:, : seconds * RATE_HZ].reshape(len(each), seconds, RATE_HZ) for each in (eeg.uv, eeg.good))
    merit = (good.all(axis=2) * (2 - np.minimum(np.abs(uv).max(axis=2) / _LARGE_UV, 1))).mean(axis=0)
    return eeg.start_s + best_start_s(merit, STRIP_S) + STRIP_S / 2


def _with_electrodes_of(derivations: Sequence[str], labels: Sequence[str]) -> list[str]:
    names = {name for derivation in derivations for name in (derivation, *derivation.split("-"))}
    return [label for label in labels if str(parse_label(label) or label) in names]


def _few_rows(wanted: Sequence[str], labels: Sequence[str]) -> list[int]:
    """The wanted channels with their mirror images, then pairs from all over the head."""
    pairs = mirror_pairs(labels, whole_head=True)
    mirrors = [label for pair in pairs if set(pair) & set(wanted) for label in pair]
    spread = [label for pair in (*pairs[-1:], *pairs[::2]) for label in pair]
    chosen = list(dict.fromkeys([*wanted[:1], *mirrors, *wanted, *spread, *labels]))
    return sorted(labels.index(label) for label in chosen[:_MOST_ROWS_ON_PAGE_ONE])


def burst_strips(bursts: Sequence[Burst]) -> list[Strip]:
    return [
        Strip(
            burst.onset_s - 1,
            STRIP_S,
            f"At {minutes_seconds(burst.onset_s)} (shaded): {burst.frequency_hz:.1f} Hz for {burst.duration_s:.0f} s.",
            [Mark(burst.onset_s, burst.duration_s, None, RED)],
        )
        for burst in sorted(sorted(bursts, key=lambda burst: -burst.clarity)[:_MOST_BURSTS], key=lambda b: b.onset_s)
    ]


def spike_strips(spikes: Spikes, labels: Sequence[str]) -> list[Strip]:
    return [
        Strip(
            spike.time_s - _HALF_STRIP_S / 2,
            _HALF_STRIP_S,
            f"At {minutes_seconds(spike.time_s)}, {spike.amplitude_uv:.0f} µV on {spike.channel} (ringed).",
            _rings(spike, labels),
        )
        for spike in (_clearest(spikes, group) for group in spikes.groups[:MOST_GROUPS])
    ]


def _clearest(spikes: Spikes, group: SpikeGroup) -> Spike:
    """The best shaped of those large enough to see. The very largest are more often artefacts."""
    times_s = set(group.times_s)
    members = (spike for spike in spikes.spikes if spike.time_s in times_s)
    return max(members, key=lambda spike: min(spike.amplitude_uv, 100) * spike.shape**2)


def _rings(spike: Spike, labels: Sequence[str]) -> list[Mark]:
    return [Mark(spike.time_s, 0, labels.index(label), ORANGE) for label in spike.channels]


def notable_moments(ranked: Sequence[Moment]) -> list[Moment]:
    """The highest, keeping two places for seizure-like ones, which brief ones can easily outscore."""
    lasting = [moment for moment in ranked if moment.pattern == SEIZURE_LIKE][:2]
    return [*lasting, *(moment for moment in ranked[:_MOST_MOMENTS] if moment not in lasting)][:_MOST_MOMENTS]


def moment_strips(moments: Sequence[Moment], labels: Sequence[str]) -> list[Strip]:
    return [
        Strip(
            moment.peak_s - _HALF_STRIP_S / 2,
            _HALF_STRIP_S,
            f"At {minutes_seconds(moment.onset_s)} on {moment.channel} (shaded): {moment.pattern}.",
            [Mark(moment.onset_s, max(moment.duration_s, _LEAST_SHADED_S), labels.index(moment.channel), PURPLE)],
        )
        for moment in moments[:4]
    ]


def rest_strip(middle_s: float) -> list[Strip]:
    return [Strip(middle_s - STRIP_S / 2, STRIP_S, "A calm part of the stretch that was measured.")]


def middle_strip(start_s: float, duration_s: float) -> list[Strip]:
    caption = "The middle of the stretch that was measured. Any large artefact in it was left out."
    return [Strip(start_s + (duration_s - STRIP_S) / 2, STRIP_S, caption)]


def draw(recording: Recording, sections: Mapping[str, Sequence[Strip]]) -> dict[str, list[Drawn]]:
    """Every section's strips, read in one pass and moved where needed to lie inside the recording."""
    strips = [(section, strip) for section, wanted in sections.items() for strip in wanted]
    spans_s = [(max(0.0, min(s.start_s, recording.span_s - s.duration_s)), s.duration_s) for _, s in strips]
    names = short_names(recording.labels)
    drawn = {section: list[Drawn]() for section in sections}
    for (section, strip), eeg in zip(strips, excerpts(recording, spans_s), strict=True):
        rows = list(strip.rows or range(len(names)))
        marks = [mark for mark in strip.marks if mark.row is None]
        marks += [replace(mark, row=rows.index(mark.row)) for mark in strip.marks if mark.row in rows]
        svg = traces(
            eeg.with_gaps()[rows],
            [names[row] for row in rows],
            RATE_HZ,
            start_s=eeg.start_s,
            marks=marks,
            width=FULL_WIDTH if strip.duration_s > STRIP_S else None,
            row_mm=9 if strip.rows else 7 if len(rows) <= 10 else 5,
            title=strip.caption,
        )
        drawn[section].append(Drawn(svg, strip.caption))
    return drawn
