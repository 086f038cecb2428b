"""What choosing a headset does to the settings."""

from dataclasses import fields

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.settings import HeadsetSettings, Settings
from ictalog_bridge.registry import parse_source

# These belong to the computer, whichever headset it listens to.
_KEPT = ("source", "adapter")


def headset_changes(settings: Settings, source: str) -> dict[str, dict[str, object]]:
    """Shaped like the settings file. Another kind of headset must not inherit the old one's electrodes and rate."""
    require_headset(source)
    changes: dict[str, object] = {"source": source}
    if (old := settings.headset.source) and old.partition(":")[0] != source.partition(":")[0]:
        changes |= {setting.name: None for setting in fields(HeadsetSettings) if setting.name not in _KEPT}
    return {"headset": changes}


def require_headset(source: str) -> None:
    if source.startswith("replay:"):
        raise IctalogError(phrase("A replay is not a headset, and would watch nobody. Choose a headset."))
    parse_source(source)


def missing_facts(source: str) -> tuple[str, ...]:
    """The settings that this kind of board cannot supply. Without them the monitor would only show a fault."""
    family = parse_source(source).family
    return tuple(key for key, needed in (("channels", family.needs_channels), ("rate_hz", family.needs_rate)) if needed)
