"""What the first screen says and offers in a seizure, and when something is in doubt."""

import re
from contextlib import closing
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from ictalog.clock import Trust
from support.browser import hears, phone_in, shows, tap
from support.home import FakeClock, Home
from support.page import Bedside, Served

# Listens to what the audio stream plays, and to nothing else.
STREAM_EAR = """
const play = HTMLMediaElement.prototype.play;
HTMLMediaElement.prototype.play = function () {
  if (!window.streamLevel) {
    const context = new AudioContext(), ear = context.createAnalyser(), samples = new Float32Array(ear.fftSize);
    context.createMediaElementSource(this).connect(ear).connect(context.destination);
    window.streamLevel = () => (ear.getFloatTimeDomainData(samples), Math.max(...samples));
  }
  return play.call(this);
};
"""


class UnpluggedSpeaker:
    def show(self, status):
        pass

    def notices(self):
        return []

    def can_ring(self):
        return False

    def close(self):
        pass


def test_with_no_plan_saved_an_alarm_shows_first_aid_without_a_tap(page, home):
    home.seize()
    with closing(Served(home.data_dir, home.monitor, home.clock)) as served, closing(Bedside(home)):
        page.goto(served.link)
        shows(page, "Seizure alarm")
        for step in ("cushion their head", "anything in their mouth", "onto their side", "emergency services"):
            expect(page.get_by_text(step)).to_be_in_viewport()


def test_the_timer_runs_on_without_a_signal_until_the_carer_says_that_it_has_stopped(bedside, page):
    with bedside.skipping() as home:
        home.seize()
        bedside.each_second = lambda: home.flat(1)
    tap(page, "I’m here")
    expect(page.locator("#over")).to_be_visible()
    with bedside.skipping():
        home.flat(100)
    expect(page.locator("#state-since")).to_have_text(re.compile(r"For 2 min.* so far"))
    if home.status.unanswered:  # The loss of the signal may have sounded too.
        tap(page, "I’m here")
    tap(page, "It has stopped")
    assert home.status.timer_s is not None
    tap(page, "Yes, it has stopped")
    expect(page.locator("#emergency")).to_be_hidden()
    assert home.status.timer_s is None


def test_the_page_is_not_green_when_nothing_can_ring(page, tmp_path):
    home = Home(tmp_path, clock=FakeClock(datetime.now(UTC)), outputs=[UnpluggedSpeaker()])
    home.rest(12)
    with home.monitor, closing(Served(tmp_path, home.monitor, home.clock)) as served, closing(Bedside(home)):
        page.goto(served.link)
        shows(page, "Watching, but it cannot ring")
        colour = page.evaluate("getComputedStyle(document.getElementById('state')).backgroundColor")
        red, green, _ = map(int, re.findall(r"\d+", colour))
        assert (home.status.state, red > green) == ("ok", True)


def test_a_phones_date_that_is_hard_to_believe_is_asked_about_before_it_is_taken(page, tmp_path):
    next_year = datetime.now(UTC) + timedelta(days=365)
    trusted = Home(tmp_path, clock=FakeClock(next_year))
    with trusted.monitor:
        trusted.rest(3)
    home = Home(tmp_path, clock=FakeClock(next_year, Trust.DOUBTFUL, boot="second"))
    with home.monitor, closing(Served(tmp_path, home.monitor, home.clock)) as served, closing(Bedside(home)):
        page.goto(served.link)
        expect(page.locator("#time-question")).to_contain_text(str(datetime.now(UTC).year))
        assert home.status.clock_doubtful
        tap(page, "Yes")
        expect(page.locator("#time-question")).to_be_hidden()
        assert abs(home.status.now - datetime.now(UTC)) < timedelta(minutes=5)


def test_the_contact_display_names_the_electrode_and_its_remedy(bedside, page):
    def with_c3_off():
        uv = bedside.home.background(1)
        uv[2] = 0
        bedside.home.play(uv)

    bedside.each_second = with_c3_off
    expect(page.locator("#now .remedies")).to_have_text(re.compile("^C3 is flat. Check that it touches the skin"))
    expect(page.locator("#now [data-contact=poor]")).to_have_attribute("data-channel", "2")


def test_a_delayed_test_rings_through_the_audio_stream_with_the_pages_own_link_cut(bedside, page):
    page.evaluate(f"() => {{ {STREAM_EAR} }}")
    tap(page, "Bedtime check")
    tap(page, "Play the night audio")
    expect(page.get_by_text("The night audio is playing")).to_be_visible()
    tap(page, "Test in 30 seconds")
    expect(page.get_by_text("Lock the phone now")).to_be_visible()
    assert (page.evaluate("streamLevel()") < 0.001, bedside.home.status.sound) == (True, "none")
    page.route("**/api/live*", lambda route: route.abort())
    with bedside.skipping() as home:
        home.rest(30)
    page.wait_for_function("() => streamLevel() > 0.5")
    page.unroute("**/api/live*")
    shows(page, "Test alarm")
    tap(page, "I’m here")
    hears(page, "nothing")


def test_a_time_typed_into_the_hour_that_summer_time_skips_gets_a_note(browser, diary_page):
    with phone_in(browser, timezone_id="Europe/Madrid") as page:
        page.goto(diary_page.link)
        tap(page, "Diary")
        tap(page, "Add an event")
        page.get_by_label("When it started").fill("2026-03-29T02:30")
        page.get_by_role("button", name="Save", exact=True).tap()
        expect(page.get_by_role("dialog")).to_contain_text("03:30")
