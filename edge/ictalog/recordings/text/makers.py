"""Tells whose layout a table has."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from ictalog.recordings.channels import Kind, kinds_of, words
from ictalog.recordings.text import bare_layouts, openbci
from ictalog.recordings.text.counter import PacketCounter
from ictalog.recordings.text.layout import (
    Clock,
    Layout,
    clock_in,
    named_clock,
    named_counter,
    numbered,
    unnamed_clock,
)
from ictalog.recordings.text.numbers import is_number, parse_number
from ictalog.recordings.text.streams import Stream
from ictalog.recordings.text.table import Table
from ictalog.recordings.text.titles import stated_rates_hz

NEUROSKY_UV_PER_COUNT = 1.8e6 / 4096 / 2000
_MUSE = {"tp 9", "af 7", "af 8", "tp 10"}
_NEUROSKY_RAW = re.compile(r"(eeg ?)?raw ?(eeg|data|wave|signal)? ?(values?|val)?|values?")
_NEUROSKY_SCORES = re.compile(r"attention|meditation|poor ?signal")


def recognise(path: Path, table: Table, stream: Stream | None, given: Sequence[str] | None) -> Layout:
    return (
        bare_layouts.muse_osc(table, stream)
        or bare_layouts.unicorn(table)
        or openbci.gui(table)
        or _emotiv(table)
        or openbci.brainflow(table, given)
        or bare_layouts.neurosity(table)
        or bare_layouts.enobio(table, path)
        or _mind_monitor(table)
        or _muse_lsl(table)
        or _neurosky(table)
        or (_named(table, "plain_csv", table.header) if table.header else _unnamed(table))
    )


def _named(table: Table, format: str, labels: tuple[str, ...], unit: str = "") -> Layout:
    clock = named_clock(table, labels)
    # An index of times often has no name, or one in another language.
    if clock is None and kinds_of(labels[:1])[0] in (Kind.UNKNOWN, Kind.NOT_EEG):
        clock = unnamed_clock(table, range(1)) or _rising_fractions(table)
    return Layout(
        format=format,
        labels=labels,
        unit=unit,
        clock=clock,
        counter=named_counter(labels),
        stated_rates_hz=stated_rates_hz(table.preamble),
    )


def _emotiv(table: Table) -> Layout | None:
    listed = re.search(r"labels\s*:([^,;\t\"\n]+)", table.preamble, re.IGNORECASE)
    titled = re.search(r"title\s*:", table.preamble, re.IGNORECASE)
    labels = tuple(listed[1].split()) if titled and listed and listed[1].strip() and not table.header else table.header
    names = {words(label) for label in labels}
    if not names & {"eeg counter", "eeg interpolated"} and not (titled and labels and stated_rates_hz(table.preamble)):
        return None
    start = None
    if recorded := re.search(r"recorded\s*:\s*([\d.]+ [\d.]+)", table.preamble, re.IGNORECASE):
        with suppress(ValueError):
            start = datetime.strptime(recorded[1], "%d.%m.%y %H.%M.%S")  # noqa: DTZ007
    # Many things that are not EEG begin with 'EEG.' too.
    eeg = tuple(at for at, kind in enumerate(kinds_of(labels)) if kind is Kind.ELECTRODE)
    return replace(_named(table, "emotiv_csv", labels, "uV"), eeg=eeg, device_rates_hz=(128.0, 256.0), start=start)


def _mind_monitor(table: Table) -> Layout | None:
    if not any(re.fullmatch(r"raw (tp 9|af 7|af 8|tp 10)", words(label)) for label in table.header):
        return None
    return replace(
        _named(table, "mindmonitor_csv", table.header, "uV"),
        device_rates_hz=(256.0, 220.0),
        how_to_record="In Mind Monitor's settings, set the recording interval to Constant, and record again",
    )


def _muse_lsl(table: Table) -> Layout | None:
    names = {words(label).replace("time stamps", "timestamps") for label in table.header}
    if not (names >= _MUSE and names & {"timestamps", "right aux"}):
        return None
    layout = _named(table, "muselsl_csv", table.header, "uV")
    return replace(layout, device_rates_hz=(256.0,) if layout.clock else ())


def _neurosky(table: Table) -> Layout | None:
    names = [words(label) for label in table.header]
    kinds = kinds_of(table.header)
    has_scores = any(map(_NEUROSKY_SCORES.search, names))
    raw = [at for at, name in enumerate(names) if _NEUROSKY_RAW.fullmatch(name) or (has_scores and name == "eeg")]
    raw = [at for at in range(len(names)) if "[]" in table.column(at) and kinds[at] is not Kind.BAND_POWER] or raw
    if not raw or Kind.ELECTRODE in kinds:
        return None
    layout = replace(_named(table, "plain_csv", table.header), eeg=(raw[0],))
    if np.nansum(table.numbers(raw[0]) % 1) or (table.lists_have_fractions and not has_scores):
        return layout
    return replace(
        layout,
        format="neurosky_csv",
        uv_per_count=NEUROSKY_UV_PER_COUNT,
        device_rates_hz=(512.0,),
        has_rows_without_eeg=any(name.replace(" ", "").startswith("raweegmulti") for name in names),
        how_to_record="Use a logger that saves all of NeuroSky's 512 raw samples a second, such as ictalog record",
        wiring_note="A NeuroSky headset's sensor is on the forehead: if worn as usual, add --channels Fp1.",
    )


def _unnamed(table: Table) -> Layout:
    """Which of the columns are EEG is settled later, from more of the file."""
    clock = counter = None
    if table.width > 1:
        clock = unnamed_clock(table, range(1)) or _rising_fractions(table) or _clock_elsewhere(table)
        ends = (0, 1, table.width - 1)
        counter = next((at for at in ends if not (clock and at == clock.column) and _counts(table, at)), None)
    leading = 0
    while leading in (counter, clock and clock.column) or (
        leading < table.width - 1 and not _has_numbers(table, leading)
    ):
        leading += 1
    eeg = range(leading, table.width)
    return Layout(
        format="plain_csv",
        labels=numbered(table.width, eeg),
        eeg=tuple(at for at in eeg if _has_numbers(table, at) and at not in (counter, clock and clock.column)),
        clock=clock,
        counter=counter,
        stated_rates_hz=stated_rates_hz(table.preamble),
    )


def _has_numbers(table: Table, at: int) -> bool:
    return any(map(is_number, table.column(at)[:5]))


def _counts(table: Table, at: int) -> bool:
    counter = PacketCounter.learn(table.numbers(at))
    return counter is not None and counter.step == 1


def _clock_elsewhere(table: Table) -> Clock | None:
    clock = unnamed_clock(table, range(1, table.width))
    # A large value of any other kind does not keep rising.
    return clock if clock and (clock.first_stamp or np.mean(np.diff(table.numbers(clock.column)) < 0) < 0.1) else None


def _rising_fractions(table: Table) -> Clock | None:
    """A first column that can only be seconds."""
    steps = [b - a for a, b in pairwise(parse_number(cell, table.decimal) or 0 for cell in table.column(0))]
    is_time = len(steps) > 20 and min(steps) >= 0 and 0 < sorted(steps)[len(steps) // 2] < 0.011
    return clock_in(table, 0) if is_time else None
