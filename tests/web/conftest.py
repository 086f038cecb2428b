from contextlib import closing
from datetime import UTC, datetime

import pytest

from ictalog.diary import Diary
from ictalog.settings import AlarmSettings, Settings
from support.browser import chromium, phone_in, shows, tap
from support.home import FakeClock, Home
from support.page import Bedside, Served

PLAN = "Roll them onto their side.\nCall <the> ambulance."


@pytest.fixture
def plan():
    return PLAN


@pytest.fixture
def home(tmp_path):
    """A real monitor that is watching. Its date is today's, as a browser's is."""
    settings = Settings(alarm=AlarmSettings(emergency_instructions=PLAN))
    made = Home(tmp_path / "data", settings, FakeClock(datetime.now(UTC)))
    with made.monitor:
        made.rest(12)
        yield made


@pytest.fixture
def served(home):
    manifest = home.monitor.model.folder.manifest
    with closing(Served(home.data_dir, home.monitor, home.clock, manifest=manifest, settings=home.settings)) as page:
        yield page


@pytest.fixture
def diary(tmp_path):
    with Diary(tmp_path / "alone") as opened:
        yield opened


@pytest.fixture
def diary_page(diary):
    """The page with no monitor behind it."""
    with closing(Served(diary.data_dir, clock=FakeClock(datetime(2031, 5, 20, 12, tzinfo=UTC)))) as page:
        yield page


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def page(browser):
    with phone_in(browser, timezone_id="Asia/Kolkata") as opened:
        yield opened


@pytest.fixture
def bedside(home, served, page):
    """The page is open on a monitor that is watching, and its sound is armed."""
    with closing(Bedside(home)) as running:
        page.goto(served.link)
        tap(page, "Sound is off")
        shows(page, "Watching")
        yield running
