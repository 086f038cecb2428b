"""Checks of the ways to reach the carer. None makes a noise or sends a message."""

import warnings
from importlib.util import find_spec

from ictalog.appliance.checks import advice
from ictalog.appliance.checks.result import Result, failed, ok, skipped, warning
from ictalog.appliance.machine import Machine
from ictalog.errors import missing_extra
from ictalog.gpio_chip import header_pins
from ictalog.monitor.outputs import tones
from ictalog.monitor.outputs.speaker import players
from ictalog.monitor.remote import NoMonitorError, ask
from ictalog.monitor.status import Sound
from ictalog.settings import GpioSettings, Settings
from ictalog.system.speakers import is_muted


def sound(machine: Machine, settings: Settings) -> Result:
    speaker = settings.sound
    if not speaker.enabled:
        if settings.gpio.buzzer_pin is None:
            return warning(
                "It is off, and there is no buzzer: the Pi itself can wake nobody.",
                "Run: ictalog setup",
                advice.NO_SPEAKER,
            )
        return skipped("The speaker is turned off in the settings.")
    if not (commands := players(speaker)):
        return failed("No sound player is installed.", "Run: sudo apt install alsa-utils", advice.BADLY_INSTALLED)
    silence = tones.built_in(Sound.NONE).wav
    working = next((command for command in commands if machine.ask(*command, given=silence) is not None), None)
    if not working or (speaker.device and f"--device={speaker.device}" not in working):
        return failed(
            f"The speaker ({speaker.device or 'the default one'}) cannot be opened.",
            f"Plug it in, and choose it in `ictalog setup`. {machine.user} must be in the group audio.",
            advice.NO_SPEAKER,
        )
    if is_muted(speaker.device, machine.ask):
        return failed(
            "The speaker is muted, or its volume is 0.", "Raise it with `alsamixer` (M unmutes).", advice.MUTED
        )
    for path in filter(None, (speaker.alarm_file, speaker.fault_file)):
        try:
            tones.from_file(path)
        except (OSError, ValueError) as error:
            return warning(f"{path} cannot be played: {error}", "Save it as a plain WAV file, or remove the setting.")
    return ok(f"{working[0]} can open the speaker. Only your ears can tell the rest: ictalog alarm test")


def gpio(machine: Machine, settings: Settings) -> Result:
    if settings.gpio == GpioSettings():
        return skipped("No buzzer, lamp or button is set.")
    if not find_spec("gpiozero"):
        remedy = str(missing_extra("pi", "A buzzer, lamp or button"))
        return failed("The pins cannot be used.", remedy, advice.BADLY_INSTALLED)
    if not (chips := list(machine.path("/dev").glob("gpiochip*"))):
        remedy = "Use a Raspberry Pi, or remove the pins from the settings."
        return failed("This computer has no pins.", remedy, advice.BAD_PINS)
    if not any(map(machine.may_write, chips)):
        remedy = f"Run `sudo usermod -aG gpio {machine.user}`, then log out and in again."
        return failed(f"{machine.user} may not use the pins.", remedy, advice.BADLY_INSTALLED)
    try:
        notices = ask(settings.data_dir, "status")["notices"]
    except NoMonitorError:
        return _open_pins(settings.gpio)
    if broken := [notice["text"] for notice in notices if notice["topic"] in ("gpio", "button")]:
        return failed("The running monitor cannot use the pins.", " ".join(broken), advice.BAD_PINS)
    return ok("The running monitor holds the pins, and reports no fault in them.")


def _open_pins(pins: GpioSettings) -> Result:
    """Outputs are opened low, so nothing sounds or lights."""
    import gpiozero

    parts = (
        ("buzzer", gpiozero.DigitalOutputDevice, pins.buzzer_pin),
        ("lamp", gpiozero.DigitalOutputDevice, pins.lamp_pin),
        ("button", gpiozero.Button, pins.button_pin),
    )
    for part, device, pin in parts:
        try:
            with warnings.catch_warnings(action="ignore"):
                if pin is not None:
                    device(pin, pin_factory=header_pins()).close()
        except ImportError:
            remedy = "Run `sudo apt install python3-lgpio`, and make ictalog's environment with --system-site-packages."
            return failed("No library can reach the pins.", remedy, advice.BADLY_INSTALLED)
        except Exception as error:  # Each library of pins has errors of its own.
            remedy = "Check the pin's number, and that no other program or overlay in config.txt uses it."
            return failed(f"The {part}'s pin, {pin}, cannot be opened: {error}", remedy, advice.BAD_PINS)
    return ok("The pins were opened. Only a test can tell whether they are wired: ictalog alarm test")


def messages(machine: Machine, settings: Settings) -> Result:
    if not settings.notify.urls:
        return skipped("No address is set.")
    if not find_spec("apprise"):
        return failed("They cannot be sent.", str(missing_extra("notify", "Sending messages")), advice.BADLY_INSTALLED)
    import apprise

    for number, url in enumerate(settings.notify.urls, 1):
        if not apprise.Apprise().add(url):
            return failed(
                f"Address {number} is not understood.",
                "Compare it with Apprise's own list of addresses.",
                advice.BAD_ADDRESS,
            )
    return ok("The addresses are understood. To send a real one: ictalog alarm test")
