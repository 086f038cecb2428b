"""Every screen at 360 by 640: accessible, whole at twice the text size, and with what matters on top."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ictalog.language import phrase
from ictalog.system.check_results import Finding
from support.browser import fits_the_width, set_text_size
from support.screens import furnished

FINDINGS = [
    Finding("disk", phrase("Diary"), "ok", phrase("Ready"), None),
    Finding("sound", phrase("Speaker"), "failed", phrase("Not working"), phrase("Look again")),
]
# What a screen must show above the tabs, without scrolling.
ON_TOP = {
    "now-sound-off": ("#state", "#now-contact", "#mark", "#arm"),
    "now-troubled": ("#state", "#now-contact", "#mark", "#notices"),
    "now-time": ("#state", "#now-contact", "#mark"),
    "now-visit": ("#state", "#open-visit"),
    "now-visits-only": ("#state", "#start-visit"),
    "visits": ("#visit",),
    "visit-contact": (".visit-guide .primary", ".visit-guide .contact"),
    "visit-eyes-closed": (".timer", ".visit-guide .card button", ".visit-guide .contact"),
    "visit-ended": ("a[href$='eeg.edf']",),
    "now-fault": ("#state", "#acknowledge", "#now-contact"),
    "now-alarm": ("#state", "#acknowledge", "#first-aid"),
    "now-timing": ("#state", "#over", "#first-aid"),
}
CUT_OFF = """() => [...document.querySelectorAll("button, .button, h1, h2, p, label, nav a")]
  .filter((part) => part.clientWidth > 1 && part.scrollWidth > part.clientWidth + 1)
  .map((part) => part.textContent)"""


def problems_on(page, name):
    for violation in Axe().run(page).response["violations"]:
        yield violation["id"], [node["target"] for node in violation["nodes"]]
    for selector in ON_TOP.get(name, ()):
        expect(page.locator(selector)).to_be_visible()
        box = page.locator(selector).bounding_box()
        if box["y"] + box["height"] > page.locator("nav").bounding_box()["y"]:
            yield "needs scrolling", selector
    if page.evaluate("document.getAnimations().length"):
        yield "moves", None
    set_text_size(page, 200)
    if (cut_off := page.evaluate(CUT_OFF)) or not fits_the_width(page):
        yield "too wide at twice the size", cut_off
    set_text_size(page, 100)


def test_every_screen(page, tmp_path):
    with furnished(tmp_path, doctor=lambda: FINDINGS) as walk:
        problems = {name: list(problems_on(page, name)) for name in walk(page)}
    assert set(ON_TOP) < set(problems)
    assert {name: found for name, found in problems.items() if found} == {}
