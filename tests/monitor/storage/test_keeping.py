"""What the monitor puts into the diary."""

import shutil
import sqlite3
import stat
import threading
from contextlib import closing
from datetime import timedelta

import numpy as np
import pyedflib
import pytest

import ictalog
from ictalog import simulation
from ictalog.diary.database import sqlite_file
from ictalog.errors import IctalogError
from ictalog.monitor.storage import diary_writer, record_keeper
from ictalog.recordings.writer import EdfWriter
from ictalog.settings import Settings, StorageSettings
from ictalog.wording import NO_PATTERN, NOT_WATCHED
from ictalog_bridge.stream import LinkDown
from support.eeg import with_offsets
from support.headsets import wait_for
from support.home import EVENING, LABELS, RATE_HZ, Home


def set_free_space(monkeypatch, free_bytes):
    usage = shutil.disk_usage(".")._replace(free=free_bytes)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)


def test_a_clip_runs_from_60_s_before_to_30_s_after_in_fine_steps(make_home):
    home = make_home(rest_s=0)
    uv = simulation.recording_with_seizure(LABELS, RATE_HZ, 260, 90, 30)
    home.play(with_offsets(uv))
    (entry,) = home.entries()
    assert entry.clip_onset_s == 60
    first = round((entry.start - EVENING).total_seconds() - 60) * RATE_HZ
    with pyedflib.EdfReader(str(entry.clip)) as clip:
        assert clip.filetype == pyedflib.FILETYPE_EDFPLUS
        assert clip.file_duration == 60 + entry.duration_s + 30
        assert clip.getStartdatetime().astimezone() == entry.start - timedelta(seconds=60)
        assert list(clip.readAnnotations()[0]) == [60]
        saved = np.array([clip.readSignal(row) for row in range(len(LABELS))])
    assert np.ptp(saved - uv[:, first : first + saved.shape[1]], axis=1).max() <= 0.5


def test_the_entry_is_written_when_the_alarm_starts(home):
    home.reach_alarm()
    with home.diary() as diary:
        (entry,) = diary.entries()
    assert entry.is_open
    assert ictalog.read(entry.clip).duration_s >= home.clock.elapsed_s - 2


def test_watched_and_unwatched_time_add_up_even_over_a_crash(home):
    home.rest(130)
    home.flat(40)
    home.rest(100)
    home.restart(crash=True, after_s=1000)
    home.rest(60)
    home.monitor.close()
    with home.diary() as diary:
        coverage, spans = diary.coverage(EVENING, home.clock.now()), diary.spans(EVENING, home.clock.now())
    assert coverage.watched_s + coverage.unwatched_s == pytest.approx(1350)
    assert 1000 <= coverage.off_s <= 1000 + record_keeper.SAVE_EVERY_S
    assert 310 - 20 - (coverage.off_s - 1000) < coverage.watched_s < 310
    assert [span.activity for span in spans] == [*["no_signal", "watched"] * 2, "off", "no_signal", "watched"]


def test_a_mark_keeps_the_eeg_and_says_what_the_detector_saw(make_home):
    home = make_home(rest_s=80)
    saved = home.monitor.mark("She stared.")
    with home.diary() as diary:
        assert diary.detector_saw(diary.entry(saved.result(60))) == NO_PATTERN
    home.rest(40)
    home.silence(200)
    home.monitor.mark()
    home.silence(40)
    home.rest(25)
    home.monitor.mark()
    home.rest(40)
    home.reach_alarm()
    home.monitor.mark()
    calm, unwatched, barely, _, during = home.entries()
    with home.diary() as diary:
        saw = [diary.detector_saw(entry) for entry in (calm, unwatched, barely, during)]
    assert saw[:2] == [NO_PATTERN, NOT_WATCHED]
    assert saw[2].startswith(f"{NO_PATTERN}, but only")
    assert saw[3] == "a seizure pattern was detected"
    assert (calm.kind, calm.note, calm.clip_onset_s, calm.is_open) == ("marked", "She stared.", 60, False)
    assert ictalog.read(calm.clip).duration_s == 90
    assert unwatched.clip is None


def test_a_mark_is_judged_by_its_own_moment(make_home):
    home = make_home(rest_s=0)
    home.play(home.background(10), until=lambda status: status.state == "ok")
    home.monitor.mark()
    home.rest(60)
    home.send(LinkDown("The dongle was pulled out."))
    home.silence(1)
    home.monitor.mark()
    first, second = home.entries()
    with home.diary() as diary:
        assert diary.detector_saw(first).startswith(NO_PATTERN)
        assert diary.detector_saw(second) == NOT_WATCHED


def test_an_entry_edited_or_deleted_while_open_stays_so(home):
    rest = home.reach_alarm()
    with home.diary() as diary:
        (entry,) = diary.entries()
        diary.edit(entry.id, note="Left arm first.", verdict="seizure")
        home.play(rest[:, : 5 * RATE_HZ])
        assert (diary.entry(entry.id).note, diary.entry(entry.id).verdict) == ("Left arm first.", "seizure")
        diary.delete(entry.id)
    home.recover()
    assert home.entries() == []
    assert not list(entry.clip.parent.iterdir())


def test_a_hung_disk_delays_no_alarm_and_loses_nothing(make_home, monkeypatch):
    home, thaw, write = make_home(wait_for_disk=False), threading.Event(), EdfWriter.write
    monkeypatch.setattr(EdfWriter, "write", lambda *args: thaw.wait() and write(*args))
    monkeypatch.setattr(diary_writer, "_STUCK_S", 0.05)
    home.monitor.mark()
    wait_for(lambda: home.silence(1) or "does not answer" in home.notice("diary"))
    home.rest(20)
    home.reach_alarm()
    assert home.status.sound == "alarm"
    thaw.set()
    assert [bool(entry.clip) for entry in home.entries()] == [True, True]


def test_what_could_not_be_saved_is_saved_later(make_home, monkeypatch):
    monkeypatch.setattr(sqlite_file, "_BUSY_S", 0.001)
    home = make_home()
    with closing(sqlite3.connect(home.data_dir / "diary.sqlite")) as holder:
        holder.execute("BEGIN IMMEDIATE")
        home.seize()
        assert home.status.sound == "alarm"
        assert "not being saved" in home.notice("diary")
    home.recover()
    (entry,) = home.entries()
    assert not home.notice("diary")
    assert ictalog.read(entry.clip).duration_s == entry.clip_onset_s + entry.duration_s + 30


def test_low_disk_is_announced_early_and_the_last_room_goes_to_events(make_home, monkeypatch):
    set_free_space(monkeypatch, 400e6)
    home = make_home(Settings(storage=StorageSettings(continuous_recording=True)), rest_s=40)
    assert "nearly full" in home.notice("disk")
    assert "notice" in home.sounds
    set_free_space(monkeypatch, 50e6)
    home.rest(60)
    home.reach_alarm()
    assert home.entries()[0].clip
    with home.diary() as diary:
        assert diary.kept("continuous")[0].duration_s <= 40


def test_continuous_recording_is_whole_capped_and_lends_eeg_to_added_events(make_home):
    home = make_home(Settings(storage=StorageSettings(continuous_recording=True, clip_cap_mb=1)), rest_s=800)
    home.monitor.close()
    with home.diary() as diary:
        kept = diary.kept("continuous")
        assert sum(file.stat().st_size for file in (home.data_dir / "clips").iterdir()) <= 1e6
        assert kept[0].start > EVENING
        whole = np.hstack([ictalog.read(clip.path).to_array() for clip in kept])
        home.source.end_index = 0
        sent = home.background(800)
        assert np.abs(whole - sent[:, -whole.shape[1] :]).max() <= 0.13
        entry = diary.add(EVENING + timedelta(seconds=700), 20)
    assert entry.clip_onset_s == 60
    assert np.abs(ictalog.read(entry.clip).to_array() - sent[:, 640 * RATE_HZ : 750 * RATE_HZ]).max() <= 0.13


def test_a_quiet_night_keeps_spike_counts_and_a_little_ordinary_eeg(make_home):
    home = make_home(rest_s=640)
    home.restart(after_s=3600)
    home.rest(640)
    home.monitor.close()
    with home.diary() as diary:
        (clip,) = diary.ordinary_clips()
        assert ictalog.read(clip.path).duration_s == clip.duration_s == 120
        assert [path.name for path in clip.path.parent.iterdir()] == [clip.path.name]
        hours = diary.spike_hours(EVENING - timedelta(hours=1), EVENING + timedelta(hours=3))
        assert [hour.searched_s for hour in hours] == pytest.approx([640, 640], abs=15)
        diary.add(clip.start + timedelta(minutes=5))
        assert diary.ordinary_clips() == []


def test_spikes_are_counted_and_raise_no_alarm(home):
    uv = home.background(120)
    shape = np.interp(np.arange(30), [0, 3, 6, 9, 18, 29], [0, 30, -200, 60, -50, 0])
    for second in range(10, 110, 10):
        uv[2, second * RATE_HZ : second * RATE_HZ + 30] += shape
    home.play(uv)
    home.monitor.close()
    with home.diary() as diary:
        assert (
            7 <= sum(hour.count for hour in diary.spike_hours(*(EVENING + timedelta(hours=h) for h in (-1, 2)))) <= 13
        )
    assert "alarm" not in home.states


def test_everything_in_the_folder_is_for_its_owner_only(make_home, tmp_path):
    (tmp_path / "data").mkdir(mode=0o755)
    home = make_home()
    home.reach_alarm()
    paths = [home.data_dir, *home.data_dir.rglob("*")]
    assert len(paths) >= 5
    assert {stat.S_IMODE(path.stat().st_mode) & 0o077 for path in paths} == {0}


def test_two_monitors_cannot_share_a_folder(home):
    with pytest.raises(IctalogError, match="already using"):
        Home(home.data_dir)
