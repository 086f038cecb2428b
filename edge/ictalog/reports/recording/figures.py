"""The figure of each analysis, for the recording's report and for `--plot`."""

from collections.abc import Iterable, Sequence

from ictalog.analysis.histogram import Histogram
from ictalog.analysis.peculiarity import Peculiarity
from ictalog.analysis.rhythm import Rhythm
from ictalog.analysis.rhythm.spectrum import CLEAR_PROMINENCE, FREQUENCY_HZ
from ictalog.analysis.spikes import Spikes
from ictalog.analysis.spikes.search import WAVE_BEFORE
from ictalog.conditioning.electrodes import parse_label
from ictalog.conditioning.filters import RATE_HZ
from ictalog.plots.head import head_map
from ictalog.plots.histogram import histograms
from ictalog.plots.peculiarity import heat_map
from ictalog.plots.rhythm import Panel, spectra
from ictalog.plots.spikes import Average, amplitude_over_time, averages, rate_by_channel
from ictalog.plots.svg import FULL_WIDTH, GREEN, ORANGE, RED, Svg, stack

GOOD_FRACTION, POOR_FRACTION = 0.8, 0.5
MOST_GROUPS = 4


def short_names(labels: Iterable[str]) -> list[str]:
    """Labels as the file spells them, less the 'EEG' and '-REF' for which a figure has no room."""
    return [
        label.removeprefix("EEG ").removesuffix("-REF").removesuffix("-Ref") if parse_label(label) else label
        for label in labels
    ]


def _could_not_tell() -> Svg:
    svg = Svg(FULL_WIDTH, 40, "Could not tell")
    svg.text(FULL_WIDTH / 2, 20, "Could not tell: there is too little usable EEG.", "middle")
    return svg


def spikes_figure(found: Spikes) -> Svg:
    if not found.usable_s:
        return _could_not_tell()
    rates = rate_by_channel(short_names(found.channel_per_minute), list(found.channel_per_minute.values()))
    times_s, amplitudes_uv = [spike.time_s for spike in found.spikes], [spike.amplitude_uv for spike in found.spikes]
    parts = [rates, amplitude_over_time(times_s, amplitudes_uv, found.duration_s)]
    if groups := found.groups[:MOST_GROUPS]:
        names = short_names(group.channel for group in groups)
        waves = [Average(name, group.count, group.average_uv) for name, group in zip(names, groups, strict=True)]
        parts.insert(0, averages(waves, -WAVE_BEFORE / RATE_HZ, RATE_HZ, MOST_GROUPS))
    return stack(parts, "Spike candidates", gap=0)


def quality_figure(labels: Sequence[str], clean_fractions: Sequence[float]) -> Svg:
    colours = [GREEN if each >= GOOD_FRACTION else ORANGE if each >= POOR_FRACTION else RED for each in clean_fractions]
    return head_map(labels, colours)


def peculiarity_figure(found: Peculiarity) -> Svg:
    return heat_map(found.heat, short_names(found.labels), found.heat_step_s)


def rhythm_figure(rhythm: Rhythm, labels: Sequence[str] = ()) -> Svg:
    """The spectra of `labels`, or of every fitted channel."""
    labels = labels or list(rhythm.channels)
    panels = []
    for label, name in zip(labels, short_names(labels), strict=True):
        fit = rhythm.channels[label]
        clear = fit.prominence >= CLEAR_PROMINENCE
        title = f"{name}: {fit.alpha_hz:.1f} Hz, {fit.alpha_uv:.0f} µV" if clear else f"{name}: no clear peak"
        delta, theta, alpha, beta = (band.spectrum() for band in fit.bands.values())
        panels.append(Panel(title, fit.power, delta + theta + alpha + beta, alpha))
    return spectra(FREQUENCY_HZ, panels) if panels else _could_not_tell()


def histogram_figure(histogram: Histogram) -> Svg:
    return histograms({"One channel at two times": histogram.within, "Two channels at one time": histogram.between})
