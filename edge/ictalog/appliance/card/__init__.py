"""Prepares a card that installs ictalog by itself, and the sheet that goes with it."""
