"""A walk through every screen of the page, on simulated EEG and in any language."""

from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

import pytest
from playwright.sync_api import expect

from ictalog.appliance.checks.family import findings
from ictalog.cli.monitoring.demo_history import add_history
from ictalog.diary import Diary, Purpose
from ictalog.folders import SETTINGS_VARIABLE
from ictalog.language import phrase
from ictalog.monitor.status import Notice, TimeQuestion
from ictalog.settings import AlarmSettings, NotifySettings, Settings, save_settings
from support.diaries import add_clip, add_entry
from support.home import FakeClock, Home
from support.page import Altered, Bedside, Served, add_bursts_with_eeg
from support.system_bus import SystemRig

PANELS = (
    *("check", "signal", "diary", "review", "add", "medicines", "medicine/1", "add-medicine", "add-dose", "report"),
    *("more", "language", "plan", "settings", "headset", "speaker", "messages", "phones", "backup", "tuning", "wifi"),
    *("doctor", *(f"setup/{step}" for step in range(1, 9))),
)
_NOTICES = (
    Notice("speaker", phrase("No speaker was found. Plug one into the Pi, and look again."), urgent=True),
    Notice("link", phrase("A locked phone may not ring.")),
    Notice("model", phrase("The detector is tuned to the wearer.")),
)


def _fill(data_dir, now):
    """The addresses of the screens that show EEG."""
    add_history(data_dir, now)
    onset = now - timedelta(days=2, hours=5)
    with Diary(data_dir) as diary:
        entry_id = add_entry(diary, onset, 12, signal_lost=1)
        add_clip(diary, entry_id, onset, seizure_s=12)
        loss = add_clip(diary, None, onset - timedelta(hours=1), purpose=Purpose.SIGNAL_LOST)
        burst = add_bursts_with_eeg(diary, onset - timedelta(hours=2), count=4)
        diary.medicines.note_dose("missed", "Simulated medicine", onset)
    return f"diary/{onset:%Y-%m-%d}", f"event/{entry_id}", f"loss/{loss.id}", f"burst/{burst.id}"


@contextmanager
def furnished(folder, doctor=findings):
    """A watching monitor with a diary, served as on a Pi. It gives `walk(page)`, which yields each screen's name."""
    now = datetime.now(UTC)
    with pytest.MonkeyPatch.context() as patch, SystemRig(patch, networks={"Home": "password"}):
        patch.setenv(SETTINGS_VARIABLE, str(folder / "settings.toml"))
        save_settings(Settings(notify=NotifySettings(urls=("json://127.0.0.1:1/unused",))))
        with_eeg = _fill(folder / "data", now)
        home = Home(folder / "data", clock=FakeClock(now))
        home.rest(40)
        monitor = Altered(home.monitor)
        served = Served(home.data_dir, monitor, home.clock, is_service=True, doctor=doctor)
        with home.monitor, closing(Bedside(home)) as bedside, closing(served):
            yield partial(_walk, served, monitor, bedside, with_eeg)


def _open(page, address):
    page.evaluate("(address) => new Promise((done) => { onhashchange = done; location.hash = address })", address)
    expect(page.locator("#panel:not([hidden]) [aria-busy]")).to_have_count(0)
    if address.startswith(("event", "loss", "burst")):
        expect(page.locator("#event-drawings")).to_be_visible()
    if address == "signal":
        expect(page.locator("#signal")).not_to_have_class("stale")
    if address.startswith("diary"):
        expect(page.locator("#list-watched")).not_to_be_empty()
    assert page.locator("#panel:not([hidden]) .problem:not(:empty)").all_inner_texts() == []


def _walk(served, monitor, bedside, with_eeg, page):
    page.goto(served.link.partition("/pair")[0])
    yield "unpaired"
    page.goto(served.link)
    expect(page.locator("#now [data-contact=good]")).to_have_count(8)
    yield "now-sound-off"
    page.click("#arm")
    expect(page.locator("#arm")).to_be_hidden()
    yield "now"
    for address in (*PANELS, *with_eeg):
        _open(page, address)
        yield address.replace("/", "-") if address in PANELS else f"{address.partition('/')[0]}-one"
    _open(page, "now")
    page.click("#pause")
    yield "question"
    page.keyboard.press("Escape")
    yield from _visit(monitor, bedside, page)
    yield from _troubles(monitor, bedside, page)
    page.goto(served.link.partition("/pair")[0] + "/guide")
    yield "guide"


def _visit(monitor, bedside, page):
    _open(page, "new-visit")
    page.fill("[name=name]", "Amina Yusuf")
    page.fill("[name=age]", "34")
    page.fill("[name=history]", "Three falls this year, with jerking. No medicines.")
    yield "new-visit"
    page.click("#panel form .primary")
    expect(page.locator(".visit-guide .primary")).to_be_visible()
    yield "visit-contact"
    page.click(".visit-guide .card button")
    page.click("#question-choices button")
    expect(page.locator(".visit-guide .timer")).to_be_visible()
    yield "visit-eyes-closed"
    _open(page, "now")
    expect(page.locator("#open-visit")).to_be_visible()
    yield "now-visit"
    _open(page, "visits")
    expect(page.locator("#visit")).to_be_visible()
    yield "visits"
    page.click("#panel .entry")
    page.click(".visit-guide .card button")
    expect(page.locator("progress")).to_have_attribute("max", "60")
    with bedside.skipping() as home:
        home.rest(62)
    expect(page.locator(".visit-guide .timer.good")).to_be_visible()
    yield "visit-eyes-open"
    page.click(".visit-guide .card button")
    page.click("#question-choices button")
    expect(page.locator("a[href$='eeg.edf']")).to_be_visible()
    yield "visit-ended"
    monitor.apply_settings(Settings(alarm=AlarmSettings(visits_only=True)))
    monitor.resume()
    _open(page, "now")
    expect(page.locator("#start-visit")).to_be_visible()
    yield "now-visits-only"
    monitor.apply_settings(Settings())
    with bedside.skipping() as home:
        monitor.resume()
        home.rest(40)


def _troubles(monitor, bedside, page):
    home = bedside.home

    def with_one_flat():
        uv = home.background(1)
        uv[2] = 0
        home.play(uv)

    bedside.each_second = with_one_flat
    monitor.changes = {"cannot_ring": True, "notices": _NOTICES}
    expect(page.locator("#now [data-contact=poor]")).to_have_count(1)
    yield "now-troubled"
    monitor.changes = {"time_question": TimeQuestion(offered=home.clock.now(), text="")}
    expect(page.locator("#time-question")).to_be_visible()
    yield "now-time"
    monitor.changes = {}
    with bedside.skipping():
        bedside.each_second = lambda: home.flat(1)
        home.flat(25)
    expect(page.locator("body")).to_have_attribute("data-state", "fault")
    yield "now-fault"
    with bedside.skipping():
        home.rest(60)
        seizure = list(home.reach_alarm().T[:6000].reshape(60, 100, -1))
        bedside.each_second = lambda: home.play(seizure.pop(0).T) if seizure else home.silence(1)
    expect(page.locator("body")).to_have_attribute("data-state", "alarm")
    yield "now-alarm"
    page.click("#acknowledge")
    expect(page.locator("#acknowledge")).to_be_hidden()
    yield "now-timing"
