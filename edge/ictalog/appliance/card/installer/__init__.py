"""Installs or upgrades ictalog on the Pi, as root, from the boot partition.

This folder is copied to the card and run by the system's Python before ictalog is there, or when a new release is
broken. So it uses only the standard library, and its modules import each other by relative names.
"""
