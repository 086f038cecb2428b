"""The saved settings: one TOML file, described in docs/reference/settings.md."""

from ictalog.settings.file import chosen_data_dir, load_settings, save_settings
from ictalog.settings.from_phone import change_settings, settings_for_phone
from ictalog.settings.last_good import load_for_watching
from ictalog.settings.schema import (
    AlarmSettings,
    DetectionSettings,
    FamilySettings,
    GpioSettings,
    HeadsetSettings,
    NotifySettings,
    PageSettings,
    Settings,
    SoundSettings,
    StorageSettings,
)

__all__ = [
    "AlarmSettings",
    "DetectionSettings",
    "FamilySettings",
    "GpioSettings",
    "HeadsetSettings",
    "NotifySettings",
    "PageSettings",
    "Settings",
    "SoundSettings",
    "StorageSettings",
    "change_settings",
    "chosen_data_dir",
    "load_for_watching",
    "load_settings",
    "save_settings",
    "settings_for_phone",
]
