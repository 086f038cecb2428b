"""The live state and the buttons, against a real monitor."""

import queue
import socket
import threading
import wave
from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from http.client import HTTPConnection, IncompleteRead

import numpy as np
import pytest

from ictalog.clock import Trust
from ictalog.diary import Diary
from ictalog.web.access.address import Address
from ictalog.web.access.pairing import Pairing
from ictalog.web.application import MOST_CONNECTIONS
from ictalog.web.routes.downloads import MOST_AT_ONCE
from ictalog.web.server import PageServer
from ictalog.web.site import Site
from support.diaries import add_entry
from support.headsets import wait_for
from support.home import EVENING, LABELS, FakeClock, Home
from support.page import Client, Served


def test_each_second_is_sent_once_with_its_contact_and_peculiarity(served, home):
    phone = served.paired()
    first = phone.get("/api/live").json
    assert (first["status"]["state"], first["status"]["labels"], len(first["seconds"])) == ("ok", list(LABELS), 12)
    uv = home.background(2)
    uv[0] = 0
    home.play(uv)
    seconds = phone.get(f"/api/live?after={first['cursor']}").json["seconds"]
    assert [len(seconds), len(seconds[1]["uv"]), len(seconds[1]["uv"][0])] == [2, 8, 100]
    assert seconds[1]["quality"] == ["flat", *["good"] * 7]
    assert seconds[1]["peculiarity"] > 0
    assert len(phone.get("/api/live?after=before_999999_a").json["seconds"]) == 14


def test_acknowledge_false_alarm_and_pause_are_three_things(served, home):
    phone = served.paired()
    home.reach_alarm()
    phone.act("pause", duration_s=300, silenced="all")
    assert (home.status.sound, home.status.unanswered) == ("none", True)
    assert phone.get("/api/live").json["status"]["pause"] == {"silenced": "all", "left_s": 300}
    phone.act("resume")
    assert home.status.sound == "alarm"
    phone.act("acknowledge")
    assert (home.status.sound, home.status.state, home.entries()[0].verdict) == ("none", "alarm", "unreviewed")
    phone.act("false-alarm")
    assert home.entries()[0].verdict == "false_alarm"


@pytest.mark.parametrize(
    "body", [{}, {"duration_s": 1e6}, {"duration_s": -5}, {"duration_s": "NaN"}, {"duration_s": 60, "silenced": "x"}]
)
def test_a_pause_without_a_sensible_end_is_refused(served, home, body):
    assert served.paired().act("pause", **body).status == 400
    assert home.status.pause is None


def test_a_mark_is_in_the_diary_at_once_with_what_the_detector_saw(served, home):
    phone = served.paired()
    home.rest(70)
    phone.act("mark", note="staring")
    (entry,) = home.entries()
    shown = phone.get(f"/api/entries/{entry.id}").json
    assert (shown["kind"], shown["note"]) == ("marked", "staring")
    assert shown["detector_saw"].startswith("no seizure pattern was detected")


def test_the_phones_time_puts_the_diary_right(tmp_path):
    home = Home(tmp_path, clock=FakeClock(EVENING - timedelta(days=400), Trust.DOUBTFUL))
    with home.monitor, closing(Served(tmp_path, home.monitor, home.clock)) as page:
        home.monitor.mark()
        home.rest(10)
        assert home.entries()[0].clock_doubtful
        assert page.paired().act("set-time", now=EVENING.isoformat()).status == 200
        (entry,) = home.entries()
    assert (entry.start, entry.clock_doubtful) == (EVENING - timedelta(seconds=10), False)


def test_phones_that_stop_reading_hold_up_neither_the_alarm_nor_another_phone(served, home):
    phone = served.paired()
    with Diary(home.data_dir) as diary, diary.db.transaction():
        for _ in range(801):
            add_entry(diary, EVENING, note="x" * 10_000)
    with ExitStack() as stack:
        for _ in range(MOST_AT_ONCE):
            slow = stack.enter_context(socket.create_connection(("127.0.0.1", served.port)))
            slow.sendall(f"GET /diary.json HTTP/1.1\r\nHost: localhost\r\nCookie: {phone.cookie}\r\n\r\n".encode())
            assert slow.recv(12) == b"HTTP/1.1 200"
        home.reach_alarm()
        assert phone.get("/api/live").json["status"]["sound"] == "alarm"
        assert phone.get("/api/diary?day=2001-01-01").status == 200
    assert len(phone.get("/diary.json").json) > 800  # Those that left have given up their turns.


def test_a_hung_disk_does_not_stop_the_live_state_or_acknowledging(served, home, monkeypatch):
    phone, entered, freed = served.paired(), threading.Semaphore(0), threading.Event()
    monkeypatch.setattr(Diary, "unreviewed_count", lambda _: entered.release() or freed.wait())
    waiting = [threading.Thread(target=phone.get, args=("/api/unreviewed",)) for _ in range(5)]
    try:
        for thread in waiting:
            thread.start()
        assert entered.acquire(timeout=120)
        home.reach_alarm()
        assert phone.act("acknowledge").status == 200
        assert phone.get("/api/live").json["status"]["unanswered"] is False
    finally:
        freed.set()
        for thread in waiting:
            thread.join()


def test_idle_connections_are_dropped_before_they_use_up_descriptors(diary_page):
    phone = diary_page.paired()
    with ExitStack() as stack:
        idle = []
        for _ in range(MOST_CONNECTIONS + 1):
            idle.append(stack.enter_context(socket.create_connection(("127.0.0.1", diary_page.port), timeout=120)))
            assert phone.get("/api/live").status == 200
        with suppress(ConnectionResetError):
            assert idle[0].recv(1) == b""


def test_a_taken_port_is_reported_once_and_taken_up_when_it_is_free(tmp_path):
    news = queue.Queue()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        site = Site(data_dir=tmp_path, address=Address(*taken.getsockname()), pairing=Pairing(tmp_path))
        server = PageServer(site, news.put, news.put, retry_s=0.01)
        assert "Address already in use" in news.get(timeout=120)
    with closing(server):
        assert Client(news.get(timeout=120).links[0]).pair().get("/").status == 200


def test_without_a_monitor_the_page_says_so_and_has_no_buttons(diary_page):
    phone = diary_page.paired()
    assert phone.get("/api/live").json["status"] is None
    assert "only the diary" in phone.act("acknowledge").json["error"]


def test_a_waiting_phone_is_woken_by_a_change_and_gets_no_eeg_unless_it_asks(served, home, monkeypatch):
    monkeypatch.setattr("ictalog.web.routes.live._LONGEST_WAIT_S", 1000)
    phone, answers = served.paired(), queue.Queue()
    path = f"/api/live?eeg=no&after={phone.get('/api/live').json['cursor']}"
    threading.Thread(target=lambda: answers.put(phone.get(path).json)).start()
    home.rest(5)
    with pytest.raises(queue.Empty):
        answers.get(timeout=1)
    home.monitor.test_alarm()
    news = answers.get(timeout=120)
    assert (news["status"]["sound"], news["seconds"], news["contact"]["states"]) == ("alarm", [], ["good"] * 8)


def test_the_audio_stream_outlasts_idle_connections_and_ends_when_its_phone_is_unpaired(served, home):
    phone = served.paired()
    with closing(HTTPConnection("127.0.0.1", served.port, timeout=120)) as connection, ExitStack() as idle:
        connection.request("GET", "/alarm.wav", headers={"Cookie": phone.cookie})
        with wave.open(connection.getresponse()) as stream:

            def loudness():
                return np.abs(np.frombuffer(stream.readframes(stream.getframerate() // 2), "<i2")).max()

            assert loudness() < 10
            for _ in range(MOST_CONNECTIONS + 1):
                idle.enter_context(socket.create_connection(("127.0.0.1", served.port)))
                assert phone.get("/api/setup").status == 200
            home.reach_alarm()
            wait_for(lambda: loudness() > 20_000)
            served.site.pairing.revoke()
            with pytest.raises((IncompleteRead, ConnectionError)):
                stream.readframes(60 * stream.getframerate())
