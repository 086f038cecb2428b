"""Runs the detector or an analysis over many files."""
