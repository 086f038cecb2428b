"""`make arm`: the offline wheel folder, installed and run by Debian's aarch64 Python on emulated Pi processors."""

import os
import shutil
import subprocess
import sys

import pytest

from ictalog.appliance.wheels import EXTRAS, Target, target_flags
from ictalog.simulation import background, recording_with_seizure
from support.cli import run, run_json
from support.eeg import CYTON, MUSE, write_edf
from support.shared import SHARED

CPU_PARTS = {"cortex-a53": "0xd03", "cortex-a72": "0xd08"}
REAL_SEIZURE = SHARED / "data/eeg/chbmit/chb01/chb01_03_1_seizure.edf"

pytestmark = pytest.mark.timeout(1800)


def call(*args, **options):
    done = subprocess.run(list(map(str, args)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    for tool in ("qemu-aarch64-static", "apt-get", "dpkg-deb"):
        if not shutil.which(tool):
            pytest.skip(f"needs {tool}: use Debian, and install qemu-user-static")
    folder = tmp_path_factory.mktemp("arm")
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def system(work):
    """Debian's arm64 Python, unpacked into a folder. apt keeps its state there too, so this computer is unchanged."""
    apt, root = work / "apt", work / "root"
    for folder in ("lists/partial", "cache/archives/partial"):
        (apt / folder).mkdir(parents=True)
    (apt / "status").touch()
    options = [
        "-oAPT::Architecture=arm64",
        "-oAPT::Architectures::=arm64",
        f"-oDir::Cache={apt}/cache",
        f"-oDir::State::lists={apt}/lists",
        f"-oDir::State::status={apt}/status",
    ]
    call("apt-get", *options, "update")
    call("apt-get", *options, "-y", "--download-only", "--no-install-recommends", "install", "python3", "libstdc++6")
    for package in (apt / "cache/archives").glob("*.deb"):
        call("dpkg-deb", "-x", package, root)
    # Trixie's packages leave out this link, which the program loader needs.
    if not (root / "lib").exists():
        (root / "lib").symlink_to("usr/lib")
    return root


@pytest.fixture(scope="module")
def site(work, system):
    python = (system / "usr/bin/python3").resolve().name.removeprefix("python")
    built = run("wheels", work / "wheels", "--python", python)
    assert built.returncode == 0, built.stderr
    offline = ["--isolated", "--no-index", "--find-links", work / "wheels", *target_flags(Target(python))]
    # Compiling here spares the emulator from it, where the two Pythons are of one version.
    install = [sys.executable, "-m", "pip", "install", *offline, "--target", work / "site", f"ictalog[{EXTRAS}]"]
    call(*install, env={"PIP_CONFIG_FILE": os.devnull, "HOME": str(work)})
    return work / "site"


@pytest.fixture(scope="module")
def files(work):
    return [
        write_edf(work / "cyton.edf", recording_with_seizure(CYTON, 250, 70, 25, 25), CYTON, 250),
        write_edf(work / "muse.edf", recording_with_seizure(MUSE, 256, 70, 20, 35, seed=1), MUSE, 256),
        write_edf(work / "rest.edf", background(CYTON, 250, 40, seed=2), CYTON, 250),
        *([REAL_SEIZURE] if REAL_SEIZURE.exists() else []),
    ]


@pytest.mark.parametrize("cpu", CPU_PARTS)
def test_detect_finds_the_same_events_as_on_this_computer(system, site, files, cpu):
    # onnxruntime crashes on import if this computer's own cpuinfo shows through.
    core = (
        "processor\t: {}\nFeatures\t: fp asimd evtstrm crc32 cpuid\nCPU implementer\t: 0x41\nCPU architecture: 8\n"
        f"CPU variant\t: 0x0\nCPU part\t: {CPU_PARTS[cpu]}\nCPU revision\t: 3\n\n"
    )
    (system / "proc").mkdir(exist_ok=True)
    (system / "proc/cpuinfo").write_text("".join(map(core.format, range(os.cpu_count()))))
    python = [shutil.which("qemu-aarch64-static"), "-cpu", cpu, "-L", system, system / "usr/bin/python3"]
    on_pi = {"env": {"PYTHONHOME": str(system / "usr"), "PYTHONPATH": str(site)}, "cwd": system}
    probe = "import platform, ictalog; print(platform.machine(), ictalog.__file__)"
    assert run("-c", probe, program=python, **on_pi).stdout == f"aarch64 {site}/ictalog/__init__.py\n"

    # One file a run, because an emulated Python cannot start worker processes.
    emulated = [run_json("detect", file, program=[*python, site / "bin/ictalog"], **on_pi)[0] for file in files]
    native = run_json("detect", *files)
    assert len(native[0]["events"]) == 1
    for found in native:
        for event in found["events"]:
            event["confidence"] = pytest.approx(event["confidence"], abs=0.01)
    assert emulated == native
