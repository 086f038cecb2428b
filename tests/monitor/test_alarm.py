from dataclasses import replace

import numpy as np
import pytest

from ictalog.errors import IctalogError
from ictalog.monitor.rules.words import DEFAULT_INSTRUCTIONS
from ictalog.monitor.status import Silenced
from ictalog.settings import AlarmSettings, Settings
from ictalog_bridge.stream import LinkDown
from support.home import EVENING, LABELS, RATE_HZ

PLAN = "Give the midazolam in the red box."


def alarm_settings(**values):
    return Settings(alarm=AlarmSettings(emergency_instructions=PLAN, **values))


def test_good_signal_is_ok_within_ten_seconds(make_home):
    home = make_home(rest_s=10)
    assert home.states == ["starting", "ok"]
    assert home.sounds == {"none"}


def test_an_alarm_sounds_until_acknowledged(home):
    home.seize()
    home.recover()
    assert (home.status.state, home.status.sound) == ("alarm", "alarm")
    home.monitor.acknowledge()
    assert (home.status.state, home.output.shown[-1].sound) == ("ok", "none")
    (entry,) = home.entries()
    assert entry.verdict == "unreviewed"
    assert entry.start < entry.alarm_at < entry.answered_at == home.clock.now()
    assert (entry.model, entry.sensitivity, entry.device) == ("default", "normal", "Test headset")


def test_an_acknowledged_seizure_is_still_shown_while_it_lasts(home):
    rest = home.reach_alarm()
    home.monitor.acknowledge()
    home.play(rest[:, : 5 * RATE_HZ])
    assert (home.status.state, home.status.sound) == ("alarm", "none")
    assert home.status.entry_id == home.entries()[0].id


@pytest.mark.parametrize("crash", [False, True])
def test_an_unanswered_alarm_resumes_after_a_restart(home, crash):
    home.reach_alarm()
    home.restart(crash)
    assert (home.status.state, home.status.sound) == ("alarm", "alarm")
    home.restart(crash, after_s=300)
    assert home.status.sound == "emergency"
    home.monitor.over()
    home.restart(crash)
    assert home.states == ["starting"]
    assert len(home.entries()) == 1


def test_five_minutes_unanswered_escalates_with_the_familys_instructions(make_home):
    home = make_home(alarm_settings())
    home.reach_alarm()
    home.rest(299)
    assert (home.status.sound, home.status.instructions) == ("alarm", None)
    home.rest(1)
    assert (home.status.sound, home.status.instructions) == ("emergency", PLAN)
    assert "Nobody has answered" in home.entries()[0].escalation
    home.monitor.acknowledge()
    assert (home.status.sound, home.status.instructions) == ("none", PLAN)
    assert home.states.count("alarm") == 1


@pytest.mark.parametrize("answer", ["acknowledge", "false_alarm", "pause"])
def test_a_long_seizure_sounds_again_whatever_was_pressed(make_home, answer):
    assert AlarmSettings().long_seizure_s == 300
    home = make_home(Settings(alarm=AlarmSettings(long_seizure_s=30)))
    rest = home.reach_alarm()
    getattr(home.monitor, answer)(*[600] * (answer == "pause"))
    assert home.status.sound == "none"
    home.play(rest, until=lambda status: status.sound == "emergency")
    assert home.status.seizure_s >= 30
    assert home.status.instructions == DEFAULT_INSTRUCTIONS
    assert home.entries()[0].verdict == "unreviewed"


def test_a_cluster_escalates_and_counts_across_restarts_without_false_alarms(make_home):
    home = make_home(alarm_settings())
    escalations = []
    for answer in ("acknowledge", "false_alarm", "acknowledge", "acknowledge"):
        home.reach_alarm()
        escalations.append(home.status.escalation)
        getattr(home.monitor, answer)()
        home.recover()
        home.restart(after_s=600)
        home.rest(20)
    assert escalations == [None, None, None, "This makes 3 possible seizures within 24 hours."]
    home.restart(after_s=86_400)
    home.rest(20)
    home.reach_alarm()
    assert home.status.escalation is None


def test_false_alarm_ends_the_alarm_and_gives_the_verdict(home):
    with pytest.raises(IctalogError, match="no alarm"):
        home.monitor.false_alarm()
    home.reach_alarm()
    home.monitor.false_alarm()
    assert (home.status.state, home.status.sound) == ("warning", "none")
    home.recover()
    assert home.status.state == "ok"
    assert [entry.verdict for entry in home.entries()] == ["false_alarm"]


@pytest.mark.parametrize("loss", ["silence", "link", "flat"])
def test_signal_lost_during_a_warning_is_an_alarm(home, loss):
    home.reach_warning()
    if loss == "link":
        home.send(LinkDown("The dongle was pulled out."))
    home.flat(10) if loss == "flat" else home.silence(10)
    assert (home.status.state, home.status.sound) == ("alarm", "alarm")
    assert "check on them" in home.status.reason
    home.monitor.acknowledge()
    home.silence(20)
    assert home.status.fault
    home.rest(60)
    assert home.states.count("alarm") == 1
    (entry,) = home.entries()
    assert entry.signal_lost
    assert entry.clip
    assert not entry.is_open


@pytest.mark.parametrize("loss", ["silence", "flat"])
def test_signal_lost_during_an_acknowledged_alarm_sounds_it_again(home, loss):
    home.reach_alarm()
    home.monitor.acknowledge()
    getattr(home, loss)(10)
    assert home.status.sound == "alarm"
    assert "check on them" in home.status.reason
    home.monitor.acknowledge()
    getattr(home, loss)(30)
    # That answered the fault too, and the seizure is still being timed.
    assert (home.status.state, home.status.sound) == ("alarm", "none")
    assert home.status.fault
    assert [entry.signal_lost for entry in home.entries()] == [True]


@pytest.mark.parametrize("gap_s", [3, 12, 45])
def test_one_entry_an_episode_however_the_signal_flickers(home, gap_s):
    home.seize(25)
    home.silence(gap_s)
    home.seize(25)
    home.play(np.zeros((len(LABELS), gap_s * RATE_HZ)))
    home.seize(25)
    home.recover()
    (entry,) = home.entries()
    assert entry.duration_s > 60 + 2 * gap_s
    assert home.states.count("alarm") == 1


def test_a_restart_in_mid_seizure_carries_on_the_same_entry(home):
    rest = home.reach_alarm()
    home.restart(crash=True, after_s=5)
    assert home.entries()[0].interrupted
    home.play(rest[:, : 40 * RATE_HZ])
    home.recover()
    (entry,) = home.entries()
    assert entry.duration_s > 45
    assert not entry.interrupted
    with home.diary() as diary:
        assert len(diary.clips_of(entry.id)) == 2


def test_a_second_seizure_under_an_unanswered_alarm_is_announced_and_logged(home):
    for _ in range(2):
        home.seize()
        home.recover()
    assert home.states[-2:] == ["alarm", "alarm"]
    assert len(home.entries()) == 2


def test_a_pause_says_what_it_silences_logs_on_and_ends_by_itself(home):
    home.monitor.pause(280)
    until = (EVENING.replace(minute=5)).astimezone()
    assert f"Seizure alarms and faults are silenced until {until:%H:%M}" in home.status.pause.text
    home.seize()
    home.rest(249)
    assert (home.status.state, home.sounds) == ("alarm", {"none"})
    assert len(home.entries()) == 1
    home.rest(1)
    assert (home.status.pause, home.status.sound) == (None, "alarm")


def test_pausing_faults_lets_a_seizure_sound(home):
    home.monitor.pause(900, Silenced.FAULTS)
    assert "Faults are silenced" in home.status.pause.text
    home.flat(40)
    assert (home.status.state, home.sounds) == ("fault", {"none"})
    home.rest(20)
    home.reach_alarm()
    assert home.status.sound == "alarm"


@pytest.mark.parametrize("duration_s", [0, -1, 7201, float("nan"), float("inf")])
def test_no_pause_is_endless(home, duration_s):
    with pytest.raises(IctalogError, match="use standby"):
        home.monitor.pause(duration_s)


def test_standby_is_silent_unwatched_kept_over_a_restart_and_rearmed_by_good_eeg(home):
    home.monitor.standby()
    home.rest(40)
    home.flat(60)
    assert (home.status.state, home.sounds) == ("standby", {"none"})
    home.restart(after_s=0)
    home.silence(3600, step_s=60)
    assert (home.states, home.sounds) == (["standby"], {"none"})
    home.rest(40)
    assert home.status.state == "ok"
    home.restart()
    assert home.states == ["starting"]
    with home.diary() as diary:
        coverage = diary.coverage(EVENING, home.clock.now())
        assert not diary.kept("signal_lost")
    assert coverage.standby_s == pytest.approx(3735, abs=5)
    assert coverage.watched_s < 30


def test_standby_with_the_headset_left_on_rearms_and_has_logged_a_seizure(home):
    home.monitor.standby()
    home.seize()
    home.rest(569)
    assert (home.status.state, home.sounds) == ("standby", {"none"})
    assert len(home.entries()) == 1
    home.rest(1)
    assert home.status.state == "ok"


def test_the_bedtime_reminder(make_home):
    bedtime = EVENING.replace(minute=30).astimezone().time()
    home = make_home(Settings(alarm=replace(AlarmSettings(), bedtime=bedtime)))
    home.monitor.standby()
    home.silence(1770, step_s=10)
    assert not home.notice("bedtime")
    home.silence(10)
    assert "bedtime" in home.notice("bedtime")
    assert home.status.sound == "notice"
    home.monitor.acknowledge()
    home.silence(120)
    assert not home.notice("bedtime")
    home.silence(86_400, step_s=600)
    assert home.notice("bedtime")


def test_a_test_alarm_takes_the_real_route_and_stays_out_of_the_totals(make_home):
    home = make_home(Settings(alarm=AlarmSettings(cluster_count=2)))
    home.monitor.test_alarm()
    home.rest(40)
    assert (home.states[-1], home.output.shown[-1].sound, home.status.is_test) == ("alarm", "alarm", True)
    assert home.entries() == []
    (entry,) = home.entries(tests=True)
    assert (entry.kind, bool(entry.clip)) == ("test", True)
    home.reach_alarm()
    assert (home.status.is_test, home.status.escalation) == (False, None)
    with pytest.raises(IctalogError, match="real alarm"):
        home.monitor.test_alarm()
