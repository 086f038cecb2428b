"""The page as the commands start it."""

import os
import re
import socket
import subprocess

import pytest

from ictalog import simulation
from ictalog.cli.monitoring.page import carers_page
from ictalog.errors import IctalogError
from ictalog.folders import SETTINGS_VARIABLE, settings_path
from ictalog.settings import Settings
from ictalog.web.access.address import Address
from ictalog.web.access.invitation import Invitation, invite
from support.cli import ICTALOG, refusal, run, run_json
from support.eeg import write_edf
from support.home import invoke
from support.household import free_address
from support.page import Client, serving
from support.system_bus import SystemRig


@pytest.fixture
def replay(tmp_path):
    return f"replay:{write_edf(tmp_path / 'rest.edf', simulation.background(['C3', 'C4'], 128, 6), ['C3', 'C4'], 128)}"


def test_the_page_is_on_loopback_unless_told_otherwise():
    assert Address.parse(Settings().page.listen).is_loopback


@pytest.mark.parametrize("listen", ["8765", "host:", ":80", "0.0.0.0:70000", "http://pi:80"])
def test_a_bad_address_is_explained(listen):
    with pytest.raises(IctalogError, match="Give HOST:PORT"):
        Address.parse(listen)


def test_a_link_for_the_home_network_names_this_computer_and_comes_with_a_code():
    invitation = Invitation(Address.parse("0.0.0.0:8765"), "k")
    assert invitation.links[-1].endswith(".local:8765/pair?key=k")
    assert not any("0.0.0.0" in link or "//127." in link for link in invitation.links)
    assert "█" in invitation.for_terminal()


def test_the_page_gives_doctors_findings_with_no_command_to_type(tmp_path, monkeypatch):
    with SystemRig(monkeypatch), serving("page", "--data", tmp_path) as (_, link):
        findings = Client(link).pair().get("/api/doctor").json["findings"]
    remedies = {finding["check"]: finding["remedy"] for finding in findings if finding["remedy"]}
    assert "choose" in remedies["headset"]
    assert not any("`" in remedy or "sudo" in remedy for remedy in remedies.values())


def test_the_diary_opens_with_no_headset_and_pair_lets_phones_in_and_out(tmp_path):
    with serving("page", "--data", tmp_path) as (process, link):
        where = "--data", tmp_path, "--listen", f"127.0.0.1:{Client(link).port}"
        phone = Client(run_json("pair", *where)[0]["links"][0]).pair()
        assert phone.get("/api/diary").json["entries"] == []
        (paired,) = run_json("pair", "--list", *where)
        assert "No phone with the id" in refusal("pair", "--revoke", "nobody", *where)
        assert run_json("pair", "--revoke", paired["id"], *where) == [{"revoked": 1}]
        assert phone.get("/api/diary").status == 401
        assert "Address already in use" in refusal("page", *where)
        process.terminate()
        assert process.wait() == 0


def test_the_monitor_watches_even_if_its_page_cannot_listen(replay):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("monitor", replay, "--speed", 0, "--json", "--listen", f"127.0.0.1:{taken.getsockname()[1]}")
    assert (done.returncode, '"ok"' in done.stdout, "The page cannot listen" in done.stderr) == (0, True, True)


def test_the_key_stays_out_of_the_system_journal(replay, tmp_path):
    with (tmp_path / "journal").open("w+") as journal:
        stream = os.fstat(journal.fileno())
        environment = os.environ | {"JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}
        command = [*ICTALOG, "monitor", replay, "--speed", "0", "--listen", "127.0.0.1:0"]
        subprocess.run(command, stdout=journal, stderr=journal, env=environment, check=True)
    logged = (tmp_path / "journal").read_text()
    assert re.search(r"listens on 127.0.0.1:\d+", logged)
    assert "key=" not in logged


def test_the_demo_goes_on_while_its_page_is_open_and_leaves_the_real_settings_alone(monkeypatch, tmp_path):
    seen = []

    def watch(demo, _):
        with carers_page(demo.listen, demo.data_dir, None, None, on_request=demo.on_page_request):
            seen.extend([demo.keep_going(), settings_path().is_relative_to(demo.data_dir.parent)])
            Client(invite(demo.data_dir, demo.listen).links[0]).pair().get("/api/live")
            seen.append(demo.keep_going())

    monkeypatch.setenv(SETTINGS_VARIABLE, str(tmp_path / "real.toml"))
    monkeypatch.setattr("ictalog.cli.monitoring.process.watch", watch)
    assert "simulated history" in invoke("demo", "--listen", free_address()).output
    assert seen == [False, True, True]
