"""Lets another process of the same user reach a running monitor, through a socket in its data folder."""

import json
import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from ictalog.errors import IctalogError
from ictalog.monitor.status import Controls, Silenced

SOCKET_FILE = "monitor.sock"
_PLAIN_ACTIONS = ("status", "acknowledge", "false_alarm", "over", "standby", "resume", "test_alarm")
_LONGEST_PATH = 100
_LARGEST_REQUEST_BYTES = 200_000
_SAVE_WAIT_S = 5
_ANSWER_WAIT_S = 20


class NoMonitorError(IctalogError):
    """No monitor is listening in that data folder."""


@contextmanager
def _address(data_dir: Path) -> Iterator[str]:
    """A socket's path has to be short, so a deep folder is reached through its descriptor."""
    folder = os.open(data_dir, os.O_RDONLY | os.O_DIRECTORY)
    try:
        path = str(data_dir / SOCKET_FILE)
        yield path if len(os.fsencode(path)) <= _LONGEST_PATH else f"/proc/self/fd/{folder}/{SOCKET_FILE}"
    finally:
        os.close(folder)


def ask(data_dir: Path, action: str, **arguments: object) -> dict[str, Any]:
    """Call one of the monitor's controls, and return its status afterwards. A mark adds `marked_id`."""
    try:
        with socket.socket(socket.AF_UNIX) as connection, _address(data_dir) as address:
            connection.settimeout(_ANSWER_WAIT_S)
            connection.connect(address)
            connection.sendall(json.dumps({"action": action, **arguments}).encode() + b"\n")
            with connection.makefile("rb") as reader:
                answer: dict[str, Any] = json.loads(reader.readline())
    except (FileNotFoundError, NotADirectoryError, ConnectionRefusedError):
        raise NoMonitorError(
            f"No monitor is running in {data_dir}. Start one, or name its folder with --data."
        ) from None
    except PermissionError:
        raise IctalogError(f"{data_dir} belongs to another user. Run this as the user who runs the monitor.") from None
    except (OSError, ValueError) as error:
        raise IctalogError(f"The monitor in {data_dir} does not answer. Restart it.") from error
    if "error" in answer:
        raise IctalogError(answer["error"])
    return answer


class Listener:
    """Only for the holder of the folder's lock, as it replaces any socket that a crash left behind."""

    def __init__(self, controls: Controls, data_dir: Path) -> None:
        self._controls = controls
        self._path = data_dir / SOCKET_FILE
        self._socket = socket.socket(socket.AF_UNIX)
        try:
            self._path.unlink(missing_ok=True)
            with _address(data_dir) as address:
                self._socket.bind(address)
            self._path.chmod(0o600)
            self._socket.listen()
        except OSError:
            self._socket.close()
            raise
        threading.Thread(target=self._accept, name="remote", daemon=True).start()

    def close(self) -> None:
        with suppress(OSError):
            self._path.unlink()
        with self._socket, suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=(self._socket.accept()[0],), daemon=True).start()

    def _serve(self, connection: socket.socket) -> None:
        with suppress(OSError), connection, connection.makefile("rb") as reader:
            connection.settimeout(_ANSWER_WAIT_S)
            try:
                answer = self._obey(json.loads(reader.readline(_LARGEST_REQUEST_BYTES)))
            except IctalogError as error:
                answer = {"error": str(error)}
            except (ValueError, KeyError, TypeError, AttributeError):
                answer = {"error": "The monitor did not understand. If ictalog was upgraded, restart the monitor."}
            connection.sendall(json.dumps(answer, default=_iso).encode() + b"\n")

    def _obey(self, request: dict[str, Any]) -> dict[str, Any]:
        action = request["action"]
        extra: dict[str, int | None] = {}
        if action == "mark":
            extra["marked_id"] = None
            with suppress(TimeoutError):
                extra["marked_id"] = self._controls.mark(request.get("note", "")).result(_SAVE_WAIT_S)
        elif action == "pause":
            self._controls.pause(request["duration_s"], Silenced(request["silenced"]))
        elif action in _PLAIN_ACTIONS:
            getattr(self._controls, action)()
        else:
            raise KeyError(action)
        return asdict(self._controls.status()) | extra


def _iso(value: datetime) -> str:
    return value.astimezone().isoformat(timespec="seconds")
