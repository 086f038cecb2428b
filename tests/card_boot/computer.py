"""An emulated PC with no network card, and the card that it boots from."""

import json
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

PATIENCE_S = 3600
_KERNEL_WORDS = "console=ttyS0 root=/dev/vda rw net.ifnames=0 quiet mitigations=off nokaslr init_on_alloc=0"


def run(*command, **options):
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL, **options)


class Card:
    """`boot` is the boot partition as a helper's computer sees it. It is packed into FAT for each boot."""

    def __init__(self, folder: Path, image: Path, user_data: str):
        shutil.rmtree(folder, ignore_errors=True)
        self.folder, self.boot, self.sheet = folder, folder / "bootfs", folder / "sheet.html"
        self._system = image.with_name("root")
        self.boot.mkdir(parents=True)
        (self.boot / "config.txt").write_text("arm_64bit=1\n")
        (self.boot / "cmdline.txt").write_text(f"{_KERNEL_WORDS} ds=nocloud;i=rpi-imager-1\n")
        (self.boot / "meta-data").write_text("dsmode: local\ninstance-id: rpi-imager-1\n")
        (self.boot / "user-data").write_text(f"#cloud-config\n{user_data}")
        (self.boot / "network-config").write_text("network: {version: 2, ethernets: {eth0: {optional: true}}}\n")
        run("qemu-img", "create", "-f", "qcow2", "-F", "raw", "-b", image, folder / "root.qcow2")

    @contextmanager
    def booted(self):
        """Leaving the block pulls the plug, unless the computer has shut down."""
        fat = self.folder / "boot.img"
        fat.unlink(missing_ok=True)
        run("mkfs.vfat", "-F", "32", "-C", fat, 512 * 1024)
        run("mcopy", "-s", "-i", fat, *self.boot.iterdir(), "::")
        ours, theirs = socket.socketpair()
        with ours, theirs:
            qemu = subprocess.Popen(self._command(fat, theirs.fileno()), pass_fds=[theirs.fileno()])
            theirs.close()
            try:
                ours.settimeout(PATIENCE_S)
                yield Computer(qemu, ours.makefile("rwb"))
            finally:
                qemu.kill()
                qemu.wait()
        shutil.rmtree(self.boot)
        self.boot.mkdir()
        run("mcopy", "-s", "-i", fat, "::*", self.boot)

    def _command(self, fat, agent_descriptor):
        options = [
            ("-machine", "q35"),
            ("-accel", "tcg,tb-size=512"),
            ("-cpu", "Nehalem"),
            ("-m", "1024"),
            ("-nic", "none"),
            ("-display", "none"),
            ("-kernel", max(self._system.glob("boot/vmlinuz-*"))),
            ("-initrd", max(self._system.glob("boot/initrd.img-*"))),
            ("-append", (self.boot / "cmdline.txt").read_text().strip()),
            ("-drive", f"file={self.folder / 'root.qcow2'},if=virtio"),
            ("-drive", f"file={fat},if=virtio,format=raw"),
            ("-serial", f"file:{self.folder / 'console.log'}"),
            ("-device", "i6300esb"),
            # On a busy host the emulated computer can stall for longer than its hardware watchdog allows.
            ("-action", "watchdog=none"),
            ("-device", "virtio-rng-pci"),
            ("-device", "virtio-serial"),
            ("-chardev", f"socket,id=agent,fd={agent_descriptor}"),
            ("-device", "virtserialport,chardev=agent,name=agent"),
        ]
        return ["qemu-system-x86_64", "-nodefaults", "-no-reboot", *(str(word) for pair in options for word in pair)]


class Computer:
    def __init__(self, qemu, agent):
        self._qemu, self._agent = qemu, agent
        assert agent.readline(), "The emulated computer did not start. See console.log."

    def attempt(self, script):
        self._agent.write(json.dumps(script).encode() + b"\n")
        self._agent.flush()
        return json.loads(self._agent.readline())

    def run(self, script):
        done = self.attempt(script)
        assert not done["status"], f"{script}\n{done['out']}{done['err']}"
        return done["out"].strip()

    def wait_until(self, script, patience_s=PATIENCE_S):
        deadline_s = time.monotonic() + patience_s
        while self.attempt(script)["status"]:
            assert time.monotonic() < deadline_s, f"It never came true: {script}"
            time.sleep(5)

    def wait_for_installer(self):
        """What the installer left in its text file."""
        self.wait_until("pgrep -f 'ictalog/start[.]sh'")
        self.wait_until("! pgrep -f 'ictalog/start[.]sh'")
        return self.run("cat /boot/firmware/ictalog-result.txt")

    def shut_down(self):
        self.run("systemd-run --on-active=1 --timer-property=AccuracySec=1 systemctl poweroff")
        self.wait_until_off()

    def wait_until_off(self):
        assert self._qemu.wait(PATIENCE_S) == 0
