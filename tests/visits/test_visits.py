"""Visits through the routes, on a real monitor whose clock the test winds."""

import errno
import json
import os
import shutil
import subprocess
import sys
import threading
import time
from contextlib import closing, nullcontext
from urllib.parse import unquote

import numpy as np
import pytest

import ictalog
from ictalog.recordings.edf.composing import Patient
from ictalog.reports.recording.quality import CONTACT_CHECK
from ictalog.visits import session
from ictalog.visits.store import VisitStore
from ictalog_bridge.stream import StreamInfo
from support.home import EVENING, LABELS, RATE_HZ
from support.page import Served

CURRENT = "/api/visits/current"


def begin(phone, **details):
    answer = phone.ask("POST", "/api/visits?zone=Asia/Kolkata", {"name": "A7", "age_years": 30} | details)
    assert answer.status == 201, answer.body
    return answer.json["id"]


def post(phone, name, **body):
    return phone.ask("POST", f"{CURRENT}/{name}", body)


def until(phone, holds):
    """The visit's own thread is a little behind."""
    for _ in range(3000):
        if holds(visit := phone.get(CURRENT).json):
            return visit
        time.sleep(0.01)
    raise AssertionError(visit)


def recording_of(home, visit_id):
    return ictalog.read(VisitStore(home.data_dir).eeg_path(visit_id))


def onsets(recording, text):
    return [mark.onset_s for mark in recording.annotations if mark.text == text]


def test_each_step_is_marked_and_only_its_clean_seconds_count(home, phone):
    visit_id = begin(phone)
    home.rest(10)
    post(phone, "step", step="eyes_closed")
    home.rest(20)
    no_back = home.background(20)
    no_back[4:] = 0
    home.play(no_back)
    post(phone, "step", step="eyes_open")
    post(phone, "mark")
    sent = home.background(15)
    home.play(sent)
    home.flat(10)
    visit = post(phone, "finish").json
    assert (visit["state"], visit["recorded_s"], visit["marks_s"]) == ("finished", 75, [50])
    assert visit["clean_s"] == pytest.approx({"eyes_closed": 20, "eyes_open": 15}, abs=2)
    recording = recording_of(home, visit_id)
    texts = CONTACT_CHECK, "Eyes closed", "Eyes open", "Marked"
    assert [onsets(recording, text) for text in texts] == [[0], [10], [0, 50], [50]]
    assert np.abs(recording.to_array()[:, 5000:6500] - sent).max() <= 0.25
    assert f"{recording.start:%d %H:%M:%S}" in ("11 01:30:11", "11 01:30:12")


def test_a_seizure_sounds_and_belongs_to_the_visit(home, phone):
    visit_id = begin(phone)
    home.rest(60)
    home.play(home.reach_alarm()[:, :1200])
    assert (home.status.sound, home.status.is_visitor) == ("emergency", True)
    assert "own medicine" not in home.status.instructions
    assert "being timed" in post(phone, "finish").json["error"]
    assert phone.act("mark").status == 400
    phone.act("acknowledge")
    home.recover()
    (seizure,) = post(phone, "finish").json["seizures"]
    assert (seizure["onset_s"], seizure["duration_s"] > 10) == (pytest.approx(60, abs=8), True)
    assert onsets(recording_of(home, visit_id), "Seizure pattern") == [seizure["onset_s"]]
    assert home.entries() == []
    assert b"The alarm sounded for 1 possible seizure" in phone.get(f"/visits/{visit_id}/report").body


@pytest.mark.parametrize("ending", ["finish", "restart"])
def test_a_seizure_just_after_a_visit_is_added_to_it_and_a_mark_is_refused(home, phone, ending):
    visit_id = begin(phone)
    home.rest(60)
    until(phone, lambda visit: visit["recorded_s"] == 60)
    post(phone, "finish") if ending == "finish" else home.restart()
    with closing(Served(home.data_dir, home.monitor, home.clock)) if ending == "restart" else nullcontext():
        home.rest(40)
        with pytest.raises(ictalog.IctalogError, match="may be a visitor"):
            home.monitor.mark()
        home.play(home.reach_alarm()[:, : 20 * RATE_HZ])
        for _ in range(3000):
            visit = VisitStore(home.data_dir).load(visit_id)
            if visit.seizures and visit.seizures[0].duration_s >= 20:
                break
            time.sleep(0.01)
    (seizure,) = visit.seizures
    assert (seizure.onset_s, seizure.duration_s >= 20) == (pytest.approx(100, abs=12), True)
    assert "after the recording had ended" in " ".join(visit.remarks())
    assert home.entries() == []


def test_what_a_power_cut_leaves_is_listed_and_opens(home, phone, tmp_path):
    visit_id = begin(phone)
    home.rest(5)
    post(phone, "step", step="eyes_closed")
    home.rest(25)
    until(phone, lambda visit: visit["recorded_s"] == 30)
    shutil.copytree(home.data_dir / "visits", tmp_path / "visits", ignore=shutil.ignore_patterns(".*"))
    with closing(Served(tmp_path)) as served:
        visit = served.paired().get(f"/api/visits/{visit_id}").json
    assert (visit["state"], visit["steps"][-1]) == ("unfinished", {"step": "eyes_closed", "onset_s": 5})
    recording = ictalog.read(VisitStore(tmp_path).eeg_path(visit_id))
    assert (recording.duration_s, onsets(recording, "Eyes closed")) == (30, [5])


def test_a_forgotten_visit_ends_and_the_next_can_begin(home, phone):
    first = begin(phone)
    home.rest(5)
    for method, path in (("POST", "/api/visits"), ("DELETE", CURRENT), ("GET", f"/visits/{first}/eeg.edf")):
        assert phone.ask(method, path, {"name": "B", "age_years": 1}).status == 400
    home.silence(3600, step_s=60)
    assert "ended by itself" in until(phone, lambda visit: visit["state"] == "unfinished")["remarks"][0]
    assert post(phone, "step", step="eyes_open").status == 400
    second = begin(phone)
    assert [visit["id"] for visit in phone.get("/api/visits").json["visits"]] == [second, first]
    assert post(phone, "finish").json["state"] == "finished"
    assert "No EEG" in phone.get(f"/visits/{second}/eeg.edf").json["error"]
    assert "too little EEG" in phone.get(f"/visits/{second}/report").json["error"]


def test_a_stuck_disk_delays_neither_the_alarm_nor_the_screen(home, phone, monkeypatch):
    visit_id, freed, fsync = begin(phone), threading.Event(), os.fsync
    monkeypatch.setattr(session, "_MOST_WAITING_BYTES", 30 * home.background(1).nbytes)
    monkeypatch.setattr(os, "fsync", lambda fd: (threading.current_thread().name != "visit" or freed.wait(), fsync(fd)))
    try:
        home.rest(60)
        home.reach_alarm()
        assert (home.status.sound, post(phone, "mark").json["trouble"]) == ("alarm", "disk_slow")
    finally:
        freed.set()
    until(phone, lambda visit: visit["recorded_s"] >= 30)
    phone.act("acknowledge")
    home.recover()
    visit = post(phone, "finish").json
    assert np.isnan(recording_of(home, visit_id).to_array()[0, 4000:6000]).all()
    assert visit["recorded_s"] > 80


def test_a_full_disk_is_told_and_the_alarm_still_sounds(home, phone, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    visit_id = begin(phone)
    home.rest(20)
    until(phone, lambda visit: visit["recorded_s"] == 20)
    monkeypatch.setattr("ictalog.recordings.writer.EdfWriter._put", full)
    monkeypatch.setattr(VisitStore, "save", full)
    home.rest(40)
    assert "card is full" in until(phone, lambda visit: visit["trouble"])["remarks"][0]
    home.reach_alarm()
    phone.act("acknowledge")
    home.recover()
    assert post(phone, "finish").json["state"] == "finished"
    assert recording_of(home, visit_id).duration_s == 20
    assert "could not be saved" in phone.ask("POST", "/api/visits", {"name": "B", "age_years": 1}).json["error"]
    assert (home.status.visit, len(phone.get("/api/visits").json["visits"])) == (None, 1)


def test_another_headset_is_not_joined_to_the_recording(home, phone):
    visit_id = begin(phone)
    home.rest(10)
    home.source.begin(StreamInfo("Another", LABELS[::-1], 100))
    home.rest(10)
    assert post(phone, "finish").json["trouble"] == "headset_changed"
    assert recording_of(home, visit_id).duration_s == 10


def test_a_name_stays_text_everywhere(home, phone):
    name = '../<b>"अमिता" أمينة\x14\r\n'
    visit_id = begin(phone, name=name, history="<script>x</script>\ud800")
    home.rest(20)
    post(phone, "finish")
    eeg = phone.get(f"/visits/{visit_id}/eeg.edf")
    assert unquote(eeg.headers["Content-Disposition"].partition("''")[2]) == "visit-2027-01-11-0130-b-अमिता-أمينة.edf"
    assert eeg.body[8:88].decode("ascii").split() == [visit_id, "X", "X", "X"]
    assert onsets(recording_of(home, visit_id), 'Name: ../<b>"अमिता" أمينة ') == [0]
    report = phone.get(f"/visits/{visit_id}/report").body.decode()
    assert ("&lt;b&gt;" in report, "अमिता" in report, "<script>" in report) == (True, True, False)
    assert Patient("id", "José  da Silva").field == "id X X Jose_da_Silva"


def test_bad_details_begin_nothing(home, phone):
    changes = [{"name": " "}, {"name": "x" * 61}, {"name": 5}, {"history": "x" * 2001}, {"age": 3}]
    for change in changes + [{"age_years": age} for age in (None, -1, 121, "nan", True)]:
        assert phone.ask("POST", "/api/visits", {"name": "A", "age_years": 3} | change).status == 400
    assert (home.status.visit, phone.get("/api/visits").json) == (None, {"visits": []})


def test_a_deleted_visit_comes_back_from_a_backup(home, phone):
    visit_id = begin(phone, history="Falls")
    home.rest(5)
    before, eeg = post(phone, "finish").json, phone.get(f"/visits/{visit_id}/eeg.edf").body
    backup = phone.get("/backup.zip").body
    phone.ask("DELETE", f"/api/visits/{visit_id}")
    assert (phone.get(f"/api/visits/{visit_id}").status, list((home.data_dir / "visits").iterdir())) == (404, [])
    assert phone.ask("POST", "/api/restore", backup, Content_Type="application/zip").status == 200
    assert phone.get(f"/api/visits/{visit_id}").json == before
    assert phone.get(f"/visits/{visit_id}/eeg.edf").body == eeg


FORMAT_1 = {
    "format_version": 1,
    "name": "A7",
    "age_years": 30,
    "history": "",
    "started": EVENING.isoformat(),
    "clock_doubtful": False,
    "is_finished": True,
    "recorded_s": 9,
    "clean_closed_s": 4,
    "clean_open_s": 0,
    "steps": [["contact", 0], ["eyes_closed", 5]],
    "seizures": [[6, 2]],
    "marks_s": [7],
    "trouble": "disk_slow",
}


@pytest.mark.parametrize(
    ("text", "state", "remark"),
    [
        (json.dumps(FORMAT_1), "finished", "too slow"),
        (json.dumps(FORMAT_1 | {"format_version": 2}), "unreadable", "newer"),
        (json.dumps(FORMAT_1 | {"recorded_s": float("nan")}), "unreadable", "damaged"),
        (json.dumps(FORMAT_1)[:50], "unreadable", "damaged"),
    ],
)
def test_a_stored_visit_opens_or_says_why_and_its_eeg_is_still_given(tmp_path, text, state, remark):
    folder = tmp_path / "visits/0123abcd"
    folder.mkdir(parents=True)
    (folder / "visit.json").write_text(text)
    (folder / "eeg.edf").write_text("EEG")
    with closing(Served(tmp_path)) as served:
        phone = served.paired()
        assert [visit["state"] for visit in phone.get("/api/visits").json["visits"]] == [state]
        assert remark in phone.get("/api/visits/0123abcd").json["remarks"][0]
        assert phone.get("/visits/0123abcd/eeg.edf").body == b"EEG"


def test_the_page_loads_neither_the_recorder_nor_the_report():
    code = "import sys, ictalog.web.application; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "ictalog.web.routes.visits" in loaded
    assert not {"ictalog.visits.session", "ictalog.reports.recording", "jinja2"} & set(loaded)
