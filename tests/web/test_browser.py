"""The page in Chromium, at the size of a phone."""

import re
from contextlib import closing
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from ictalog import simulation
from ictalog.clock import Trust
from ictalog.monitor.status import Notice
from support.browser import TUNES, hears, shows, tap
from support.diaries import LABELS, add_entry, add_span
from support.eeg import write_edf
from support.home import FakeClock, Home
from support.household import mock_hardware
from support.page import Bedside, Served, serving


def test_pairing_alarm_acknowledge_review_and_report(page, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", mock_hardware(tmp_path)["PATH"])
    uv = simulation.recording_with_seizure(LABELS, 128, 3000, 20, 25)
    replay = f"replay:{write_edf(tmp_path / 'night.edf', uv, LABELS, 128)}"
    with serving("monitor", replay, "--speed", 10, "--data", tmp_path / "data") as (_, link):
        assert page.goto(link.partition("/pair")[0]).status == 401
        shows(page, "Pair this phone first")
        page.goto(link)
        assert "key" not in page.url
        tap(page, "Sound is off")
        expect(page.locator("#arm")).to_be_hidden()

        expect(page.locator("#state-title")).to_have_text(re.compile("Seizure alarm|Emergency"))
        page.wait_for_function("() => heard() !== ''")
        expect(page.locator("#acknowledge")).to_be_in_viewport(ratio=1)
        tap(page, "I’m here")
        hears(page, "nothing")
        shows(page, "Watching")

        tap(page, "1 event to review")
        page.locator("#review-entries a").tap()
        expect(page.get_by_role("img", name="The whole clip of EEG")).to_be_visible()
        expect(page.locator("#event-findings")).to_contain_text("Spike candidates in this clip")
        page.get_by_label("Seizure", exact=True).check()
        page.get_by_label("Note").fill("<b>Stiff</b>, then jerking")
        page.get_by_role("button", name="Save", exact=True).tap()
        expect(page.get_by_text("Every event has been reviewed.")).to_be_visible()
        tap(page, "Diary")
        expect(page.locator("#entries")).to_contain_text("<b>Stiff</b>, then jerking")

        tap(page, "Report")
        with page.expect_popup() as opening:
            tap(page, "Open the report")
        report = opening.value
        expect(report.locator(".tile").first).to_have_text("1possible seizure recorded")
        expect(report.locator("table").last).to_contain_text("<b>Stiff</b>, then jerking")
        expect(report.locator("article svg")).to_have_count(3)
        expect(report.locator("footer")).to_be_visible()
        # The width of A4 less its margins. Anything wider would make the browser shrink the EEG to fit.
        report.emulate_media(media="print")
        assert report.evaluate("Math.max(...[...document.querySelectorAll('svg')].map((s) => s.clientWidth))") <= 703
        assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", report.pdf(prefer_css_page_size=True))


def test_an_alarm_interrupts_the_diary_escalates_and_can_be_called_false(bedside, page, plan):
    tap(page, "Diary")
    tap(page, "Add an event")
    page.get_by_label("Note").fill("half written")
    with bedside.skipping() as home:
        home.seize()
    shows(page, "Seizure alarm")
    hears(page, "alarm")
    with bedside.skipping() as home:
        home.rest(300)
    shows(page, "Emergency")
    hears(page, "emergency")
    expect(page.locator("#instructions")).to_have_text(plan)
    expect(page.locator("#instructions")).to_be_in_viewport()
    tap(page, "False alarm")
    tap(page, "Yes, it is a false alarm")
    shows(page, "Watching")
    assert [entry.verdict for entry in home.entries()] == ["false_alarm"]
    page.go_back()
    expect(page.get_by_label("Note")).to_have_value("half written")


def test_a_fault_sounds_differently_and_shows_the_contact_and_a_pause_and_standby_quiet_it(bedside, page):
    tap(page, "Live EEG")
    expect(page.locator("#signal [data-contact=good]")).to_have_count(8)
    expect(page.locator("#peculiarity-text")).to_have_text(re.compile("As usual|Stands out"))
    drawn = page.evaluate("traces.toDataURL()")
    page.wait_for_function("(before) => traces.toDataURL() !== before", arg=drawn)
    with bedside.skipping() as home:
        home.flat(25)
        bedside.each_second = lambda: home.flat(1)
    shows(page, "Fault: not watching")
    hears(page, "fault")
    expect(page.locator("#state-reason")).to_contain_text("check on them")
    expect(page.locator("#now [data-contact=poor]")).to_have_count(8)
    for name in ("Pause sound", "Faults only", "15 minutes"):
        tap(page, name)
    expect(page.locator("#paused")).to_contain_text(
        re.compile(r"Faults are silent until \d\d:\d\d.*alarm still sounds")
    )
    hears(page, "nothing")
    tap(page, "End pause")
    hears(page, "fault")
    tap(page, "Finished for today")
    tap(page, "Yes, go on standby")
    shows(page, "Standby")
    hears(page, "nothing")


def test_a_mark_a_test_alarm_and_a_failed_output(bedside, page):
    home = bedside.home
    home.monitor.set_notices("speaker", [Notice("output", "The speaker has failed.", urgent=True)])
    home.monitor.set_notices("other", [Notice("link", "Bring the headset nearer.")])
    expect(page.locator("#notices")).to_have_text("The speaker has failed.")
    expect(page.locator("#folded-count")).to_have_text("1 thing to look at")
    expect(page.get_by_text("Bring the headset nearer.")).to_be_hidden()
    tap(page, "Something happened now")
    expect(page.get_by_role("status")).to_contain_text(re.compile("(Marked|Noted) at"))
    tap(page, "Bedtime check")
    expect(page.locator(".step .row b")).to_have_text(["Ready", "To check", "Ready", "To check"])
    tap(page, "Test now")
    shows(page, "Test alarm")
    hears(page, "alarm")
    expect(page.locator("#emergency")).to_be_hidden()
    tap(page, "I’m here")
    shows(page, "Bedtime check")
    expect(page.locator(".step .row b").last).to_have_text("Ready")
    assert [entry.kind for entry in home.entries()] == ["marked"]


def run_clock(page, seconds):
    for _ in range(seconds):
        page.clock.run_for(1000)


def test_when_updates_stop_the_page_itself_faults_and_sounds_within_15_s(page, home, served):
    page.clock.install()
    with closing(Bedside(home)):
        page.goto(served.link)
        tap(page, "Sound is off")
        shows(page, "Watching")
        expect(page.locator("#arm")).to_be_hidden()
        page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 5)
        served.close()
        run_clock(page, 14)
        assert page.evaluate("[document.body.dataset.state, heard()]") == ["fault", TUNES["fault"]]
        page.clock.resume()
        shows(page, "Fault: no contact")
        expect(page.locator("#now [data-contact=good]")).to_have_count(0)
        tap(page, "I’m here")
        hears(page, "nothing")
        shows(page, "Fault: no contact")
        with closing(Served(home.data_dir, home.monitor, home.clock, port=served.port)):
            shows(page, "Watching")


def test_a_monitor_that_answers_but_is_stuck_is_a_fault_and_in_an_alarm_that_keeps_ringing(page, home, served):
    home.seize()
    page.clock.install()
    page.goto(served.link)
    tap(page, "Sound is off")
    hears(page, "alarm")
    run_clock(page, 14)
    shows(page, "Fault: no contact")
    expect(page.locator("#state-reason")).to_contain_text("during an alarm")
    hears(page, "alarm")


def test_opening_the_page_gives_the_monitor_the_time(page, tmp_path):
    home = Home(tmp_path, clock=FakeClock(datetime(2020, 1, 1, tzinfo=UTC), Trust.DOUBTFUL))
    with home.monitor, closing(Served(tmp_path, home.monitor, home.clock)) as served:
        with page.expect_response(re.compile("set-time")):
            page.goto(served.link)
        assert not home.status.clock_doubtful
        assert abs(home.status.now - datetime.now(UTC)) < timedelta(minutes=5)


def test_the_calendar_and_form_work_with_no_headset(page, diary, diary_page):
    start = datetime(2025, 3, 9, 20, 0, 37, tzinfo=UTC)  # 01:30 the next day, for the phone
    add_entry(diary, start, 42.5, verdict="seizure")
    add_span(diary, start, 7200)
    page.goto(diary_page.link)
    shows(page, "Diary only")
    tap(page, "Diary")
    page.get_by_label("Go to a day").fill("2025-03-10")
    expect(page.get_by_role("button", name="10 March 2025 · 1 event · 1 seizure · Watched for 2 h")).to_be_visible()
    expect(page.get_by_role("button", name="11 March 2025 · 0 events · 0 seizures · Not watched")).to_be_visible()

    page.locator("#entries a").tap()
    page.get_by_label("Rescue medicine").fill("5 mg")
    page.get_by_role("button", name="Save", exact=True).tap()
    shows(page, "Diary")
    assert [(e.start, e.duration_s, e.medicine) for e in diary.entries()] == [(start, 42.5, "5 mg")]

    tap(page, "Add an event")
    page.get_by_label("When it started").fill("2099-03-10T09:00")
    page.get_by_label("Lasted: minutes").fill("2")
    page.get_by_role("button", name="Save", exact=True).tap()
    expect(page.locator("#form-problem")).to_contain_text("Not saved. That time is in the future")
    page.get_by_label("When it started").fill("2025-03-10T09:00")
    page.get_by_role("button", name="Save", exact=True).tap()
    expect(page.locator("#entries a")).to_have_count(2)
    assert (diary.entries()[1].start, diary.entries()[1].duration_s) == (datetime(2025, 3, 10, 3, 30, tzinfo=UTC), 120)

    page.locator("#entries a").first.tap()
    expect(page.locator("#event-saw")).to_have_text("Not watched.")
    tap(page, "Delete this event")
    tap(page, "Delete it")
    expect(page.locator("#entries a")).to_have_count(1)

    tap(page, "More")
    tap(page, "Backup")
    with page.expect_download() as download:
        tap(page, "Spreadsheet")
    assert "5 mg" in download.value.path().read_text()
    tap(page, "More")
    tap(page, "Paired phones")
    tap(page, "Unpair")
    page.locator("dialog").get_by_text("Unpair").tap()
    shows(page, "Pair this phone first")


def test_the_demo_shows_the_page(page):
    with serving("demo", "--duration", 280) as (_, link):
        page.goto(link)
        expect(page.locator("#notices")).to_contain_text("SIMULATED")
        expect(page.locator("#now [data-contact=good]")).to_have_count(8)
        month = page.request.get(link.partition("/pair")[0] + "/diary.json").json()
        assert sum(entry["note"] == "Simulated" for entry in month) >= 5
