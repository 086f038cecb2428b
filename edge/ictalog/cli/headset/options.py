"""Joins the command line's options for a headset with the saved ones."""

from ictalog.cli.options import ReadOptions
from ictalog.settings import HeadsetSettings
from ictalog_bridge.stream import SourceOptions


def source_options(source: str, saved: HeadsetSettings, given: ReadOptions | None = None) -> SourceOptions:
    """Flags win. What is saved of one headset is never applied to another."""
    given = given or ReadOptions(channels=None, rate_hz=None, unit=None)
    same_source = saved if source == saved.source else HeadsetSettings()
    # A board keeps its wiring when its port changes.
    is_same_kind = saved.source is None or _kind(source) == _kind(saved.source)
    return SourceOptions(
        channels=given.channels or same_source.channels,
        rate_hz=given.rate_hz or same_source.rate_hz,
        unit=given.unit or same_source.unit,
        invert=given.invert,
        wiring=saved.wiring if is_same_kind else "standard",
        adapter=saved.adapter,
    )


def _kind(source: str) -> str:
    return source.partition(":")[0].partition(",")[0].strip().lower()
