"""Nights on which one rule could hide another, through the real detector and diary."""

from datetime import timedelta

import numpy as np
import pytest

from ictalog import simulation
from ictalog.clock import Trust
from ictalog.errors import IctalogError
from ictalog.monitor.outputs.composing import Composer
from ictalog.settings import AlarmSettings, Settings
from ictalog_bridge.stream import Health
from support.home import EVENING, LABELS, RATE_HZ, FakeClock

ALARMS = ("alarm", "emergency")


def limits(**values):
    return Settings(alarm=AlarmSettings(**values))


def with_off(uv, count):
    uv[-count:] = 0
    return uv


def answered_seizure(home):
    home.reach_alarm()
    home.monitor.acknowledge()
    home.recover()


def boot(home, clock):
    home.monitor.close()
    home.clock = clock
    home.start()
    home.rest(20)


def test_standby_ends_on_a_signal_with_one_bad_second_in_30(home):
    home.monitor.standby()
    home.flat(15)
    for _ in range(3):
        home.rest(29)
        home.flat(1)
    home.rest(10)
    assert home.status.state == "ok"
    home.reach_alarm()
    assert home.status.sound == "alarm"


def test_standby_ends_on_a_worn_headset_that_is_seldom_scored(home):
    home.monitor.standby()
    home.flat(15)
    for _ in range(25):
        home.rest(10)
        home.flat(25)
    assert "fault" in home.sounds


@pytest.mark.parametrize("loss", ["flat", "silence"])
@pytest.mark.parametrize(("pattern_s", "is_lasting"), [(22, False), (45, True)])
def test_a_lasting_seizure_on_standby_sounds_when_the_headset_comes_off(home, pattern_s, is_lasting, loss):
    home.monitor.standby()
    home.play(home.with_seizure(90)[:, : pattern_s * RATE_HZ])
    assert home.status.timer_s
    assert home.sounds == {"none"}
    getattr(home, loss)(15)
    assert (home.status.sound == "alarm", home.status.timer_s is not None) == (is_lasting, is_lasting)


def test_a_lasting_seizure_on_standby_completes_a_cluster(make_home):
    home = make_home(limits(cluster_count=2))
    answered_seizure(home)
    home.monitor.standby()
    home.play(home.with_seizure(60), until=lambda status: status.sound == "emergency")
    assert home.status.escalation == "This makes 2 possible seizures within 24 hours."


def test_standby_ends_in_a_fault_on_a_worn_headset_that_can_never_be_scored(home):
    home.monitor.standby()
    home.flat(15)
    uv = home.background(240)
    uv[:, np.arange(uv.shape[1]) % (4 * RATE_HZ) < 0.3 * RATE_HZ] = np.nan
    home.play(uv, until=lambda status: status.sound == "fault")
    assert "ok" not in home.states[home.states.index("standby") :]


@pytest.mark.parametrize("goes_on", [True, False])
def test_a_seizure_that_was_going_on_at_the_start_is_not_taken_for_calm(make_home, goes_on):
    home = make_home(limits(long_seizure_s=150), rest_s=0)
    steady = np.tile(simulation.seizure(LABELS, RATE_HZ, 40)[:, 15 * RATE_HZ : 20 * RATE_HZ], 40)
    steady[:, 30 * RATE_HZ :] *= goes_on
    uv = home.background(200) + steady
    home.play(uv[:, : 30 * RATE_HZ])
    home.monitor.acknowledge()
    home.play(uv[:, 30 * RATE_HZ :])
    assert (home.status.state, home.status.sound) == (("alarm", "emergency") if goes_on else ("ok", "none"))


def test_answering_a_test_does_not_answer_the_fault_that_it_hid(home):
    home.monitor.test_alarm()
    home.flat(30)
    home.monitor.acknowledge()
    assert home.status.sound == "fault"


def test_an_unanswered_alarm_on_a_flickering_signal_is_one_message(home):
    home.reach_alarm()
    for _ in range(3):
        home.flat(10)
        home.seize(15)
    composer = Composer()
    assert home.status.alarm_count > 2
    assert [message.title for status in home.output.shown for message in composer.news(status)] == ["ictalog: ALARM"]


def test_a_diary_that_lost_its_latest_changes_says_so_once(home):
    home.monitor.flush()
    home.monitor.close()
    (home.data_dir / "clips").mkdir(exist_ok=True)
    (home.data_dir / "clips/event-1-0badf00d.edf").write_bytes(b"EEG")
    home.start()
    home.rest(5)
    assert "may be missing" in home.notice("diary_repaired")
    home.restart()
    home.rest(5)
    assert not home.notice("diary_repaired")


def test_electrodes_that_stay_off_are_named_and_under_half_is_a_fault_that_still_alarms(home):
    home.play(with_off(home.background(10), 1))
    home.rest(15)
    assert not home.notice("electrodes")
    home.play(with_off(home.background(110), 6))
    assert "C3, C4, P7, P8, O1 and O2" in home.notice("electrodes")
    assert (home.status.state, home.status.electrodes_off) == ("ok", LABELS[2:])
    home.play(with_off(home.background(12), 6))
    assert (home.status.state, home.status.sound) == ("fault", "fault")
    home.monitor.acknowledge()
    home.play(with_off(home.with_seizure(60), 6), until=lambda status: status.sound == "alarm")
    home.monitor.acknowledge()
    home.recover()
    assert (home.status.state, home.status.electrodes_off) == ("ok", ())


@pytest.mark.parametrize("how", ["crash", "stop", "power cut", "crash that spoils the baseline"])
def test_an_acknowledged_seizure_carries_on_over_a_restart_with_its_timer(make_home, how):
    home = make_home(limits(long_seizure_s=100), rest_s=60)
    uv, start = home.with_seizure(130), home.source.end_index
    home.play(uv, until=lambda status: status.sound == "alarm")
    home.monitor.acknowledge()
    home.play(uv[:, home.source.end_index - start : 30 * RATE_HZ])
    home.monitor.flush()
    if how == "power cut":
        home.monitor.abandon()
        home.clock = FakeClock(EVENING - timedelta(days=400), Trust.DOUBTFUL, boot="second")
        home.start()
    else:
        if "baseline" in how:
            (home.data_dir / "baseline.bin").write_bytes(b"rubble")
        home.restart(crash="crash" in how, after_s=3)
    home.play(uv[:, 33 * RATE_HZ : 90 * RATE_HZ])
    assert (home.states, home.sounds) == (["alarm"], {"none"})
    assert home.status.timer_s == pytest.approx(88, abs=8)
    home.play(uv[:, 90 * RATE_HZ :], until=lambda status: status.sound == "emergency")
    (entry,) = home.entries()
    assert entry.duration_s >= 95 or "baseline" in how


@pytest.mark.parametrize("loss", ["silence", "flat"])
def test_the_emergency_comes_with_the_headset_off(home, loss):
    home.reach_alarm()
    for _ in range(9):
        home.monitor.acknowledge()
        getattr(home, loss)(30)
    home.monitor.acknowledge()
    assert not home.status.escalation
    getattr(home, loss)(30)
    assert (home.status.sound, home.status.escalation) == ("emergency", "The seizure has lasted over 5 minutes.")
    assert home.status.timer_s == pytest.approx(310, abs=10)


@pytest.mark.parametrize("ending", ["over", "false_alarm", "standby", "good EEG"])
def test_what_ends_a_timer_that_has_no_signal(home, ending):
    home.reach_alarm()
    home.silence(60)
    home.monitor.acknowledge()
    home.rest(50) if ending == "good EEG" else getattr(home.monitor, ending)()
    assert home.status.timer_s is None
    home.silence(400, step_s=10)
    assert "emergency" not in home.sounds
    (entry,) = home.entries()
    assert not entry.is_open
    assert (entry.duration_s > 60) == (ending == "over")
    with pytest.raises(IctalogError, match="No seizure is being timed"):
        home.monitor.over()


@pytest.mark.parametrize("press", ["false_alarm", "standby"])
def test_only_over_stops_the_timer_of_a_pattern_that_shows_and_it_soon_sounds_again(home, press):
    rest = home.reach_alarm()
    getattr(home.monitor, press)()
    assert home.status.timer_s
    home.monitor.resume()
    home.monitor.over()
    assert (home.status.state, home.status.timer_s) == ("warning", None)
    home.play(rest[:, : 32 * RATE_HZ], until=lambda status: status.sound == "alarm")
    assert home.status.timer_s > 10
    assert len(home.entries()) == 1


@pytest.mark.parametrize("clock", ["trusted", "doubtful"])
def test_after_half_an_hour_without_power_a_timer_is_a_notice(home, clock):
    home.reach_alarm()
    home.monitor.acknowledge()
    later = home.clock.now() + timedelta(minutes=31)
    home.monitor.close()
    if clock == "trusted":
        home.clock = FakeClock(later, boot="second")
    else:
        home.clock = FakeClock(EVENING - timedelta(days=400), Trust.DOUBTFUL, boot="second")
    home.start()
    home.monitor.set_time(later)
    assert "was being timed" in home.notice("timer")
    home.rest(10)
    assert (home.status.state, home.status.timer_s) == ("ok", None)
    assert not home.sounds & set(ALARMS)
    assert home.entries()[0].interrupted


def test_a_false_alarm_does_not_cover_a_seizure_20_seconds_later(home):
    home.play(home.reach_alarm()[:, : 15 * RATE_HZ])
    home.monitor.false_alarm()
    home.rest(20)
    home.play(home.with_seizure(30), until=lambda status: status.sound == "alarm")
    assert home.entries()[-1].verdict == "unreviewed"


def test_a_false_alarm_covers_a_steady_pattern_but_not_one_that_grows(home):
    steady = np.tile(simulation.seizure(LABELS, RATE_HZ, 40)[:, 15 * RATE_HZ : 20 * RATE_HZ], 6)
    home.play(home.background(30) + steady)
    home.monitor.false_alarm()
    home.play(home.background(20) + steady[:, : 20 * RATE_HZ])
    assert (home.status.state, home.status.sound) == ("warning", "none")
    home.play(home.background(10) + 2.5 * steady[:, : 10 * RATE_HZ], until=lambda status: status.sound == "alarm")
    assert [entry.verdict for entry in home.entries()] == ["unreviewed"]


def test_a_cluster_that_nobody_answers_escalates_again(make_home):
    home = make_home(limits(cluster_count=2, unanswered_s=60))
    answered_seizure(home)
    home.reach_alarm()
    assert home.status.escalation == "This makes 2 possible seizures within 24 hours."
    home.rest(60)
    assert "Nobody has answered" in home.output.shown[-1].escalation
    assert "This makes 2" in home.status.escalation


@pytest.mark.parametrize("how", ["marked now", "added to the diary"])
def test_a_seizure_that_the_carer_records_completes_a_cluster(make_home, how):
    home = make_home(limits(cluster_count=2))
    home.reach_alarm()
    home.monitor.acknowledge()
    home.monitor.mark("The same seizure.")
    home.recover()
    assert not home.status.escalation
    home.restart(after_s=600)
    home.rest(10)
    if how == "marked now":
        home.monitor.mark()
    else:
        with home.diary() as diary:
            diary.add(home.clock.now(), verdict="seizure")
        home.monitor.flush()
    home.rest(1)
    assert (home.status.sound, home.status.escalation) == (
        "emergency",
        "This makes 2 possible seizures within 24 hours.",
    )
    assert home.status.instructions
    home.monitor.acknowledge()
    home.restart()
    home.rest(10)
    assert home.sounds == {"none"}


def test_seizures_before_the_clock_was_known_count_as_doubtful(make_home):
    home = make_home(limits(cluster_count=2), FakeClock(EVENING - timedelta(days=400), Trust.DOUBTFUL))
    answered_seizure(home)
    boot(home, FakeClock(boot="second"))
    home.reach_alarm()
    assert home.status.sound == "emergency"
    assert "dates are doubtful" in home.status.escalation


@pytest.mark.parametrize(("days_later", "is_cluster"), [(0.5, True), (3, False)])
def test_a_cluster_on_a_doubtful_clock_is_counted_again_once_the_time_is_known(make_home, days_later, is_cluster):
    home = make_home(limits(cluster_count=2))
    answered_seizure(home)
    boot(home, FakeClock(EVENING + timedelta(days=9), Trust.DOUBTFUL, boot="second"))
    home.reach_alarm()
    assert "dates are doubtful" in (home.status.escalation or "")
    home.monitor.set_time(EVENING + timedelta(days=days_later))
    home.rest(2)
    assert home.status.escalation == ("This makes 2 possible seizures within 24 hours." if is_cluster else None)
    assert home.status.sound in ALARMS


def test_a_battery_that_ran_low_on_standby_chimes_when_watching_begins(home):
    home.monitor.standby()
    home.send(Health(battery_percent=20))
    home.flat(30)
    assert home.sounds == {"none"}
    home.play(home.background(60), until=lambda status: status.state == "ok")
    assert home.status.sound == "notice"


def test_violent_signal_that_goes_on_sounds_until_it_is_answered(home):
    time_s = np.arange(26 * RATE_HZ) / RATE_HZ
    swings = np.array([3000 * np.sin(2 * np.pi * (0.7 + row / 9) * time_s + row) for row in range(len(LABELS))])
    home.play(home.background(12) + swings[:, : 12 * RATE_HZ] / 4)
    home.rest(30)
    assert home.sounds == {"none"}
    home.play(home.background(26) + swings / 4)
    home.rest(60)
    assert home.status.sound in ("fault", "alarm")
    assert "check on them" in home.status.reason or home.entries()
    home.monitor.acknowledge()
    home.rest(1)
    assert home.status.state == "ok"
