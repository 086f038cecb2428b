"""Spike candidates by template matching (Nakajima and Tokiwa). The manual's spikes page has the method."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ictalog.analysis.signal import channel_names, coverage_notes, each_second
from ictalog.analysis.spikes.groups import Grouping, SpikeGroup
from ictalog.analysis.spikes.search import Found, Spike, SpikeSearch
from ictalog.analysis.spikes.templates import SpikeTemplate
from ictalog.conditioning.quality import Quality
from ictalog.recordings.recording import Recording

__all__ = ["Spike", "SpikeGroup", "SpikeTemplate", "Spikes", "find_spikes"]


@dataclass(frozen=True, kw_only=True)
class Spikes:
    """Candidates in order of time. Having none means nothing if `usable_s` is 0."""

    spikes: tuple[Spike, ...]
    groups: tuple[SpikeGroup, ...] = ()
    """The same candidates by place and shape, the largest group first."""
    per_minute: float | None
    channel_per_minute: dict[str, float | None]
    """By the channel where each is largest, over that channel's usable time. None where it has none."""
    duration_s: float
    usable_s: float
    """The time searched, as the mean over the channels that work."""
    notes: tuple[str, ...]


def find_spikes(recording: Recording, *, template: SpikeTemplate | None = None) -> Spikes:
    """Find waves that look like `template`, or like a triphasic spike of any width, in either polarity."""
    names = channel_names(recording)
    search = SpikeSearch(names, template)
    grouping = Grouping(names)
    spikes = []
    for found in search_whole(search, recording):
        spikes.append(found.spike)
        grouping.add(found)
    counts = Counter(spike.channel for spike in spikes)
    usable_s = search.channel_searched_s.tolist()
    notes = [*recording.notes, *coverage_notes(names, usable_s, recording.span_s)]
    if search.heartbeat.count:
        notes.append(
            f"Left out as the heartbeat: {search.heartbeat.count} sharp waves that came as regularly as a pulse. "
            "Periodic discharges look alike, so compare their pace with the person's pulse."
        )
    return Spikes(
        spikes=tuple(spikes),
        groups=grouping.groups(),
        per_minute=_per_minute(len(spikes), search.searched_s),
        channel_per_minute={
            label: _per_minute(counts[label], seconds) for label, seconds in zip(names, usable_s, strict=True)
        },
        duration_s=recording.span_s,
        usable_s=float(search.searched_s),
        notes=tuple(notes),
    )


def search_whole(search: SpikeSearch, recording: Recording) -> Iterator[Found]:
    for uv, quality in each_second(recording):
        yield from search.push(uv, quality == Quality.GOOD)
    yield from search.finish()


def _per_minute(count: int, seconds: int) -> float | None:
    return round(60 * count / seconds, 3) if seconds else None
