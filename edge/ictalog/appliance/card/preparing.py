"""Fills a card's boot partition. This side runs on Linux, macOS and Windows, so it imports nothing of the monitor."""

import os
import secrets
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ictalog.appliance.card import cloud_init
from ictalog.appliance.card.failure_sound import falling_notes
from ictalog.appliance.card.installer.description import DESCRIPTION_NAME, FOLDER_NAME, RESULT_NAME, Card
from ictalog.appliance.card.installer.host import write_durably
from ictalog.appliance.card.installer.release import file_digest
from ictalog.appliance.card.sheet import render_sheet
from ictalog.appliance.wheels import Target, fetch_wheels
from ictalog.errors import IctalogError

PYTHON = "3.13"
EXTRAS = "pi,notify,train"
# An emulated PC would take many minutes to unpack what only tuning uses.
_EMULATED_PC = Target(PYTHON, "pi,notify", "x86_64")
MOST_BYTES = 350_000_000
# Less than any real set of wheels, so that a full card is refused before the download.
_LEAST_BYTES = 40_000_000
# For the file system's own overhead, and for the Pi to write its result.
_SPARE_BYTES = 4_000_000
# No 0, 1, i, l or o, since a password may be typed from paper. Sixteen of these are 79 bits.
_PLAIN_CHARACTERS = "abcdefghjkmnpqrstuvwxyz23456789"


@dataclass(frozen=True, kw_only=True)
class Request:
    boot: Path
    country: str
    sheet: Path
    language: str | None = None
    new_keys: bool = False
    project: Path | None = None
    emulated_pc: bool = False


@dataclass(frozen=True)
class Prepared:
    added_bytes: int
    is_upgrade: bool
    has_home_wifi: bool


def prepare_card(request: Request, say: Callable[[str], None]) -> Prepared:
    """Nothing is written until every check has passed and every wheel has been fetched."""
    boot = request.boot
    folder = request.boot / FOLDER_NAME
    build = secrets.token_hex(6)
    _check_boot_partition(boot)
    _check_sheet_path(request.sheet, boot)
    _check_room(boot, _LEAST_BYTES)
    earlier = _earlier_card(folder, request.new_keys)
    merged = cloud_init.merge(boot, request.country, f"ictalog-{build}")
    if not (boot / "meta-data").exists():
        say("Note: this card has no cloud-init files. A system older than Trixie will not install ictalog by itself.")
    target = _EMULATED_PC if request.emulated_pc else Target(PYTHON, EXTRAS)
    with TemporaryDirectory(prefix="ictalog-card-") as scratch:
        wheels = fetch_wheels(Path(scratch), target, request.project, say)
        if (size := sum(wheel.stat().st_size for wheel in wheels)) > MOST_BYTES:
            raise IctalogError(f"The wheels take {size / 1e6:.0f} MB, too much for a card. Check pip's own settings.")
        _check_room(boot, size)
        kept = None if request.new_keys else earlier
        card = Card(
            build=build,
            python=PYTHON,
            processor=target.processor,
            wheels={wheel.name: file_digest(wheel) for wheel in wheels},
            language=request.language or (earlier.language if earlier else "en"),
            hotspot_name=earlier.hotspot_name if earlier else f"ictalog-{_random_text(4)}",
            hotspot_password=kept.hotspot_password if kept else "-".join(_random_text(4) for _ in range(4)),
            sheet_key=kept.sheet_key if kept else secrets.token_urlsafe(18),
        )
        request.sheet.touch(mode=0o600)
        request.sheet.write_text(render_sheet(card, merged.hostname, merged.has_home_wifi), encoding="utf-8")
        say("Writing to the card")
        _write_folder(folder, card, wheels)
    for name, text in merged.files.items():
        write_durably(boot / name, text)
    (boot / RESULT_NAME).unlink(missing_ok=True)
    return Prepared(_bytes_in(folder), earlier is not None, merged.has_home_wifi)


def _check_boot_partition(boot: Path) -> None:
    if missing := [name for name in ("config.txt", "cmdline.txt") if not (boot / name).is_file()]:
        raise IctalogError(
            f"{boot} has no {' or '.join(missing)}, so it is not a Pi card's boot partition. Write the card with "
            "Raspberry Pi Imager, put it in again, and name the drive called bootfs."
        )
    if any((boot / name).exists() for name in ("kernel.img", "kernel7.img", "kernel7l.img")):
        raise IctalogError("This card holds a 32-bit system. Write it again with Raspberry Pi OS Lite (64-bit).")
    if not os.access(boot, os.W_OK):
        raise IctalogError(f"{boot} cannot be written. Check the lock on the side of the card's adapter.")


def _check_sheet_path(sheet: Path, boot: Path) -> None:
    if sheet.suffix.lower() not in (".html", ".htm") or sheet.is_dir():
        raise IctalogError(f"The sheet is a web page, so {sheet} will not do. Give --sheet a name such as sheet.html.")
    if not sheet.parent.is_dir():
        raise IctalogError(f"There is no folder {sheet.parent} for the sheet. Make it, or choose another.")
    if sheet.resolve().is_relative_to((boot / FOLDER_NAME).resolve()):
        raise IctalogError("The sheet cannot go into ictalog's folder on the card. Save it on this computer.")


def _check_room(boot: Path, needed_bytes: int) -> None:
    """An earlier release's wheels are replaced, so their room counts."""
    free_bytes = shutil.disk_usage(boot).free + _bytes_in(boot / FOLDER_NAME / "wheels")
    if free_bytes < needed_bytes + _SPARE_BYTES:
        raise IctalogError(
            f"{boot} has room for {free_bytes / 1e6:.0f} MB, and at least {(needed_bytes + _SPARE_BYTES) / 1e6:.0f} MB "
            "are needed. Remove the files that you added to it, and empty its wastebasket."
        )


def _earlier_card(folder: Path, new_keys: bool) -> Card | None:
    try:
        return Card.read(folder)
    except FileNotFoundError:
        return None
    except ValueError as error:
        if new_keys:
            return None
        raise IctalogError(
            f"{folder / DESCRIPTION_NAME} cannot be used: {error}. Upgrade ictalog on this computer, or add "
            "--new-keys and print the new sheet."
        ) from None


def _write_folder(folder: Path, card: Card, wheels: list[Path]) -> None:
    """The description goes last: until then the Pi sees no new release, and the keys are not lost."""
    for part in ("wheels", "installer"):
        shutil.rmtree(folder / part, ignore_errors=True)
        (folder / part).mkdir(parents=True, exist_ok=True)
    here = Path(__file__).parent
    for module in (here / "installer").glob("*.py"):
        write_durably(folder / "installer" / module.name, module.read_text(encoding="utf-8"))
    write_durably(folder / "start.sh", (here.parent / "templates" / "start.sh").read_text(encoding="utf-8"))
    (folder / "failure.wav").write_bytes(falling_notes())
    for wheel in wheels:
        with wheel.open("rb") as source, (folder / "wheels" / wheel.name).open("wb") as copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())
    write_durably(folder / DESCRIPTION_NAME, card.to_json())


def _random_text(length: int) -> str:
    return "".join(secrets.choice(_PLAIN_CHARACTERS) for _ in range(length))


def _bytes_in(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
