"""Sentences that must read the same wherever a result is shown."""

from ictalog.language import phrase

DISCLAIMER = phrase("ictalog is a logging aid, not a medical device. It can miss seizures and raise false alarms.")
NO_PATTERN = phrase("no seizure pattern was detected")
NOT_WATCHED = phrase("not watched")

# Training writes these into model.json in English. They are here so that the reports can translate them.
DEFAULT_MODEL_SUMMARY = phrase("finds seizure patterns on any electrodes, with a small neural network")
SEIZURE_MODEL_LIMITS = (
    phrase("It misses some seizures, most often those that are short, faint or far from the electrodes."),
    phrase("Its training seizures were moved onto headset EEG by simulation."),
    phrase("It has met little sleep and no whole night, where it may raise more false alarms."),
)
