import threading

import numpy as np
import pytest

import ictalog
from ictalog import simulation
from ictalog.analysis.live import LiveAnalysis
from ictalog.monitor import detection_loop
from ictalog_bridge.stream import Health, LinkDown, StreamInfo
from support.headsets import wait_for
from support.home import EVENING, LABELS, RATE_HZ


def off_the_head(kind, rate_hz, seconds=30):
    time_s, rng = np.arange(seconds * rate_hz) / rate_hz, np.random.default_rng(0)
    noise = rng.normal(0, 0.3, (len(LABELS), len(time_s)))
    return {
        "flat": noise,
        "off the scale": np.clip(4e5 * np.sin(2 * np.pi * 0.7 * time_s) + noise, -187_500, -100_000),
        "hum": noise + 900 * np.sin(2 * np.pi * 50 * time_s),
        "lost on its way": noise * np.nan,
    }[kind]


@pytest.mark.parametrize("kind", ["flat", "off the scale", "hum", "lost on its way"])
def test_a_headset_off_the_head_is_a_loud_fault_and_no_seizure(make_home, kind):
    home = make_home(rest_s=0)
    home.source.begin(StreamInfo("Test headset", LABELS, 250))
    home.play(simulation.background(LABELS, 250, 70))
    home.play(off_the_head(kind, 250))
    assert home.states == ["starting", "ok", "fault"]
    assert home.sounds == {"none", "fault"}
    assert "check on them" in home.status.reason
    assert kind in home.status.reason
    assert home.entries() == []
    home.monitor.close()
    with home.diary() as diary:
        assert diary.coverage(EVENING, home.clock.now()).no_signal_s == pytest.approx(34, abs=4)
        (clip,) = diary.kept("signal_lost")
    assert (clip.start - EVENING).total_seconds() == pytest.approx(10, abs=1)
    assert np.isfinite(ictalog.read(clip.path).to_array()[:, : 60 * 250]).all()


def test_no_data_sounds_within_thirty_seconds_and_clears_only_with_samples(home):
    home.silence(30)
    assert (home.status.state, home.status.sound) == ("fault", "fault")
    assert "check on them" in home.status.reason
    home.send(StreamInfo("Test headset", LABELS, RATE_HZ))
    home.send(Health(battery_percent=90))
    assert home.status.state == "fault"
    home.rest(10)
    assert (home.status.state, home.status.sound) == ("ok", "none")
    home.monitor.close()
    with home.diary() as diary:
        assert len(diary.kept("signal_lost")) == 1


def test_a_short_drop_out_is_shown_and_wakes_nobody(home):
    home.silence(3)
    home.send(LinkDown("The dongle was pulled out."))
    assert "dongle" in home.status.reason
    home.silence(3)
    home.rest(20)
    assert home.states == ["starting", "ok", "fault", "ok"]
    assert home.sounds == {"none"}


def test_a_signal_that_only_flickers_is_a_fault(home):
    for _ in range(3):
        home.flat(5)
        home.rest(6)
    assert "fault" in home.sounds
    assert home.status.state == "fault"


def test_a_headset_that_never_came_is_a_fault_but_not_a_sudden_one(make_home):
    home = make_home(rest_s=0)
    home.silence(30)
    assert (home.states, home.status.sound) == (["starting", "fault"], "fault")
    assert "check on them" not in home.status.reason


def test_an_acknowledged_fault_sounds_again_and_so_does_a_new_one(home):
    home.silence(30)
    home.monitor.acknowledge()
    home.silence(590, step_s=10)
    assert (home.status.state, home.status.sound) == ("fault", "none")
    home.silence(10)
    assert home.status.sound == "fault"
    home.monitor.acknowledge()
    home.rest(40)
    home.flat(30)
    assert home.status.sound == "fault"


@pytest.mark.parametrize("failure", ["raises", "model.onnx", "pooling.onnx"])
def test_a_failed_detector_is_a_fault_and_is_replaced(home, monkeypatch, failure):
    with monkeypatch.context() as patch:
        if failure == "raises":
            patch.setattr(ictalog.Detector, "push", lambda *_: 1 / 0)
        else:
            patch.setattr(home.monitor.model.folder.graphs[failure], "run", lambda x: np.full((len(x), 2), np.nan))
        home.rest(30)
    assert (home.status.state, home.status.sound) == ("fault", "fault")
    assert "detector has failed" in home.status.reason
    home.rest(30)
    assert home.status.state == "ok"
    home.reach_alarm()
    assert (home.entries()[0].start - EVENING).total_seconds() == pytest.approx(80, abs=10)


def test_a_frozen_loop_is_a_fault_and_feeds_no_watchdog(home, monkeypatch):
    monkeypatch.setattr(detection_loop, "_GUARD_S", 0.01)
    thaw, feeds = threading.Event(), []
    monkeypatch.setattr(home.source, "poll", lambda _: thaw.wait() and [])
    runner = threading.Thread(target=home.monitor.run, args=(None, lambda: feeds.append(1)))
    runner.start()
    try:
        home.clock.elapsed_s += 30
        wait_for(lambda: home.output.shown[-1].sound == "fault")
        assert "detector has stopped" in home.status.reason
        assert not feeds
    finally:
        home.monitor.stop()
        thaw.set()
        runner.join()


def test_a_source_that_raises_is_a_fault(home, monkeypatch):
    monkeypatch.setattr(home.source, "poll", lambda _: 1 / 0)
    home.monitor.turn()
    assert home.status.state == "fault"


def test_failed_analysis_stops_no_detection(home, monkeypatch):
    assert home.monitor.seconds()[-1].peculiarity is not None
    monkeypatch.setattr(LiveAnalysis, "push", lambda *_: 1 / 0)
    last = home.monitor.seconds()[-1].number
    home.reach_alarm()
    assert "not affected" in home.notice("analysis")
    assert {second.peculiarity for second in home.monitor.seconds(last)} == {None}


def test_a_headset_that_comes_back_different_keeps_true_times(home):
    home.silence(40)
    labels = ("TP9", "AF7", "AF8", "TP10", *LABELS)
    home.source.begin(StreamInfo("Another", labels, 256, ("It is uncalibrated.",)))
    home.play(simulation.recording_with_seizure(labels, 256, 100, 70, 30))
    assert home.status.labels == labels
    assert "uncalibrated" in home.notice("headset")
    (entry,) = home.entries()
    assert (entry.start - EVENING).total_seconds() == pytest.approx(130, abs=10)
    assert (ictalog.read(entry.clip).rate_hz, entry.clip_onset_s) == (256, 60)


def test_a_gap_of_a_month_costs_no_more_than_one_of_minutes(home):
    before = home.monitor.seconds()[-1].number
    home.silence(30 * 86_400, step_s=86_400)
    home.rest(70)
    assert home.monitor.seconds()[-1].number - before < 200
    onset = home.clock.now()
    home.reach_alarm()
    (entry,) = home.entries()
    assert (entry.start - onset).total_seconds() == pytest.approx(0, abs=10)
    with home.diary() as diary:
        assert diary.coverage(EVENING, onset).no_signal_s == pytest.approx(30 * 86_400, abs=20)


def test_low_battery_is_announced_early_and_once(home):
    chimes = []
    for percent in (60, 25, 26, 24, 10, 11, 80):
        home.send(Health(battery_percent=percent, loss_fraction=0.02))
        home.rest(1)
        chimes.append((home.status.sound, bool(home.notice("battery"))))
        home.rest(3)
    assert [sound == "notice" for sound, _ in chimes] == [False, True, False, False, True, False, False]
    assert [shown for _, shown in chimes] == [False, True, True, True, True, True, False]
    assert (home.status.battery_percent, home.status.loss_fraction, home.states[-1]) == (80, 0.02, "ok")


def test_packet_loss_and_skin_contact_are_put_into_words(home):
    home.send(Health(loss_fraction=0.2, skin_contact=False, warning="The rate is wrong."))
    home.play(np.full((len(LABELS), 15 * RATE_HZ), np.nan))
    assert "not touching the skin" in home.status.reason
    assert "nearer" in home.notice("link")
    assert "rate is wrong" in home.notice("headset")
