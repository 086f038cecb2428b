"""From a new Pi to a visit's report, on an emulated Muse behind real bleak."""

from playwright.sync_api import expect

import ictalog
from ictalog import simulation
from ictalog_bridge.emulators.muse import MuseEmulator
from ictalog_bridge.protocols.muse import LABELS
from support.bluez import BluezRig
from support.browser import chromium, phone_in, shows, tap
from support.page import serving

NAME = "Amina <b>أمينة</b>"


def set_up_for_a_clinic(page):
    def step(title, then):
        shows(page, title)
        tap(page, then)

    step("Language", "Next")
    step("Date and time", "Next")
    page.get_by_label("Clinic visits only").check()
    tap(page, "Next")
    step("Headset", "Look for headsets")
    tap(page, "Use this headset")
    step("Electrodes", "Next")
    step("Speaker", "Next")
    step("Test alarm", "Test now")
    tap(page, "I’m here")
    tap(page, "I heard it")
    shows(page, "Nobody is being watched")


def test_from_start_to_report(tmp_path, monkeypatch):
    with (
        BluezRig(monkeypatch, MuseEmulator(simulation.background(LABELS, 256, 120)), speed=15),
        serving("monitor", "--wait-for-setup", "--data", tmp_path) as (_, link),
        chromium() as browser,
        phone_in(browser) as page,
    ):
        page.goto(link)
        set_up_for_a_clinic(page)
        tap(page, "New visit")
        page.get_by_label("Name or code").fill(NAME)
        page.get_by_label("Age in years").fill("34")
        page.get_by_label("History").fill("Two falls")
        tap(page, "Start the visit")
        expect(page.locator("#panel [data-contact=good]")).to_have_count(len(LABELS))
        tap(page, "Next: eyes closed")
        tap(page, "Their eyes are closed")

        other = page.context.new_page()
        other.goto(link)
        shows(other, "Clinic visit")
        other.close()

        for step, then in (("Eyes closed", "Next: eyes open"), ("Eyes open", "Finish the visit")):
            expect(page.locator(".visit-guide h2").first).to_have_text(step)
            expect(page.get_by_role("timer")).to_have_text("That is enough clean EEG")
            tap(page, then)
        with page.context.expect_page() as opened:
            tap(page, "Open the report")
        for text in (NAME, "Two falls", "Was the recording good enough? Yes."):
            expect(opened.value.locator("body")).to_contain_text(text)
        with page.expect_download() as saved:
            tap(page, "Save the EEG file")
        saved.value.save_as(tmp_path / "saved.edf")
        assert ictalog.read(tmp_path / "saved.edf").duration_s >= 180

        page.locator("nav a[href='#visits']").tap()
        page.get_by_text(NAME).tap()
        tap(page, "Delete this visit")
        tap(page, "Delete it")
        shows(page, "Clinic visits")
        assert list((tmp_path / "visits").iterdir()) == []
