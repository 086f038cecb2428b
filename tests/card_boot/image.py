"""A Debian 13 root file system that starts as Raspberry Pi OS Lite does: cloud-init reads the boot partition."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from card_boot.computer import run
from ictalog.appliance.wheels import Target, fetch_wheels
from support.shared import ROOT

FIRST_RELEASE = "d419150"
FIRST_RELEASE_COMMAND = "/opt/by-hand/bin/ictalog"
PACKAGES = (
    "systemd-sysv udev dbus kmod linux-image-amd64 cloud-init netplan.io network-manager wpasupplicant wireless-regdb "
    "iw rfkill dnsmasq-base polkitd bluez avahi-daemon alsa-utils python3-venv python3-gpiozero sudo iproute2 tzdata "
    "e2fsprogs procps"
)
_UNIT = "[Unit]\nDefaultDependencies=no\n{order}\n[Service]\n{service}\n[Install]\nWantedBy=sysinit.target\n"
FILES = {
    "etc/fstab": "/dev/vda / ext4 defaults 0 1\n/dev/vdb /boot/firmware vfat defaults 0 0\n",
    "etc/hostname": "raspberrypi\n",
    "etc/hosts": "127.0.0.1 localhost\n127.0.1.1 raspberrypi\n",
    "etc/resolv.conf": "",
    "etc/cloud/cloud.cfg.d/99-like-a-pi.cfg": (
        "datasource_list: [NoCloud, None]\ndatasource: {NoCloud: {seedfrom: 'file:///boot/firmware/'}}\n"
        "ssh_genkeytypes: []\nsystem_info: {network: {renderers: [netplan], activators: [netplan]}}\n"
    ),
    "etc/netplan/00-network-manager.yaml": "network: {version: 2, renderer: NetworkManager}\n",
    "var/lib/NetworkManager/NetworkManager.state": "[main]\nWirelessEnabled=false\n",
    "etc/systemd/system/cloud-init-local.service.d/card.conf": "[Unit]\nRequiresMountsFor=/boot/firmware\n",
    # Emulation is many times slower than a Pi. Nothing else in the service's unit is changed.
    "etc/systemd/system/ictalog.service.d/slow.conf": "[Service]\nTimeoutStartSec=900\nWatchdogSec=300\n",
    "etc/systemd/system/ictalog-fault.service.d/slow.conf": "[Service]\nCPUWeight=5\n",
    "etc/systemd/system.conf.d/slow.conf": "[Manager]\nDefaultDeviceTimeoutSec=1800\nDefaultTimeoutStartSec=1800\n",
    # In place of the question about a user name, which nobody will answer.
    "usr/lib/systemd/system/userconfig.service": (
        "[Service]\nType=oneshot\nExecStart=sleep infinity\n[Install]\nWantedBy=multi-user.target\n"
    ),
    "etc/systemd/system/test-agent.service": _UNIT.format(
        order="After=local-fs.target", service="ExecStart=python3 /test/agent.py\nRestart=always\nRestartSec=1"
    ),
    "etc/systemd/system/test-radios.service": _UNIT.format(
        order="After=systemd-udev-trigger.service\nBefore=cloud-init-local.service sysinit.target",
        service="Type=oneshot\nRemainAfterExit=yes\nExecStart=sh /test/radios.sh",
    ),
}


def build_image(work: Path) -> Path:
    """Debian's packages are fetched once, and kept in `work`."""
    root, image = work / "root", work / "root.img"
    if not root.exists():
        draft = work / "root-draft"
        shutil.rmtree(draft, ignore_errors=True)
        options = ["--variant=minbase", "--architectures=amd64", "--dpkgopt=force-unsafe-io", f"--include={PACKAGES}"]
        subprocess.run(["mmdebstrap", *options, "trixie", draft], check=True)
        draft.rename(root)
    if not (root / FIRST_RELEASE_COMMAND.lstrip("/")).exists():
        _install_first_release(root)
    for name, text in FILES.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    (root / "boot/firmware").mkdir(exist_ok=True)
    shutil.copytree(Path(__file__).with_name("guest"), root / "test", dirs_exist_ok=True)
    subprocess.run(["systemctl", "--root", root, "-q", "enable", "test-agent", "test-radios", "userconfig"], check=True)
    image.unlink(missing_ok=True)
    subprocess.run(
        ["mke2fs", "-q", "-t", "ext4", "-d", root.resolve(), image, "6G"], check=True, stdout=subprocess.DEVNULL
    )
    return image


def _install_first_release(root):
    """As its manual said to, but here and not under emulation, where pip takes minutes. One story sets it up."""
    with TemporaryDirectory() as source, TemporaryDirectory(dir=root / "tmp") as wheels:
        run("git", "clone", "--quiet", "--no-checkout", ROOT, source)
        run("git", "-C", source, "checkout", "--quiet", FIRST_RELEASE)
        fetched = fetch_wheels(Path(wheels), Target("3.13", "pi", "x86_64"), Path(source), lambda _: None)
        inside = ["/" / wheel.relative_to(root) for wheel in fetched]
        run("chroot", root, "/usr/bin/python3", "-m", "venv", "/opt/by-hand")
        run("chroot", root, "/opt/by-hand/bin/pip", "--isolated", "install", "--no-index", "--no-deps", *inside)
