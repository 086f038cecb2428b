from contextlib import closing

import pytest

from ictalog.settings import AlarmSettings, Settings
from support.home import Home
from support.page import Served

WEARERS_PLAN = "Give the wearer's own medicine."


@pytest.fixture
def home(tmp_path):
    made = Home(tmp_path / "data", Settings(alarm=AlarmSettings(emergency_instructions=WEARERS_PLAN, unanswered_s=10)))
    made.rest(12)
    yield made
    made.monitor.close()


@pytest.fixture
def phone(home):
    with closing(Served(home.data_dir, home.monitor, home.clock, settings=home.settings)) as served:
        yield served.paired()
