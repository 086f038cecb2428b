"""The layouts of the OpenBCI GUI and of BrainFlow."""

import re
from collections.abc import Sequence

import numpy as np

from ictalog.arrays import Bools, Floats
from ictalog.recordings.channels import Kind, find_eeg, kinds_of
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.text.bare_layouts import UNICORN_NOTE
from ictalog.recordings.text.layout import (
    Layout,
    clock_in,
    named_clock,
    numbered,
    positions_note,
    unnamed_clock,
)
from ictalog.recordings.text.numbers import parse_number
from ictalog.recordings.text.table import Table
from ictalog.recordings.text.titles import stated_rates_hz
from ictalog_bridge.protocols.cyton import DAISY_LABELS

# By the number of columns up to the time stamp: the board, its EEG columns and its rates.
_BOARDS = {
    14: ("an OpenBCI Ganglion", range(1, 5), (200.0,)),
    23: ("an OpenBCI Cyton", range(1, 9), (250.0, 1000.0)),
    31: ("an OpenBCI Cyton with Daisy", range(1, 17), (125.0, 1000.0)),
    6: ("a Muse", range(1, 5), (256.0, 250.0)),
    7: ("a Muse", range(1, 5), (256.0, 250.0)),
    18: ("a Unicorn", range(8), (250.0,)),
}


def wiring_note(channel_count: int) -> str | None:
    if channel_count not in (8, 16):
        return None
    return positions_note("OpenBCI's default wiring", DAISY_LABELS[:channel_count])


def polarity_note(channel_count: int) -> str | None:
    """A Ganglion, with its four channels, has the usual polarity."""
    if channel_count == 4:
        return None
    return (
        "OpenBCI's programs save what a Cyton sends, which with the standard wiring has reversed polarity: it is "
        "upside down. The values were kept as they are. Add --invert for the scalp's potential."
    )


def gui(table: Table) -> Layout | None:
    is_named = any(re.fullmatch(r"exg.?channel.?\d+", label, re.IGNORECASE) for label in table.header)
    if not (is_named or re.search(r"%\s*openbci", table.preamble, re.IGNORECASE) or _has_lost_its_header(table)):
        return None
    notes: list[str] = []
    skipped_rows = 0
    if table.header and (eeg := tuple(find_eeg(kinds_of(table.header)))):
        labels = table.header
        clock = named_clock(table, table.header)
        counter = next((at for at, label in enumerate(labels) if "index" in label.lower()), None)
    else:
        count = _channel_count(table, notes)
        eeg = tuple(range(1, count + 1))
        labels = numbered(table.width, range(1, count + 1))
        counter = 0
        clock = unnamed_clock(table, range(max(count + 1, table.width - 3), table.width))
        if clock and not any(parse_number(cell, table.decimal) for cell in table.rows[0]):
            notes.append("A row of zeros stands in place of the column names, and was left out.")
            skipped_rows = 1
    return Layout(
        format="openbci_gui",
        labels=labels,
        eeg=eeg,
        unit="uV",
        clock=clock,
        counter=counter,
        stated_rates_hz=stated_rates_hz(table.preamble),
        device_rates_hz={4: (200.0,), 8: (250.0,), 16: (125.0,)}.get(len(eeg), ()),
        skipped_rows=skipped_rows,
        notes=tuple(notes),
        wiring_note=wiring_note(len(eeg)) if is_named or not table.header else None,
        polarity_note=polarity_note(len(eeg)),
    )


def _has_lost_its_header(table: Table) -> bool:
    """A counter first and a time of day last, as when someone has deleted the comments."""
    if table.header or table.width < 6 or not re.fullmatch(r"\d{1,3}([.,]0*)?", table.rows[0][0]):
        return False
    return any((clock := clock_in(table, at)) and clock.first_stamp for at in range(table.width)[-2:])


def _channel_count(table: Table, notes: list[str]) -> int:
    stated = re.search(r"number of channels\W*(\d{1,9})", table.preamble, re.IGNORECASE)
    if stated and 0 < int(stated[1]) < table.width:
        return int(stated[1])
    clocks = sum(unnamed_clock(table, range(at, at + 1)) is not None for at in range(table.width)[-2:])
    values = table.width - 1 - clocks
    # From v5 on, 13 columns of other things follow the Cyton's EEG, and 8 or 9 the Ganglion's.
    count = {12: 4, 13: 4, 21: 8, 22: 8}.get(values) or next((n for n in (16, 8, 4) if values >= n), values)
    notes.append(f"The header does not give the number of channels. By the width of the rows it is {count}.")
    return count


def brainflow(table: Table, given: Sequence[str] | None) -> Layout | None:
    if table.header and set(kinds_of([label for label in table.header if label])) != {Kind.NUMBERED}:
        return None
    # Early versions have no marker after the time stamp.
    ends = (clock_in(table, at) for at in (table.width - 2, table.width - 1) if at > 1)
    clock = next((clock for clock in ends if clock and clock.unit_s == 1 and not clock.first_stamp), None)
    if clock is None:
        return None
    first = int(bool(table.header) and not table.header[0])
    board, eeg, rates_hz = _BOARDS.get(clock.column + 1 - first, ("", range(1, 1 + len(given or ())), ()))
    if "Unicorn" not in board and not _numbers_packets(table.numbers(first)):
        return None
    if not eeg or eeg.stop + first > clock.column:
        raise UnreadableError(
            "looks like BrainFlow's CSV from a board that ictalog does not know. The EEG begins in the second column: "
            "name its electrodes in order with --channels."
        )
    eeg = range(eeg.start + first, eeg.stop + first)
    return Layout(
        format="brainflow_csv",
        labels=numbered(table.width, eeg),
        eeg=tuple(eeg),
        unit="uV",
        clock=clock,
        counter=first if eeg.start > first else None,
        device_rates_hz=rates_hz,
        notes=(f"The file names no columns. By their number it is from {board}.",) if board else (),
        wiring_note=wiring_note(len(eeg)) if "OpenBCI" in board else UNICORN_NOTE if "Unicorn" in board else None,
        polarity_note=polarity_note(len(eeg)) if "OpenBCI" in board else None,
    )


def _numbers_packets(column: Floats) -> bool:
    """Whole numbers that seldom fall. Some boards leave them all at zero."""
    return not np.nansum(column % 1) and int(np.count_nonzero(np.diff(column) < 0)) <= len(column) / 5


def is_impedance_check(layout: Layout, counters: Floats, values: Floats) -> Bools:
    """The rows that a Ganglion writes in place of EEG while it checks its electrodes."""
    is_ganglion = layout.format in ("openbci_gui", "brainflow_csv") and len(layout.eeg or ()) == 4
    return np.asarray(is_ganglion & (counters > 200) & (counters <= 205) & ~values.any(axis=1))
