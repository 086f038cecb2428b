"""From the printed sheet to a test alarm and then a seizure, on an emulated Muse behind real bleak."""

import pytest
from playwright.sync_api import expect

from ictalog import simulation
from ictalog.language import translate
from ictalog.settings import load_settings
from ictalog.web.access.invitation import pairing_link
from ictalog.web.access.pairing import Pairing, new_sheet_key
from ictalog_bridge.emulators.muse import MuseEmulator
from ictalog_bridge.protocols.muse import LABELS
from support.bluez import BluezRig
from support.browser import hears, phone_in, shows, tap
from support.page import serving

RATE_HZ = 256
PLAN = "Call Ana: 555 0100"


class Wearer(MuseEmulator):
    def __init__(self):
        super().__init__(simulation.background(LABELS, RATE_HZ, 120))

    def seize(self):
        self._tape = MuseEmulator(simulation.recording_with_seizure(LABELS, RATE_HZ, 600, 1, 120))._tape


def set_up(page, words):
    def step(title, then):
        shows(page, words(title))
        tap(page, words(then))

    step("Language", "Next")
    step("Date and time", "Next")
    step("What is this Pi for?", "Next")
    step("Headset", "Look for headsets")
    tap(page, words("Use this headset"))
    expect(page.locator("#panel [data-contact=good]")).to_have_count(len(LABELS))
    step("Electrodes", "Next")
    step("Speaker", "Next")
    step("Test alarm", "Turn the sound on")
    tap(page, words("Test now"))
    hears(page, "alarm")
    tap(page, words("I’m here"))
    hears(page, "nothing")
    tap(page, words("I heard it"))
    page.get_by_role("textbox", name=words("Our emergency plan")).fill(PLAN)
    tap(page, words("Done"))


@pytest.mark.parametrize(("language", "direction"), [("en", "ltr"), ("ar", "rtl")])
def test_from_the_sheet_to_a_seizure(browser, tmp_path, monkeypatch, language, direction):
    def words(english):
        return translate(english, language)

    key, key_hash = new_sheet_key()
    Pairing(tmp_path).set_sheet(key_hash)
    wearer = Wearer()
    with (
        BluezRig(monkeypatch, wearer, speed=3),
        serving("monitor", "--wait-for-setup", "--data", tmp_path) as (_, link),
        phone_in(browser, timezone_id="Africa/Cairo") as page,
    ):
        page.goto(pairing_link(link.partition("/pair")[0], key))
        if language == "ar":
            tap(page, "العربية")
        expect(page.locator(f"html[lang={language}]")).to_have_attribute("dir", direction)
        set_up(page, words)
        expect(page.locator("#now [data-contact=good]")).to_have_count(len(LABELS))
        expect(page.locator("#paused")).to_be_hidden()
        saved = load_settings()
        assert (saved.family.language, saved.family.time_zone) == (language, "Africa/Cairo")
        assert saved.headset.source.startswith("muse:")

        wearer.seize()
        shows(page, words("Seizure alarm"))
        hears(page, "alarm")
        expect(page.get_by_text(PLAN)).to_be_in_viewport()
        tap(page, words("I’m here"))
        hears(page, "nothing")
        expect(page.get_by_role("button", name=words("It has stopped"))).to_be_visible()
        page.locator("nav a[href='#diary']").tap()
        expect(page.locator("#entries a[href^='#event']")).to_have_count(1)
