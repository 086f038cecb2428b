from contextlib import closing

import pytest

from ictalog.monitor.outputs import gpio
from ictalog.monitor.status import State, Status
from ictalog.settings import GpioSettings
from support.headsets import wait_for
from support.outputs import complaints


def test_buzzer_lamp_and_button(home, pins, monkeypatch):
    monkeypatch.setattr(gpio, "HOLD_S", 0.5)
    home.monitor.add_output(gpio.Gpio(GpioSettings(buzzer_pin=17, lamp_pin=27, button_pin=22), home.monitor))
    buzzer, lamp, button = map(pins.pin, (17, 27, 22))
    button.drive_low()
    button.drive_high()
    assert [entry.kind for entry in home.entries()] == ["marked"]

    home.reach_alarm()
    wait_for(lambda: lamp.state and any(state.state for state in buzzer.states))
    for _ in range(2):
        button.drive_low()
        button.drive_high()
    assert (home.status.state, home.status.sound) == ("alarm", "none")
    wait_for(lambda: not buzzer.state)
    home.recover()
    wait_for(lambda: not lamp.state)

    home.flat(30)
    button.drive_low()
    assert home.status.sound == "none"
    wait_for(lambda: home.status.state == "standby")
    button.drive_high()
    assert sorted(entry.kind for entry in home.entries()) == ["detected", "marked"]


def test_a_pin_that_cannot_be_had_is_reported(pins):
    settings = GpioSettings(buzzer_pin=17)
    with closing(gpio.Gpio(settings, None)), closing(gpio.Gpio(settings, None)) as second:
        assert "Pin 17 does not work (buzzer" in complaints(second)


class Recorder:
    """Controls that only note what was asked of them."""

    def __init__(self, status):
        self.status, self.asked = lambda: status, []

    def __getattr__(self, action):
        return lambda: self.asked.append(action)


@pytest.mark.parametrize(
    ("facts", "asked"),
    [({"fault": "No EEG."}, "standby"), ({}, "over"), ({"seizure_s": 40, "fault": "Loose."}, "mark")],
)
def test_the_held_button_ends_a_timer_only_when_no_pattern_shows(pins, monkeypatch, facts, asked):
    monkeypatch.setattr(gpio, "HOLD_S", 0.01)
    controls = Recorder(Status(state=State.ALARM, reason="", timer_s=40, **facts))
    with closing(gpio.Gpio(GpioSettings(button_pin=22), controls)):
        pins.pin(22).drive_low()
        wait_for(lambda: controls.asked)
        pins.pin(22).drive_high()
    assert controls.asked == [asked]
