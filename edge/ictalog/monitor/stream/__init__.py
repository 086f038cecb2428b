"""From a source of EEG, through the detector, to facts for the rules."""
