"""Every setting, once: its default, what it may hold and what it is for."""

# `_setting` returns a dataclass field, which ruff cannot see.
# ruff: noqa: RUF009

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import time, tzinfo
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from ictalog.folders import default_data_dir
from ictalog.language import ENGLISH, LANGUAGES
from ictalog.settings import kinds

VERSION = 1
PAGE_PORT = 8765


def _setting(
    default: object, read: Callable[[object], object], about: str, example: object = None, secret: bool = False
) -> Any:
    """`example` is shown in the file where the default is nothing. A `secret` value is kept out of messages."""
    return field(default=default, metadata={"read": read, "about": about, "example": example, "secret": secret})


# Pins 0 and 1 belong to the memory chip of add-on boards.
_PIN = kinds.Number(2, 27, whole=True)


@dataclass(frozen=True, kw_only=True)
class HeadsetSettings:
    source: str | None = _setting(None, kinds.name, "The headset, as `ictalog scan` names it.", "cyton:/dev/ttyUSB0")
    channels: tuple[str, ...] | None = _setting(
        None, kinds.list_of(kinds.name), "The electrodes, in the order that the headset sends them.", ["C3", "C4"]
    )
    rate_hz: float | None = _setting(None, kinds.Number(100, 2048), "The sample rate, if the board does not say.", 250)
    unit: str | None = _setting(None, kinds.one_of("nV", "uV", "mV", "V"), "The samples' unit, if not told.", "uV")
    wiring: str = _setting(
        "standard",
        kinds.one_of("standard", "reversed"),
        "reversed, if the electrodes and the reference are wired the other way round from the maker's guide.",
    )
    adapter: str | None = _setting(
        None, kinds.bluetooth_adapter, "The Bluetooth adapter. Without it, a USB one is preferred.", "hci1"
    )


@dataclass(frozen=True, kw_only=True)
class DetectionSettings:
    model: str = _setting("default", kinds.name, "A name from `ictalog models`, or the full path of a model's folder.")
    sensitivity: str = _setting(
        "normal",
        kinds.one_of("low", "normal", "high"),
        "low, normal or high. Higher catches more seizures and raises more false alarms.",
    )


@dataclass(frozen=True, kw_only=True)
class AlarmSettings:
    emergency_instructions: str = _setting(
        "", kinds.text, "Your own emergency plan, shown when an alarm escalates.", "What the doctor told you to do."
    )
    long_seizure_s: float = _setting(300, kinds.Number(10, 1800), "A seizure that lasts this long escalates.")
    unanswered_s: float = _setting(300, kinds.Number(10, 1800), "An alarm left unanswered this long escalates.")
    cluster_count: int = _setting(
        3, kinds.Number(2, 100, whole=True), "This many seizures close together are a cluster."
    )
    cluster_window_h: float = _setting(24, kinds.Number(0.1, 168), "How close together, in hours.")
    bedtime: time | None = _setting(None, kinds.time_of_day, "Remind at this local time, if still on standby.", "21:30")
    on_bursts: bool = _setting(False, kinds.switch, "Whether a brief spike-wave burst sounds the alarm too.")
    visits_only: bool = _setting(False, kinds.switch, "Whether this Pi is only for clinic visits, and has no wearer.")


@dataclass(frozen=True, kw_only=True)
class SoundSettings:
    enabled: bool = _setting(True, kinds.switch, "Whether a speaker is used.")
    device: str | None = _setting(None, kinds.name, "The speaker, as `aplay -L` names it.", "plughw:CARD=Headphones")
    alarm_file: Path | None = _setting(None, kinds.path, "Your own WAV file for a seizure alarm.", "~/alarm.wav")
    fault_file: Path | None = _setting(None, kinds.path, "Your own WAV file for a fault.", "~/fault.wav")


@dataclass(frozen=True, kw_only=True)
class GpioSettings:
    buzzer_pin: int | None = _setting(None, _PIN, "The GPIO (BCM) number of an active buzzer.", 17)
    lamp_pin: int | None = _setting(None, _PIN, "The GPIO number of a lamp.", 27)
    button_pin: int | None = _setting(None, _PIN, "The GPIO number of a button wired to ground.", 22)


@dataclass(frozen=True, kw_only=True)
class PageSettings:
    listen: str = _setting(
        f"127.0.0.1:{PAGE_PORT}",
        kinds.address,
        f'Where the page listens. "0.0.0.0:{PAGE_PORT}" opens it to the home network; "off" turns it off.',
    )


@dataclass(frozen=True, kw_only=True)
class NotifySettings:
    urls: tuple[str, ...] = _setting(
        (), kinds.list_of(kinds.service_url), "Apprise addresses to message.", ["ntfy://HOST/TOPIC"], secret=True
    )
    heartbeat_url: str | None = _setting(
        None, kinds.web_url, "Fetched regularly, so that its silence can be noticed.", "http://HOST/PATH", secret=True
    )
    heartbeat_interval_s: float = _setting(60, kinds.Number(1, 3600), "Seconds between heartbeats.")


@dataclass(frozen=True, kw_only=True)
class StorageSettings:
    data_dir: Path | None = _setting(None, kinds.path, "The folder of the diary.", "~/.local/share/ictalog")
    clip_cap_mb: float = _setting(2000, kinds.Number(1, 1e7), "Old EEG is pruned beyond this many megabytes.")
    continuous_recording: bool = _setting(False, kinds.switch, "Whether all EEG is kept, and not only events.")


@dataclass(frozen=True, kw_only=True)
class FamilySettings:
    language: str = _setting(
        ENGLISH, kinds.one_of(*LANGUAGES), f"The language of messages: {', '.join(LANGUAGES)}. Each phone has its own."
    )
    time_zone: str | None = _setting(
        None, kinds.time_zone, "The zone of bedtime and of messages, if not the computer's.", "Africa/Nairobi"
    )
    wearer: str | None = _setting(None, kinds.name, "The wearer's name, for the doctor's report.", "Sam")

    @property
    def zone(self) -> tzinfo | None:
        """None means the computer's own, as it does to `datetime.astimezone`."""
        return ZoneInfo(self.time_zone) if self.time_zone else None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is one [section] of the file."""

    headset: HeadsetSettings = field(default_factory=HeadsetSettings)
    detection: DetectionSettings = field(default_factory=DetectionSettings)
    alarm: AlarmSettings = field(default_factory=AlarmSettings)
    sound: SoundSettings = field(default_factory=SoundSettings)
    gpio: GpioSettings = field(default_factory=GpioSettings)
    page: PageSettings = field(default_factory=PageSettings)
    notify: NotifySettings = field(default_factory=NotifySettings)
    storage: StorageSettings = field(default_factory=StorageSettings)
    family: FamilySettings = field(default_factory=FamilySettings)

    @property
    def data_dir(self) -> Path:
        return self.storage.data_dir or default_data_dir()
