"""`ictalog card`, with the real pip on a shelf of tiny wheels. `make card-boot` boots what it writes."""

import json
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
import segno
import yaml
from click.testing import CliRunner

from ictalog.appliance.card import preparing
from ictalog.appliance.card.cloud_init import START_COMMAND
from ictalog.appliance.card.installer.description import Card
from ictalog.appliance.card.sheet import render_sheet
from ictalog.cli.main import main
from ictalog.language import LANGUAGES
from support.wheels import use_shelf, wheel

IMAGER = """#cloud-config
hostname: bedroom
timezone: Africa/Nairobi
user: {name: zoë, passwd: "$y$j9T$abc", lock_passwd: false}
bootcmd: [echo hello]
runcmd: [[rfkill, unblock, wifi]]
"""
HOME_WIFI = 'network: {version: 2, wifis: {wlan0: {access-points: {Home: {password: "0123"}}}}}\n'
NOT_ON_WINDOWS = "fcntl grp pwd resource termios dbus_fast"


@pytest.fixture
def boot(tmp_path):
    (boot := tmp_path / "boot fs").mkdir()
    (boot / "config.txt").write_text("arm_64bit=1\n")
    (boot / "cmdline.txt").write_text("console=tty1 rootwait\n")
    (boot / "meta-data").write_text("dsmode: local\ninstance_id: rpios-image\n")
    (boot / "user-data").write_text("#cloud-config\n# Nothing but comments.\n")
    return boot


@pytest.fixture
def card(boot, tmp_path, monkeypatch):
    """Runs the command with no pip, which only the first test needs."""
    monkeypatch.setattr(preparing, "fetch_wheels", lambda folder, *_: [wheel(folder, "ictalog")])

    def run(*flags, folder=boot):
        words = ["card", folder, "--country", "ke", "--sheet", tmp_path / "sheet.html", *flags]
        return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)

    return run


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_blank_card_is_prepared_with_none_of_the_modules_that_windows_lacks(boot, tmp_path, monkeypatch):
    shelf = use_shelf(tmp_path, monkeypatch)
    project = wheel(shelf, "ictalog", needs=['pins; extra == "pi"', 'heavy; extra == "formats"'])
    wheel(shelf, "pins", tag="cp313-cp313-manylinux_2_28_aarch64")
    program = (
        f"import os, sys; sys.modules.update(dict.fromkeys({NOT_ON_WINDOWS.split()})); del os.geteuid, os.chown\n"
        "from ictalog.cli.main import main; main()"
    )
    flags = ["--country", "BR", "--sheet", tmp_path / "sheet.html", "--project", project]
    done = subprocess.run([sys.executable, "-c", program, "card", boot, *flags], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [name.partition("-")[0] for name in Card.read(boot / "ictalog").wheels] == ["ictalog", "pins"]
    user_data = yaml.safe_load((boot / "user-data").read_text())
    assert user_data == {"bootcmd": [START_COMMAND], "hostname": "ictalog", "manage_etc_hosts": True, "users": []}
    assert (boot / "cmdline.txt").read_bytes() == b"console=tty1 rootwait cfg80211.ieee80211_regdom=BR\n"
    # The installer must run with nothing installed.
    assert not subprocess.run(
        [sys.executable, "-S", "-B", "-c", "import installer.upgrade"], cwd=boot / "ictalog"
    ).returncode


def test_what_imager_wrote_is_kept(card, boot, tmp_path):
    (boot / "user-data").write_bytes(IMAGER.replace("\n", "\r\n").encode("utf-8-sig"))
    (boot / "network-config").write_text(HOME_WIFI)
    (boot / "cmdline.txt").write_text("rootwait ds=nocloud;i=rpi-imager-1 cfg80211.ieee80211_regdom=GB\r\n")
    assert "Wi-Fi that Imager was given" in card().output
    assert (boot / "user-data").read_text().startswith("#cloud-config\n")
    merged = yaml.safe_load((boot / "user-data").read_text())
    assert merged == yaml.safe_load(IMAGER) | {"bootcmd": ["echo hello", START_COMMAND]}
    assert (boot / "network-config").read_text() == HOME_WIFI
    instance = yaml.safe_load((boot / "meta-data").read_text())["instance-id"]
    assert (boot / "cmdline.txt").read_text() == f"rootwait ds=nocloud;i={instance} cfg80211.ieee80211_regdom=KE\n"
    sheet = (tmp_path / "sheet.html").read_text()
    assert sheet.index("http://bedroom.local:8765/pair?key=") < sheet.index("http://10.42.0.1:8765/pair?key=")


def test_each_card_has_its_own_keys_and_an_upgrade_keeps_them(card, boot, tmp_path):
    other = shutil.copytree(boot, tmp_path / "other")
    card(folder=other)
    card("--language", "sw")
    first, sheet, before = Card.read(boot / "ictalog"), (tmp_path / "sheet.html").read_bytes(), contents(boot)
    assert first.hotspot_password != Card.read(other / "ictalog").hotspot_password
    assert first.sheet_key != Card.read(other / "ictalog").sheet_key

    assert "upgrade" in card().output
    assert (tmp_path / "sheet.html").read_bytes() == sheet
    assert [path.name for path in before if path.read_bytes() != before[path] and path.suffix != ".whl"] == [
        "card.json"
    ]
    assert Card.read(boot / "ictalog").build != first.build

    card("--new-keys")
    renewed = Card.read(boot / "ictalog")
    assert not {renewed.sheet_key, renewed.hotspot_password} & {first.sheet_key, first.hotspot_password}
    assert renewed.language == "sw"


@pytest.mark.parametrize(
    ("name", "content", "flags", "said"),
    [
        ("config.txt", None, (), "not a Pi card"),
        ("cmdline.txt", None, (), "no cmdline.txt"),
        ("kernel7.img", b"", (), "32-bit"),
        ("user-data", b"#!/bin/sh\n", (), "#cloud-config"),
        ("user-data", b"#cloud-config\npassword: 'secret\n", (), "line 3"),
        ("user-data", b"#cloud-config\nbootcmd: ls\n", (), "not a list"),
        ("user-data", b"#cloud-config\nhostname: my pi\n", (), "hyphens"),
        ("user-data", "#cloud-config\n".encode("utf-16"), (), "UTF-8"),
        ("ictalog/card.json", b'{"format_version": 2}', (), "--new-keys"),
        ("ictalog/card.json", b"\xff", (), "--new-keys"),
        ("other", b"", ("--country", "UK"), "two letters"),
        ("other", b"", ("--language", "xx"), "sw"),
        ("other", b"", ("--sheet", "no such folder/sheet.html"), "no folder"),
        ("other", b"", ("--sheet", "sheet.pdf"), "web page"),
    ],
)
def test_a_refusal_changes_nothing(card, boot, tmp_path, name, content, flags, said):
    (boot / name).parent.mkdir(exist_ok=True)
    (boot / name).unlink() if content is None else (boot / name).write_bytes(content)
    before = contents(tmp_path)
    done = card(*flags)
    assert done.exit_code
    assert said in done.stderr
    assert "secret" not in done.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("free_bytes", [[1e6], [1e9, 1e6]], ids=["at once", "after the download"])
def test_a_card_without_room_is_left_alone(card, tmp_path, monkeypatch, free_bytes):
    free = iter(free_bytes)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=next(free)))
    before = contents(tmp_path)
    assert "room for 1 MB" in card().stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_sheet_holds_the_cards_codes_and_needs_nothing_else(card, boot, language):
    card("--language", language)
    saved = json.loads((boot / "ictalog/card.json").read_text())
    sheet = render_sheet(Card.read(boot / "ictalog"), "<b>", False)
    assert f'<html lang="{language}" dir="{"rtl" if language == "ar" else "ltr"}">' in sheet
    wifi = f"WIFI:T:WPA;S:{saved['hotspot_name']};P:{saved['hotspot_password']};;"
    for text in (wifi, f"http://10.42.0.1:8765/pair?key={saved['sheet_key']}"):
        assert segno.make(text, error="m").svg_inline(omitsize=True, light="#fff") in sheet
    assert not re.search("<b>|src=|<link|<script", sheet)
