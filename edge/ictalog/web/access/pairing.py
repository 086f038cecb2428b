"""Who may open the page. A link's key is exchanged for a phone's own token; only their hashes are kept.

Each is one small file, so `ictalog pair` and a running monitor share them without a lock.
`accepts` and `phone_id` answer from memory, as of the last `refresh`. Every other method may wait for the disk.
"""

import hashlib
import json
import os
import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ictalog.clock import Clock
from ictalog.errors import IctalogError
from ictalog.language import phrase

FOLDER_NAME = "pairing"
FORMAT_VERSION = 1
LINK_LIFE_S = 3600
SHEET_WINDOW_S = 15 * 60
_ID_LENGTH = 8
_LARGEST_FILE_BYTES = 4096
_LINK, _PHONE, _SHEET = "link-", "phone-", "sheet-"
_LAST_UNPAIRING = "unpaired"

Record = dict[str, Any]


@dataclass(frozen=True)
class Phone:
    id: str
    name: str
    paired: str  # ISO 8601


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_sheet_key() -> tuple[str, str]:
    """A key to print, and its hash for `Pairing.set_sheet`."""
    key = secrets.token_urlsafe(18)
    return key, _hashed(key)


class Pairing:
    def __init__(self, data_dir: Path, clock: Clock | None = None) -> None:
        self._folder = data_dir / FOLDER_NAME
        self._clock = clock or Clock()
        self._boot = self._clock.boot_id()
        # Replaced whole and never changed, so that it can be read without the lock.
        self._records: dict[str, Record] = {}
        # What a full or read-only disk refused. It holds until the process ends, so the page still works.
        self._unsaved: set[str] = set()
        self._disk_lock = threading.RLock()

    def accepts(self, key: str) -> bool:
        hashed = _hashed(key)
        return self._is_fresh(_LINK + hashed) or (_SHEET + hashed in self._records and self._sheet_is_open())

    def phone_id(self, token: str) -> str | None:
        hashed = _hashed(token)
        return hashed[:_ID_LENGTH] if _PHONE + hashed in self._records else None

    def refresh(self) -> None:
        """Take in what other processes have changed. A disk that fails leaves what is known."""
        with self._disk_lock:
            try:
                files = os.listdir(self._folder)  # noqa: PTH208 (it runs often, and paths cost more than names)
            except (FileNotFoundError, NotADirectoryError):
                files = []
            except OSError:
                return
            names = {file.removesuffix(".json") for file in files if file.endswith(".json")} | self._unsaved
            self._records = {name: self._known(name) or self._read(name) for name in names}

    def new_key(self, *, must_save: bool = False) -> str:
        """A key that pairs any phone for the next hour. Another process can use it only if it was saved."""
        for name in self._names(_LINK):
            if not self._is_fresh(name):
                with suppress(IctalogError):
                    self._remove(name)
        key = secrets.token_urlsafe(18)
        # The date may jump by years when a phone supplies it, so the hour is counted from boot.
        self._write(_LINK + _hashed(key), {"boot": self._boot, "made_s": self._clock.monotonic_s()}, must_save)
        return key

    def set_sheet(self, key_hash: str) -> None:
        """Let the key of a printed sheet pair phones just after each boot, in place of any earlier sheet's."""
        self._write(_SHEET + key_hash, {}, must_save=True)
        for name in self._names(_SHEET):
            if name != _SHEET + key_hash:
                self._remove(name)

    def add_phone(self, name: str) -> str:
        """Pair a phone, and return the token for its cookie."""
        token = secrets.token_urlsafe(32)
        self._write(_PHONE + _hashed(token), {"name": name, "paired": self._clock.now().isoformat()}, must_save=False)
        return token

    def phones(self) -> list[Phone]:
        records = {_id_in(name): self._records.get(name, {}) for name in self._names(_PHONE)}
        phones = [Phone(key, str(kept.get("name", "?")), str(kept.get("paired", ""))) for key, kept in records.items()]
        return sorted(phones, key=lambda phone: phone.paired)

    def revoke(self, phone_id: str | None = None) -> int:
        """Unpair one phone, or all, and return how many.

        Open links end too, and the sheet waits for the next boot, or the phone could pair again.
        """
        names = [name for name in self._names(_PHONE) if phone_id in (None, _id_in(name))]
        if phone_id is not None and not names:
            raise IctalogError(f"No phone with the id '{phone_id}' is paired. 'ictalog pair --list' shows them.")
        if self._names(_SHEET):
            self._write(_LAST_UNPAIRING, {"boot": self._boot}, must_save=False)
        for name in self._names(_LINK) + names:
            self._remove(name)
        return len(names)

    def _sheet_is_open(self) -> bool:
        """Only someone at the Pi can switch it on, and the monotonic clock counts from then.

        A first install may outlast the window, so the sheet also works until the first phone has been paired.
        """
        if not any(name.startswith((_PHONE, _LAST_UNPAIRING)) for name in self._records):
            return True
        was_closed = self._records.get(_LAST_UNPAIRING, {}).get("boot") == self._boot
        return self._clock.monotonic_s() < SHEET_WINDOW_S and not was_closed

    def _is_fresh(self, name: str) -> bool:
        link = self._records.get(name, {})
        if link.get("boot") != self._boot or not isinstance(link.get("made_s"), int | float):
            return False
        now_s = self._clock.monotonic_s()
        return bool(now_s - LINK_LIFE_S < link["made_s"] <= now_s)

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.json"

    def _names(self, kind: str) -> list[str]:
        self.refresh()
        return sorted(name for name in self._records if name.startswith(kind))

    def _known(self, name: str) -> Record | None:
        """Only the note of the last unpairing is ever rewritten, so no other file is read twice."""
        return None if name == _LAST_UNPAIRING and name not in self._unsaved else self._records.get(name)

    def _read(self, name: str) -> Record:
        """Empty for a damaged file. Its name alone keeps a phone paired."""
        try:
            with self._path(name).open("rb") as file:
                record = json.loads(file.read(_LARGEST_FILE_BYTES))
        except (OSError, ValueError, RecursionError):
            return {}
        return record if isinstance(record, dict) else {}

    def _write(self, name: str, fields: Record, must_save: bool) -> None:
        path = self._path(name)
        record = {"format_version": FORMAT_VERSION, **fields}
        with self._disk_lock:
            try:
                self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._folder.mkdir(mode=0o700, exist_ok=True)
                path.touch(mode=0o600)
                path.write_text(json.dumps(record))
            except OSError as error:
                with suppress(OSError):
                    path.unlink()
                if must_save:
                    raise self._refusal(error) from error
                self._unsaved.add(name)
            self._records = self._records | {name: record}

    def _remove(self, name: str) -> None:
        with self._disk_lock:
            if name not in self._unsaved:
                try:
                    self._path(name).unlink(missing_ok=True)
                except OSError as error:
                    raise self._refusal(error) from error
            self._unsaved.discard(name)
            self._records = {other: record for other, record in self._records.items() if other != name}

    def _refusal(self, error: OSError) -> IctalogError:
        message = phrase(
            "{folder} cannot be changed: {cause}. Check its owner and the free space.",
            folder=str(self._folder),
            cause=str(error.strerror),
        )
        return IctalogError(message)


def _id_in(name: str) -> str:
    return name.removeprefix(_PHONE)[:_ID_LENGTH]
