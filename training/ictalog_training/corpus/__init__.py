"""Labelled recordings, and who each belongs to."""
