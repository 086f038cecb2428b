"""Run by start.sh, in the card's folder."""

import sys
from pathlib import Path

from .host import Host
from .upgrade import Upgrade

if __name__ == "__main__":
    sys.exit(Upgrade(Host(), Path(__file__).resolve().parents[1]).run())
