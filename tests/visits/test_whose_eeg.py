"""A Pi with no wearer, and what keeps one person's EEG from another's."""

import shutil
from datetime import time
from pathlib import Path
from unittest.mock import Mock

import pytest

from ictalog.detection.model import load_model
from ictalog.errors import IctalogError
from ictalog.monitor import detection_loop
from ictalog.monitor.outputs.composing import Composer
from ictalog.settings import AlarmSettings, FamilySettings, Settings
from support.home import EVENING, Home

CLINIC = Settings(alarm=AlarmSettings(visits_only=True, bedtime=time(20, 1)), family=FamilySettings(time_zone="UTC"))


@pytest.fixture
def clinic(tmp_path):
    made = Home(tmp_path / "data", CLINIC)
    yield made
    made.monitor.close()


def test_between_visits_nobody_is_watched_and_nothing_sounds_or_is_kept(clinic):
    clinic.rest(60)
    clinic.monitor.resume()
    clinic.seize(30)
    clinic.flat(30)
    clinic.silence(900, step_s=30)
    with pytest.raises(IctalogError, match="Nothing was marked"):
        clinic.monitor.mark()
    assert (set(clinic.states), clinic.sounds) == ({"standby"}, {"none"})
    assert "nobody is watched" in clinic.status.reason
    clinic.restart(crash=True)
    clinic.rest(40)
    assert (set(clinic.states), clinic.sounds) == ({"standby"}, {"none"})
    clinic.monitor.test_alarm()
    assert clinic.status.sound == "alarm"
    clinic.monitor.close()
    with clinic.diary() as diary:
        assert (diary.entry_count(), diary.clips.where("true")) == (0, [])
        assert diary.coverage(EVENING, clinic.clock.now()).watched_s == 0
    assert not (clinic.data_dir / "baseline.bin").exists()


def test_a_visit_sounds_and_however_it_ends_nobody_is_watched_afterwards(clinic):
    clinic.monitor.begin_visit(Mock())
    clinic.rest(60)
    assert "wearer" not in clinic.status.visit.text
    clinic.reach_alarm()
    assert clinic.status.sound == "alarm"
    clinic.monitor.acknowledge()
    clinic.recover()
    for end in (clinic.monitor.end_visit, lambda: clinic.silence(3600, step_s=60)):
        end()
        clinic.flat(15)
        clinic.rest(40)
        assert "nobody is watched" in clinic.status.reason
        clinic.monitor.begin_visit(Mock())
    assert ("ok" in clinic.states, clinic.entries()) == (False, [])


def test_the_setting_takes_effect_at_once_but_silences_no_alarm(home):
    home.rest(50)
    home.reach_alarm()
    home.monitor.apply_settings(CLINIC)
    assert home.status.sound == "alarm"
    home.monitor.acknowledge()
    home.recover()
    assert (home.status.state, len(home.entries())) == ("standby", 1)
    home.monitor.apply_settings(Settings())
    home.rest(45)
    assert home.status.state == "ok"


@pytest.mark.parametrize("how", ["visit", "setting"])
def test_a_message_says_that_the_wearer_is_no_longer_watched(home, how):
    composer = Composer()
    assert composer.news(home.status) == []
    home.monitor.begin_visit(Mock()) if how == "visit" else home.monitor.apply_settings(CLINIC)
    assert [message.title for message in composer.news(home.status)] == ["ictalog: STOPPED, not watching"]
    assert composer.news(home.status) == []


def test_each_visitor_gets_a_fresh_detector_and_never_the_wearers_personal_model(tmp_path, monkeypatch):
    personal = tmp_path / "personal-model"
    shutil.copytree(Path(__file__).parents[1] / "release/0.1.0/data/personal-model", personal)
    pipelines, pipeline = [], detection_loop.Pipeline
    monkeypatch.setattr(detection_loop, "Pipeline", lambda *given: pipelines.append(pipeline(*given)) or pipelines[-1])
    home = Home(tmp_path, model="chosen")
    with home.monitor:
        for _ in range(2):
            home.monitor.begin_visit(Mock())
            home.monitor._applier.submit(int).result()
            home.rest(2)
            home.monitor.end_visit()
        home.monitor.resume()
        home.rest(2)
    default = load_model("default").folder.path
    assert [each.model.folder.path for each in pipelines] == [personal, default, default, personal]
