"""Channels' labels in the 16 ASCII characters that an EDF header has for each."""

import unicodedata
from collections.abc import Sequence

from ictalog.conditioning.electrodes import latin_letters, parse_labels
from ictalog.recordings.edf import layout


def header_labels(labels: Sequence[str]) -> list[str]:
    """A label that would lose its place on the head is shortened to that. Any other that does not fit is numbered."""
    whole = [_without_accents(label) for label in labels]
    cut = ["".join(c for c in label if " " <= c <= "~").strip()[: layout.SIGNAL_FIELDS["label"]] for label in whole]
    names = []
    for at, (site, cut_site) in enumerate(zip(parse_labels(labels), parse_labels(cut), strict=True)):
        if site:
            names.append(cut[at] if cut_site == site else str(site))
        elif cut[at] == whole[at] or (whole[at].isascii() and cut.count(cut[at]) == 1 and not cut_site):
            names.append(cut[at])
        else:
            names.append(f"EEG {at + 1}")
    return names


def _without_accents(label: str) -> str:
    letters = unicodedata.normalize("NFKD", latin_letters(label).replace("µ", "u").strip())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
