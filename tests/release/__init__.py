"""Holds today's code to what each release promised: its stored formats and its public surface."""
