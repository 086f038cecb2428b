"""The bytes of EDF and BDF, and the marks that ictalog adds, as the reader and the writer both know them."""

from ictalog_bridge.stream import Polarity

EDF_MAGIC = b"0       "
BDF_MAGIC = b"\xffBIOSEMI"
BLOCK_BYTES = 256
RECORD_COUNT_AT = 236
FILE_FIELDS = {
    "version": 8,
    "patient": 80,
    "recording": 80,
    "date": 8,
    "time": 8,
    "header_bytes": 8,
    "reserved": 44,
    "record_count": 8,
    "record_s": 8,
    "signal_count": 4,
}
SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "prefiltering": 80,
    "samples": 8,
    "reserved": 32,
}
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

EQUIPMENT = "ictalog"
# What each EEG signal's transducer field says. Version 0.1 left it empty.
POLARITY_MARKS = {
    Polarity.SCALP: "Scalp potential: electrode minus reference",
    Polarity.AS_RECEIVED: "Polarity as received",
    Polarity.UNMARKED: "",
}
# pyEDFlib refuses EDF+D and MNE closes its gaps up, so we write EDF+C and fill each gap with a level line.
# This annotation spans the filling, and MNE leaves out whatever begins with BAD. Within the span, lost samples
# are odd numbers and real ones even, so one annotation can cover any pattern of loss on any channels.
GAP = "BAD_gap"
# What follows this annotation only fills the last record.
END = "Recording ends"
