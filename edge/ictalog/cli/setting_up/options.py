"""The settings that were asked for on the command line."""

import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress

import click

SettingChanges = dict[str, dict[str, object]]


def requested_changes(flags: Mapping[str, object], assignments: Iterable[str]) -> SettingChanges:
    """Shaped like the settings file. `flags` are keyed by SECTION.NAME, and are None where not given."""
    changes: SettingChanges = {}
    given = [(name, value) for name, value in flags.items() if value is not None]
    for name, value in (*given, *map(_assignment, assignments)):
        section, _, key = name.partition(".")
        changes.setdefault(section, {})[key] = value
    return changes


def _assignment(text: str) -> tuple[str, object]:
    """A value is TOML where it can be, and otherwise plain text. An empty one restores the default."""
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or "." not in name:
        raise click.BadParameter("Write it as SECTION.NAME=VALUE, such as gpio.buzzer_pin=17.", param_hint="--set")
    if "#" not in value or value[0] in "[\"'":
        with suppress(ValueError):
            return name, tomllib.loads(f"value = {value}")["value"]
    return name, value or None
