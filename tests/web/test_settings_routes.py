"""What a phone can set up: settings, messages, Wi-Fi, tuning, restoring and shutting down."""

import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from ictalog.diary import Diary
from ictalog.diary.backup import write_backup
from ictalog.folders import settings_path
from ictalog.settings import load_settings
from ictalog.web.access.guard import LARGEST_REQUEST_BYTES
from support.diaries import add_clip, add_entry
from support.headsets import wait_for
from support.home import EVENING
from support.page import Client, Served
from support.system_bus import HOTSPOT, SystemRig


@pytest.fixture
def phone(served):
    return served.paired()


def patch(phone, **changes):
    return phone.ask("PATCH", "/api/settings", changes)


def test_a_change_takes_effect_at_once_and_comments_survive(phone, home):
    settings_path().parent.mkdir(parents=True, exist_ok=True)
    settings_path().write_text("version = 1\n[alarm]\n# Agreed with the doctor\nlong_seizure_s = 240\n")
    answer = patch(phone, alarm={"long_seizure_s": 20, "emergency_instructions": "Call Ana."})
    assert answer.json == phone.get("/api/settings").json
    assert answer.json["alarm"]["long_seizure_s"] == 20
    assert "# Agreed with the doctor" in settings_path().read_text()
    assert phone.get("/api/setup").json["instructions"] == "Call Ana."
    home.seize(40)
    assert home.status.sound == "emergency"
    assert "fault" not in home.states


def test_a_bad_or_forbidden_value_gets_a_reason_and_changes_nothing(phone):
    patch(phone, alarm={"cluster_count": 4})
    before = settings_path().read_text()
    for changes in (
        {"alarm": {"cluster_count": 5, "long_seizure_s": -1}},
        {"alarm": {"long_seizure": 60}},
        {"alarm": 7},
        {"nothing": {"a": 1}},
        {"page": {"listen": "0.0.0.0:1"}},
        {"storage": {"data_dir": "/tmp/elsewhere"}},
        {"headset": {"source": "replay:night.edf"}},
        {"headset": {"source": "toaster"}},
        {"notify": {"urls": ["json://127.0.0.1:1/?template=/tmp/absent"]}},
    ):
        answer = patch(phone, **changes)
        assert (answer.status, len(answer.json["error"]) > 20) == (400, True), changes
    assert settings_path().read_text() == before


def test_another_kind_of_headset_does_not_inherit_the_old_ones_electrodes(diary_page):
    phone = diary_page.paired()
    patch(phone, headset={"source": "ganglion", "channels": ["F7", "F8", "T7", "T8"]})
    assert load_settings().headset.channels == ("F7", "F8", "T7", "T8")
    assert patch(phone, headset={"source": "muse"}).json["headset"]["channels"] is None


def test_a_message_address_is_added_and_tested_and_its_password_never_comes_back(diary_page):
    received = []

    class Service(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(200)
            self.end_headers()

    phone = diary_page.paired()
    with HTTPServer(("127.0.0.1", 0), Service) as service:
        threading.Thread(target=service.handle_request, daemon=True).start()
        url = f"json://ana:hunter2@127.0.0.1:{service.server_port}/"
        answer = patch(phone, notify={"urls": [url]})
        (hidden,) = answer.json["notify"]["urls"]
        assert phone.ask("POST", "/api/messages/test", {"url": hidden}).status == 200
    assert "This is a test" in received[0]["message"]
    assert b"hunter2" not in answer.body + phone.get("/api/settings").body
    assert phone.ask("POST", "/api/messages/test", {"url": url}).status == 400
    patch(phone, notify={"urls": [hidden]})
    assert load_settings().notify.urls == (url,)


def test_the_service_joins_the_home_wifi_falls_back_to_its_hotspot_and_shuts_down(tmp_path, monkeypatch):
    monkeypatch.setattr("ictalog.web.routes.computer._ANSWER_LEAVES_S", 0)
    with SystemRig(monkeypatch, {"Home": "password"}) as pi, closing(Served(tmp_path, is_service=True)) as page:
        phone = page.paired()
        assert phone.get("/api/computer").json == {"has_wifi": True, "can_shut_down": True}
        assert phone.ask("POST", "/api/wifi", {"name": "Home", "password": "short"}).status == 400
        phone.ask("POST", "/api/wifi", {"name": "Home", "password": "mistyped"})
        wait_for(lambda: phone.get("/api/wifi").json["last_failure"])
        assert pi.active_name == HOTSPOT
        link = phone.ask("POST", "/api/wifi", {"name": "Home", "password": "password"}).json["link"]
        wait_for(lambda: pi.active_name == "Home")
        assert (".local:" in link, Client(link).pair().get("/").status) == (True, 200)
        phone.ask("POST", "/api/shutdown")
        assert pi.powered_off


def test_a_page_that_is_not_the_services_leaves_the_computer_alone(diary_page, monkeypatch):
    with SystemRig(monkeypatch, {"Home": "password"}) as computer:
        phone = diary_page.paired()
        assert phone.ask("POST", "/api/shutdown").status == 400
        assert phone.ask("POST", "/api/wifi", {"name": "Home", "password": "password"}).status == 400
        assert (computer.powered_off, computer.active_name) == (False, HOTSPOT)


def test_a_backup_is_restored_beside_a_running_monitor(phone, home, tmp_path):
    with Diary(tmp_path / "old") as old:
        for _ in range(2):
            clip = add_clip(old, add_entry(old, EVENING, note="from the old card"), EVENING)
        write_backup(old, tmp_path / "backup.zip")
    backup = (tmp_path / "backup.zip").read_bytes()
    assert len(backup) > LARGEST_REQUEST_BYTES
    phone.act("mark", note="since")
    assert phone.ask("POST", "/api/restore", b"not a backup", Content_Type="application/zip").status == 400
    assert phone.ask("POST", "/api/restore", backup, Content_Type="application/zip").json["warnings"] == []
    entries = {entry.note: entry for entry in home.entries()}
    assert set(entries) == {"since", "from the old card"}
    assert entries["from the old card"].clip.read_bytes() == clip.path.read_bytes()
    assert (home.status.state, list(home.data_dir.glob(".upload*"))) == ("ok", [])


def test_tuning_with_nothing_to_learn_from_says_so_and_watching_goes_on(phone, home):
    assert phone.ask("POST", "/api/tuning").status == 202
    wait_for(lambda: not phone.get("/api/tuning").json["is_running"])
    tuning = phone.get("/api/tuning").json
    assert (tuning["is_tuned"], "false alarm" in tuning["outcome"], home.status.state) == (False, True, "ok")
