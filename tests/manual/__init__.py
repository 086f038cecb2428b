"""Checks of the manual against the code."""
