"""Logs in which each row says which stream it belongs to, such as EEG, motion or band power."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ictalog.recordings.channels import Kind, kinds_of, listed, words
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.text.numbers import is_number
from ictalog.recordings.text.stamps import parse_stamp
from ictalog.recordings.text.table import Table

_EEG = re.compile(r"(.*/)?(raw|(raw[ _]?)?e[ex]g([ _]?(raw|data|samples?))?)/?", re.IGNORECASE)
_OSC_ADDRESS = re.compile(r"([A-Za-z][\w-]*)?(/[A-Za-z][\w-]*)(/[\w-]+)*/?(?<!/[Aa])")
_NUMBERS_STREAMS = re.compile(r"(stream|sensor|source|channel|electrode|device|type)( id| name| type| index)?")
_JSON_MESSAGE = re.compile(r"[^{/]{0,40}/[\w/]+\W+\{")
_MOST_TAGS = 128


@dataclass(frozen=True)
class Stream:
    column: int
    tag: str
    others: tuple[str, ...]

    def rows_in(self, lines: list[str]) -> list[str]:
        tagged = re.compile(rf"(?<![\w/]){re.escape(self.tag)}(?![\w/])")
        return list(filter(tagged.search, lines))


def without_settings(lines: list[str]) -> list[str]:
    """A log of OSC messages has some that hold JSON, which could pass for a header. They are left blank."""
    return ["" if _JSON_MESSAGE.match(line) else line for line in lines]


def eeg_stream(table: Table) -> Stream | None:
    """None if the rows are all of one kind. A log whose EEG cannot be picked out is refused."""
    if any("[]" in row for row in table.rows):
        return None
    for at in range(min(table.width, 8)):
        cells = table.column(at)
        tags = list(Counter(cells))
        if len(cells) < 0.9 * len(table.rows) or len(tags) > _MOST_TAGS:
            continue
        eeg = [tag for tag in tags if _EEG.fullmatch(tag)]
        if len(eeg) == 1:
            return Stream(at, eeg[0], tuple(tag for tag in tags if tag not in eeg))
        if eeg or _tells_streams_apart(table, at, cells):
            raise UnreadableError(_why_refused(tags))
    return None


def _tells_streams_apart(table: Table, at: int, cells: list[str]) -> bool:
    tags = set(cells)
    if not table.header and all(map(_OSC_ADDRESS.fullmatch, tags)):
        return True
    # A column of labels, such as 'rest' and 'task', changes seldom.
    if sum(a != b for a, b in pairwise(cells)) < len(cells) / 10 or len(tags) * 3 > len(cells):
        return False
    if any(is_number(tag) or parse_stamp(tag) for tag in tags):
        return bool(_NUMBERS_STREAMS.fullmatch(words("".join(table.header[at : at + 1])))) and len(tags) <= 32
    return Kind.ELECTRODE not in kinds_of(table.header)


def _why_refused(tags: list[str]) -> str:
    kinds = set(kinds_of(tags))
    if Kind.BAND_POWER in kinds and not (kinds & {Kind.ELECTRODE, Kind.SAYS_EEG} or any(map(_EEG.fullmatch, tags))):
        return "is a log of band powers, with no raw EEG. Turn on raw EEG in the recording app and record again."
    return (
        f"is a log that mixes several streams ({listed(tags)}), and ictalog cannot pick out one of raw EEG. "
        "Export the EEG alone, with a channel to a column and a sample to a row."
    )
