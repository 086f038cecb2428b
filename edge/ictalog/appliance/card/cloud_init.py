"""Adds ictalog's start to the boot partition's cloud-init files, keeping what Raspberry Pi Imager put there."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ictalog.errors import IctalogError

_HEADER = "#cloud-config"
_DEFAULT_USERS_KEYS = {"user", "password", "chpasswd", "ssh_authorized_keys", "ssh_import_id"}
_REGION = "cfg80211.ieee80211_regdom="
# A boot command runs at every boot, where runcmd would run once and a power cut would end the installation for good.
# Cards in use hold this line, so it must stay as it is.
START_COMMAND = [
    "systemd-run",
    "--no-block",
    "--unit=ictalog-install",
    "--property=After=NetworkManager.service sound.target",
    "/bin/sh",
    "/boot/firmware/ictalog/start.sh",
]


@dataclass(frozen=True)
class Merged:
    files: dict[str, str]
    """The new text of each file that changes, by its name, in the order of writing."""
    hostname: str
    has_home_wifi: bool


def merge(boot: Path, country: str, instance_id: str) -> Merged:
    """Reads only. `instance_id` is used only if cloud-init has to read user-data afresh."""
    user_data = _user_data(boot / "user-data")
    files = {}
    kernel_words = [word for word in _text(boot / "cmdline.txt").split() if not word.startswith(_REGION)]
    kernel_words.append(_REGION + country)
    commands = user_data.get("bootcmd") or []
    if not isinstance(commands, list):
        raise _refusal(boot / "user-data", "its bootcmd is not a list")
    if is_first_time := START_COMMAND not in commands:
        user_data["bootcmd"] = [*commands, START_COMMAND]
        if not user_data.get("hostname"):
            user_data["hostname"] = "ictalog"
            user_data.setdefault("manage_etc_hosts", True)
        if not _DEFAULT_USERS_KEYS & set(user_data):
            user_data.setdefault("users", [])  # Otherwise cloud-init makes an administrator that nobody asked for.
        meta_data = _mapping(boot / "meta-data")
        meta_data.pop("instance_id", None)
        files["meta-data"] = _dump({"dsmode": "local", **meta_data, "instance-id": instance_id})
        # Imager repeats the id on the kernel's command line, where it wins.
        kernel_words = [_with_instance_id(word, instance_id) for word in kernel_words]
    files["cmdline.txt"] = " ".join(kernel_words) + "\n"
    if is_first_time:
        # Last, since a second run takes it to mean that the rest was written.
        files["user-data"] = f"{_HEADER}\n{_dump(user_data)}"
    network = _mapping(boot / "network-config")
    network = network.get("network", network)
    has_home_wifi = isinstance(network, dict) and bool(network.get("wifis"))
    hostname = str(user_data.get("hostname") or "ictalog").partition(".")[0]
    if not re.fullmatch("[A-Za-z0-9-]{1,63}", hostname):
        raise _refusal(boot / "user-data", "a phone can find only a hostname of English letters, digits and hyphens")
    return Merged(files, hostname, has_home_wifi)


def _with_instance_id(word: str, instance_id: str) -> str:
    return re.sub(r";(i|instance-id)=[^;]*", f";i={instance_id}", word) if word.startswith("ds=") else word


def _user_data(path: Path) -> dict[str, Any]:
    first_line = _text(path).lstrip().partition("\n")[0].strip()
    if first_line not in ("", _HEADER):
        raise _refusal(path, f"it does not start with {_HEADER}")
    return _mapping(path)


def _mapping(path: Path) -> dict[str, Any]:
    try:
        document = yaml.safe_load(_text(path))
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        # The error's own text quotes the line, which may hold a password.
        mark = getattr(error, "problem_mark", None)
        raise _refusal(path, f"line {mark.line + 1} is not valid YAML" if mark else "it is not valid YAML") from None
    if not isinstance(document, dict | None):
        raise _refusal(path, "it is not a list of settings")
    return document or {}


def _text(path: Path) -> str:
    try:
        text = path.read_text(encoding="utf-8-sig") if path.exists() else ""
    except UnicodeDecodeError:
        raise _refusal(path, "it is not UTF-8 text") from None
    if "\0" in text:
        raise _refusal(path, "it is not UTF-8 text")
    return text


def _dump(document: dict[str, Any]) -> str:
    return yaml.safe_dump(document, sort_keys=False, width=10_000)


def _refusal(path: Path, cause: str) -> IctalogError:
    return IctalogError(
        f"{path} cannot be used: {cause}. Correct it, or write the card again with Raspberry Pi Imager."
    )
