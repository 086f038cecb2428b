"""Layouts that are known mostly by their numbers: Neurosity, Enobio, Unicorn and Muse's OSC log."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np

from ictalog.errors import IctalogError
from ictalog.recordings.channels import words
from ictalog.recordings.text.counter import PacketCounter
from ictalog.recordings.text.layout import (
    Clock,
    Layout,
    clock_in,
    named_clock,
    named_counter,
    numbered,
    positions_note,
    unnamed_clock,
)
from ictalog.recordings.text.numbers import is_number
from ictalog.recordings.text.streams import Stream
from ictalog.recordings.text.table import Table
from ictalog.textfiles import read_text
from ictalog_bridge.protocols.muse_control import LABELS as MUSE_LABELS

_CROWN_NOTE = positions_note("a Crown", ("CP3", "C3", "F5", "PO3", "PO4", "F6", "C4", "CP4"))
UNICORN_NOTE = positions_note("the Unicorn's cap", ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"))
_ENOBIO_CHANNELS = (8, 20, 32)
# From one sample to the next, EEG moves by more than this in nanovolts, and by less in microvolts.
_LEAST_NANOVOLT_STEP = 150
_ENOBIO_LOST_MARKER = 255
_UNICORN_WIDTHS = (17, 18, 19)
# The columns of the battery and the counter, which come in either order.
_UNICORN_ORDERS = ((14, 15), (15, 14))
_UNICORN_VALID = 16


def neurosity(table: Table) -> Layout | None:
    """A counter, eight channels, a marker that is mostly empty, and Unix milliseconds."""
    if table.header or table.width != 11 or not (clock := _unix_ms(table, 10)):
        return None
    markers = [cell for cell in table.column(9) if is_number(cell)]
    if len(set(markers)) > 8 or not PacketCounter.learn(table.numbers(0)):
        return None
    return Layout(
        format="neurosity_csv",
        labels=numbered(11, range(1, 9)),
        eeg=tuple(range(1, 9)),
        unit="uV",
        clock=clock,
        counter=0,
        device_rates_hz=(256.0, 250.0),
        notes=("The file names no columns. By their layout it is from a Neurosity headset.",),
        wiring_note=_CROWN_NOTE,
    )


def enobio(table: Table, path: Path) -> Layout | None:
    """Whole nanovolts, perhaps motion and a spare input, a marker, and Unix milliseconds."""
    count = next((count for count in _ENOBIO_CHANNELS if 2 <= table.width - count <= 6), None)
    if table.header or not count or not (clock := _unix_ms(table, table.width - 1)):
        return None
    values = np.array([table.numbers(at) for at in range(count)])
    steps = np.nan_to_num(np.abs(np.diff(values)))
    if np.nansum(values % 1) or not steps.any() or np.median(steps[steps > 0]) < _LEAST_NANOVOLT_STEP:
        return None
    labels = numbered(table.width, range(count))
    names = _enobio_electrodes(path)
    return Layout(
        format="enobio_easy",
        labels=(*names, *labels[count:]) if len(names) == count else labels,
        eeg=tuple(range(count)),
        unit="nV",
        clock=clock,
        lost_flag=(table.width - 2, _ENOBIO_LOST_MARKER),
        device_rates_hz=(500.0,),
        notes=("The file names no columns. By their layout it is from an Enobio or a Starstim, in nanovolts.",),
    )


def _enobio_electrodes(path: Path) -> list[str]:
    """The program that saves a .easy file lists its electrodes in a .info file beside it."""
    with suppress(IctalogError):
        info = read_text(path.with_name(path.name.removesuffix(".gz")).with_suffix(".info")).text
        return re.findall(r"^\s*Channel \d+: *(\S+) *$", info, re.MULTILINE)
    return []


def unicorn(table: Table) -> Layout | None:
    names = [words(label) for label in table.header]
    telling = ({"validation indicator"}, {"eeg 8", "gyroscope z", "battery level", "counter"}, {"eeg 8", "valid"})
    if any(some <= set(names) for some in telling):
        # Its DeltaTime column is no clock.
        clock = named_clock(table, tuple("" if "delta" in label.lower() else label for label in table.header))
        labels = table.header
        counter = named_counter(table.header)
        valid = next((at for at, name in enumerate(names) if name in ("validation indicator", "valid")), None)
        eeg = None
    elif not table.header and table.width in _UNICORN_WIDTHS and (counter := _unicorn_counter(table)):
        labels = numbered(table.width, range(8))
        clock = None
        valid = _UNICORN_VALID
        eeg = tuple(range(8))
    else:
        return None
    return Layout(
        format="unicorn_csv",
        labels=labels,
        eeg=eeg,
        unit="uV",
        clock=clock,
        counter=counter,
        # A program that never fills in the indicator leaves it at 0.
        lost_flag=(valid, 0) if valid is not None and 1 in table.numbers(valid) else None,
        device_rates_hz=(250.0,),
        wiring_note=UNICORN_NOTE if "eeg 1" in names or not names else None,
    )


def _unicorn_counter(table: Table) -> int | None:
    is_flag = np.isin(table.numbers(_UNICORN_VALID), (0, 1))
    for battery_at, counter_at in _UNICORN_ORDERS:
        battery = table.numbers(battery_at)
        if np.mean((battery >= 0) & (battery <= 100) & is_flag) > 0.9 and PacketCounter.learn(
            table.numbers(counter_at)
        ):
            return counter_at
    return None


def muse_osc(table: Table, stream: Stream | None) -> Layout | None:
    if (
        not stream
        or table.header
        or not re.search(r"muse|/elements/", " ".join((stream.tag, *stream.others)), re.IGNORECASE)
    ):
        return None
    values = [at for at in range(stream.column + 1, table.width) if any(map(is_number, table.column(at)))]
    if len(values) < len(MUSE_LABELS):
        return None
    names = dict(zip(values, MUSE_LABELS, strict=False))
    return Layout(
        format="muse_osc_log",
        labels=tuple(names.get(at, f"column {at + 1}") for at in range(table.width)),
        eeg=tuple(names),
        unit="uV",
        clock=unnamed_clock(table, range(stream.column)) or (clock_in(table, 0) if stream.column else None),
        device_rates_hz=(256.0, 220.0, 500.0),
    )


def _unix_ms(table: Table, at: int) -> Clock | None:
    clock = clock_in(table, at)
    return clock if clock and clock.unit_s == 1e-3 else None
