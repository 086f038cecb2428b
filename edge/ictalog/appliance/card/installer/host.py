"""The Pi's files and commands, as the installer reaches them."""

import os
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_PATIENCE_S = 1800
_QUOTED_LINES = 15


class InstallError(Exception):
    """The message goes into the text file on the boot partition."""


@dataclass(frozen=True)
class Host:
    root: Path = Path("/")

    def path(self, absolute: str) -> Path:
        return self.root / absolute.lstrip("/")

    def run(self, *command: str | Path, variables: Mapping[str, str] | None = None) -> str:
        words = [str(word) for word in command]
        environment = {**os.environ, "LC_ALL": "C.UTF-8", **(variables or {})}
        try:
            done = subprocess.run(
                words, capture_output=True, text=True, errors="replace", env=environment, cwd="/", timeout=_PATIENCE_S
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InstallError(f"{words[0]} could not be run: {error}") from error
        if done.returncode:
            ending = "\n".join((done.stdout + done.stderr).splitlines()[-_QUOTED_LINES:])
            raise InstallError(f"This step failed: {' '.join(words)[:200]}\n{ending}")
        return done.stdout.strip()

    def attempt(self, *command: str | Path) -> str | None:
        """For a step that may fail without harm."""
        try:
            return self.run(*command)
        except InstallError:
            return None

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


def write_durably(path: Path, text: str) -> None:
    """A power cut leaves the old file or the new."""
    draft = path.with_name(f"{path.name}.new")
    with draft.open("wb") as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    # Windows, and some file systems, cannot flush a folder.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
