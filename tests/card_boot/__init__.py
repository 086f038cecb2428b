"""Boots what `ictalog card` wrote, in Debian 13 under qemu with no network. Run it with `make card-boot`."""
