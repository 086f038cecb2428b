"""The credit that a model owes to the public data sets that it was trained on."""

from collections.abc import Collection

_CREDITS = {
    "chbmit": "the CHB-MIT Scalp EEG Database (Shoeb 2009; PhysioNet; ODC-By 1.0)",
    "siena": "the Siena Scalp EEG Database (Detti 2020; PhysioNet; CC BY 4.0)",
    "emotiv": "Emotiv recordings from Guinea-Bissau (van Hees and Otte 2018; Zenodo; CC BY 4.0)",
    "muse": "the EEG Notebooks example data (NeuroTechX; BSD-3-Clause)",
    "eegmat": "EEG During Mental Arithmetic Tasks (Zyma and others 2019; PhysioNet; ODC-By 1.0)",
}


def credits_for(sources: Collection[str]) -> str:
    known = [credit for source, credit in _CREDITS.items() if source in sources]
    return f"The data are {'; '.join(known)}. Seizure times are those of each data set's clinicians." if known else ""
