"""One release in a Python environment of its own, beside the one that is running."""

import hashlib
import platform
import re
import shutil
import sys
import zipfile
from pathlib import Path

from .description import Card
from .host import Host, InstallError
from .installed import SETTINGS_VARIABLE, Account

RELEASES = "/opt/ictalog"
_CONFIGURE = "ictalog.appliance.card.configure"
_WARM_UP = "ictalog.appliance.card.warm_up"
_UNPACKED_RATIO = 5
_SPARE_BYTES = 200_000_000


class Release:
    def __init__(self, host: Host, card_folder: Path, card: Card) -> None:
        self._host = host
        self._card_folder = card_folder
        self._card = card
        self.folder = host.path(RELEASES) / card.build
        self._python = self.folder / "bin" / "python"

    def unpack(self) -> None:
        """Touches nothing that the running release uses."""
        self._check_system()
        wheels = self._checked_wheels()
        self.remove()
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        needed = _UNPACKED_RATIO * sum(wheel.stat().st_size for wheel in wheels) + _SPARE_BYTES
        if shutil.disk_usage(self.folder.parent).free < needed:
            raise InstallError(f"The card has less than {needed / 1e6:.0f} MB free. Use a larger card.")
        # The system's packages are let in for lgpio, which has no wheel.
        self._host.run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", self.folder)
        for wheel in wheels:
            _unzip(wheel, self.folder / "lib" / f"python{self._card.python}" / "site-packages")
        self._host.run(self._python, "-m", _WARM_UP)
        self._host.run("sync")

    def configure(self, step: str, account: Account, *, as_root: bool = False) -> str:
        """Run one of the release's own steps, and return what it printed."""
        as_user = () if as_root else ("runuser", "-u", account.user, "--")
        command = (self._python, "-m", _CONFIGURE, step, self._card_folder, account.user, account.data_dir)
        return self._host.run(*as_user, *command, variables={SETTINGS_VARIABLE: str(account.settings_file)})

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def remove_others(self) -> None:
        for folder in self.folder.parent.iterdir():
            if folder != self.folder and (folder / "pyvenv.cfg").exists():
                shutil.rmtree(folder, ignore_errors=True)

    def _check_system(self) -> None:
        python = ".".join(platform.python_version_tuple()[:2])
        processor = platform.machine() if sys.maxsize > 2**32 else "32-bit"
        if (python, processor) != (self._card.python, self._card.processor):
            raise InstallError(
                f"This system has Python {python} ({processor}), and the card was prepared for Python "
                f"{self._card.python} ({self._card.processor}). It needs Raspberry Pi OS Lite (64-bit), release Trixie."
            )

    def _checked_wheels(self) -> list[Path]:
        wheels = [self._card_folder / "wheels" / name for name in self._card.wheels]
        for wheel in wheels:
            if not wheel.is_file() or file_digest(wheel) != self._card.wheels[wheel.name]:
                raise InstallError(
                    f"{wheel.name} is missing or damaged. The card may have been pulled out before it was ejected."
                )
        return wheels


def _unzip(wheel: Path, site_packages: Path) -> None:
    """The wheels are chosen already, so pip would add only minutes, and commands that we never run."""
    with zipfile.ZipFile(wheel) as archive:
        for member in archive.infolist():
            member.filename = re.sub(r"^[^/]+\.data/(purelib|platlib)/", "./", member.filename)
            archive.extract(member, site_packages)


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
