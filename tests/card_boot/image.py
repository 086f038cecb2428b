"""A Debian 13 root file system that starts as Raspberry Pi OS Lite does: cloud-init reads the boot partition."""

import shutil
import subprocess
from pathlib import Path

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
    "etc/systemd/system/ictalog.service.d/slow.conf": "[Service]\nTimeoutStartSec=600\nWatchdogSec=120\n",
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
