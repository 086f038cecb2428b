"""Sentences that must read the same wherever a result is shown."""

from ictalog.language import phrase

DISCLAIMER = phrase("ictalog is a logging aid, not a medical device. It can miss seizures and raise false alarms.")
NO_PATTERN = phrase("no seizure pattern was detected")
NOT_WATCHED = phrase("not watched")
