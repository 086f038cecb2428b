"""Builds a folder of wheels that installs on a Pi with no internet."""

import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from email.parser import BytesHeaderParser
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from ictalog.appliance.own_wheel import pack_installed
from ictalog.errors import IctalogError

EXTRAS = "pi,notify,lsl"
# Each Python's release of Raspberry Pi OS, its full version, and the minor version of its glibc.
RELEASES = {"3.11": ("Bookworm", "3.11.2", 36), "3.13": ("Trixie", "3.13.5", 41)}

_INSTRUCTIONS = """ictalog for 64-bit Raspberry Pi OS {release} (Python {python}). In this folder, on the Pi, run:

python3 -m venv --system-site-packages ~/ictalog-env
~/ictalog-env/bin/pip install --no-index --find-links . --force-reinstall '{wheel}[{extras}]'
~/ictalog-env/bin/ictalog setup
"""


@dataclass(frozen=True)
class Target:
    """The system that the wheels are for."""

    python: str
    extras: str = EXTRAS
    processor: str = "aarch64"


def build_wheel_folder(folder: Path, python: str, project: Path | None, say: Callable[[str], None]) -> list[Path]:
    """`folder` is written only once every wheel has been fetched."""
    if folder.exists() and any(folder.iterdir()):
        raise IctalogError(f"{folder} is not empty. Name a new folder, so that old and new wheels are not mixed.")
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="ictalog-wheels-") as scratch:
        fetched = fetch_wheels(Path(scratch), Target(python), project, say)
        wheels = [Path(copyfile(wheel, folder / wheel.name)) for wheel in fetched]
    own = _wheels_by_name(folder)["ictalog"]
    text = _INSTRUCTIONS.format(release=RELEASES[python][0], python=python, wheel=own.name, extras=EXTRAS)
    (folder / "INSTALL.txt").write_text(text)
    return wheels


def fetch_wheels(folder: Path, target: Target, project: Path | None, say: Callable[[str], None]) -> list[Path]:
    """Fills an empty folder with ictalog's own wheel, and all that it needs."""
    say("Building ictalog's own wheel")
    # ictalog is not on a package index, so its name must never be looked up there.
    if source := project or _checkout():
        _pip("wheel", "--no-deps", "--wheel-dir", str(folder), str(source.resolve()))
    else:
        pack_installed(folder)
    if "ictalog" not in _wheels_by_name(folder):
        raise IctalogError(f"{source} is another project. Give ictalog's own folder with --project.")
    wanted = {Requirement(f"ictalog[{target.extras}]")}
    tried: set[Requirement] = set()
    while missing := unmet_requirements(folder, target, wanted):
        names = {canonicalize_name(requirement.name) for requirement in missing}
        if missing <= tried:
            raise IctalogError(f"No wheel for the Pi was found for {', '.join(names)}. Check pip's own settings.")
        tried |= missing
        say(f"Fetching {', '.join(sorted(names))}")
        _fetch(folder, target, [each for each in wanted if canonicalize_name(each.name) in names])
    return sorted(folder.glob("*.whl"))


def unmet_requirements(folder: Path, target: Target, wanted: set[Requirement]) -> set[Requirement]:
    """Adds to `wanted` all that it needs in turn, and returns what `folder` lacks of that.

    pip cannot do this for us: it judges each dependency's conditions by the computer that it runs on, not by the Pi.
    """
    wheels = _wheels_by_name(folder)
    missing = set()
    pending = list(wanted)
    while pending:
        requirement = pending.pop()
        wheel = wheels.get(canonicalize_name(requirement.name))
        if not wheel or not requirement.specifier.contains(parse_wheel_filename(wheel.name)[1], prereleases=True):
            missing.add(requirement)
            continue
        further = set(_dependencies(wheel, target, requirement.extras)) - wanted
        wanted |= further
        pending += further
    return missing


def target_flags(target: Target) -> list[str]:
    """Every glibc level is named, or pip would quietly choose old releases."""
    levels = ["2014", *(f"_2_{minor}" for minor in range(17, RELEASES[target.python][2] + 1))]
    platforms = [f"--platform=manylinux{level}_{target.processor}" for level in reversed(levels)]
    return ["--only-binary=:all:", f"--python-version={RELEASES[target.python][1]}", "--implementation=cp", *platforms]


def _wheels_by_name(folder: Path) -> dict[str, Path]:
    return {parse_wheel_filename(wheel.name)[0]: wheel for wheel in folder.glob("*.whl")}


def _dependencies(wheel: Path, target: Target, extras: Iterable[str]) -> Iterable[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        name = min((name for name in archive.namelist() if name.endswith(".dist-info/METADATA")), key=len)
        lines = BytesHeaderParser().parsebytes(archive.read(name)).get_all("Requires-Dist", [])
    pi = {
        "implementation_name": "cpython",
        "implementation_version": RELEASES[target.python][1],
        "os_name": "posix",
        "platform_machine": target.processor,
        "platform_python_implementation": "CPython",
        "platform_system": "Linux",
        "python_full_version": RELEASES[target.python][1],
        "python_version": target.python,
        "sys_platform": "linux",
    }
    for requirement in map(Requirement, lines):
        marker = requirement.marker
        requirement.marker = None
        if not marker or any(marker.evaluate({**pi, "extra": extra}) for extra in ("", *extras)):
            yield requirement


def _fetch(folder: Path, target: Target, requirements: list[Requirement]) -> None:
    old = _wheels_by_name(folder)
    for requirement in requirements:
        if wheel := old.pop(canonicalize_name(requirement.name), None):
            wheel.unlink()
    plain = sorted({f"{requirement.name}{requirement.specifier}" for requirement in requirements})
    _pip("download", "--no-deps", "--dest", str(folder), *target_flags(target), *plain)


def _checkout() -> Path | None:
    """The source folder, if this copy runs straight from it."""
    package = Path(__file__).resolve().parents[1]
    return (
        package.parents[1]
        if package.parent.name == "edge" and (package.parents[1] / "pyproject.toml").exists()
        else None
    )


def _pip(*arguments: str) -> None:
    done = subprocess.run(
        [sys.executable, "-m", "pip", "--no-input", *arguments], capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        lines = done.stderr.strip().splitlines() or ["no reason given"]
        cause = next((line for line in reversed(lines) if line.startswith("ERROR")), lines[-1]).removeprefix("ERROR: ")
        raise IctalogError(f"pip failed: {cause.rstrip('.')}. This command needs pip and the internet.")
