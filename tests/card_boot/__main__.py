import argparse
import os
import shutil
import sys
from pathlib import Path

from card_boot import stories
from card_boot.computer import Card
from card_boot.helper import Helper
from card_boot.image import build_image
from support.shared import ROOT

# Each story, and what Raspberry Pi Imager wrote on its card.
STORIES = {
    "damaged": (stories.damaged_card, ""),
    "new": (stories.new_card, ""),
    "used": (stories.used_card, stories.IMAGER_USER),
}
PACKAGES = {
    "mmdebstrap": "mmdebstrap",
    "qemu-system-x86_64": "qemu-system-x86",
    "qemu-img": "qemu-utils",
    "mcopy": "mtools",
    "mkfs.vfat": "dosfstools",
    "systemctl": "systemd",
}

parser = argparse.ArgumentParser(prog="card_boot")
parser.add_argument("--only", choices=STORIES)
parser.add_argument("--work", type=Path, default=ROOT / "build/card-boot", help="where the images are kept")
arguments = parser.parse_args()
if missing := [package for program, package in PACKAGES.items() if not shutil.which(program)]:
    sys.exit(f"Run: apt install {' '.join(missing)}")
if os.geteuid():
    sys.exit("Building a root file system needs root.")

(work := arguments.work.resolve()).mkdir(parents=True, exist_ok=True)
image, helper = build_image(work), Helper(work / "helper")
for name, (story, user_data) in STORIES.items():
    if arguments.only in (None, name):
        story(Card(work / name, image, user_data), helper)
print("All was shown.")
