"""Copies of every file that a new release may rewrite, so that the old release can be given them back.

A new release migrates the diary and may add settings, and the old one would open neither.
"""

import glob
import json
import os
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path

from .host import Host, write_durably
from .installed import Account

_SYSTEM_PATTERNS = (
    "/etc/polkit-1/rules.d/*ictalog*",
    "/etc/systemd/system/ictalog*",
    "/etc/systemd/system/*.wants/ictalog*",
    "/etc/udev/rules.d/*ictalog*",
    "/usr/local/bin/ictalog",
    "/usr/local/lib/ictalog/*",
)
# Clips are never rewritten, and may fill most of the card.
_DATA_PATTERNS = ("diary*", "*.bin", "*.json", "pairing/*")
_PATTERNS_NAME = "patterns.json"
_FILES = "files"


def take(host: Host, account: Account, folder: Path) -> None:
    """The service must be stopped. The snapshot counts only once it is whole."""
    patterns = [glob.escape(str(host.root)).rstrip("/") + pattern for pattern in _SYSTEM_PATTERNS]
    patterns += [f"{glob.escape(str(account.data_dir))}/{pattern}" for pattern in _DATA_PATTERNS]
    patterns.append(glob.escape(str(account.settings_file.resolve())) + "*")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for path in _matches(patterns):
        _copy(path, folder / _FILES / path.relative_to("/"))
    host.run("sync")
    write_durably(folder / _PATTERNS_NAME, json.dumps(patterns))


def exists(folder: Path) -> bool:
    return (folder / _PATTERNS_NAME).exists()


def restore(host: Host, folder: Path, set_aside: Path) -> None:
    """Safe to repeat after a power cut. What the failed release wrote is kept in `set_aside`, room allowing."""
    for path in _matches(json.loads((folder / _PATTERNS_NAME).read_bytes())):
        kept = set_aside / path.relative_to("/")
        try:
            if not os.path.lexists(kept):
                _copy(path, kept)
        except OSError:
            shutil.rmtree(set_aside, ignore_errors=True)
        path.unlink()
    for copy in (folder / _FILES).rglob("*"):
        if _is_file_or_link(copy):
            _copy(copy, "/" / copy.relative_to(folder / _FILES))
    host.run("sync")


def discard(folder: Path) -> None:
    (folder / _PATTERNS_NAME).unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)


def _matches(patterns: list[str]) -> Iterator[Path]:
    found = {path for pattern in patterns for path in Path("/").glob(pattern.lstrip("/"))}
    return filter(_is_file_or_link, sorted(found))


def _is_file_or_link(path: Path) -> bool:
    mode = path.lstat().st_mode
    return stat.S_ISREG(mode) or stat.S_ISLNK(mode)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(source, target, follow_symlinks=False)
    owner = source.lstat()
    os.chown(target, owner.st_uid, owner.st_gid, follow_symlinks=False)
