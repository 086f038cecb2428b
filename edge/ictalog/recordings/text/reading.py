"""Opens a text file: one pass to learn its length, rate and gaps, and another whenever its samples are wanted."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from ictalog.arrays import Floats
from ictalog.recordings import channels
from ictalog.recordings.channels import Choice, Kind
from ictalog.recordings.contents import Contents, gaps_note
from ictalog.recordings.gaps import blocks_around_gaps
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.text import makers, openbci, sdcard
from ictalog.recordings.text.first_lines import UNKNOWN_FORMAT, read_head
from ictalog.recordings.text.layout import UNIX_S, Layout
from ictalog.recordings.text.lists import check_lists
from ictalog.recordings.text.rates import settle_rate
from ictalog.recordings.text.rows import RowParser, Rows
from ictalog.recordings.text.streams import eeg_stream, without_settings
from ictalog.recordings.text.survey import Survey
from ictalog.recordings.text.table import Table, find_table
from ictalog.recordings.text.titles import stated_units
from ictalog.recordings.text.vetting import check_maker, choose_columns
from ictalog.recordings.units import unit_in_label, uv_per
from ictalog.textfiles import TextStream
from ictalog_bridge.stream import Block

_NOTABLE_DRIFT_S = 5
_NO_SAMPLES = "has a header but no samples. Check that the headset was streaming, and record again."
_UNSTEADY = (
    "names no electrodes, and its rows do not come at a steady rate, as EEG does. "
    "If it is EEG and only the time stamps are uneven, give its rate with --rate."
)


def open_text(path: Path, given: Sequence[str] | None, given_hz: float | None, given_unit: str | None) -> Contents:
    stream = TextStream(path)
    head = read_head(stream)
    layout, table = _recognise(path, head, given)
    choice = _choose(stream, layout, table, given, given_unit)
    if table:
        check_lists(table, choice.columns, head[table.first_line :])
    units = _units(layout, table, choice.columns, given_unit)
    uv_per_count = None if given_unit and table else layout.uv_per_count

    def parser() -> RowParser | sdcard.HexParser:
        return RowParser(table, layout, choice.columns) if table else sdcard.HexParser(layout, choice.columns)

    def rows(parse: Callable[[list[str], bool], Iterator[Rows]]) -> Iterator[Rows]:
        for piece in _rows(_lines(stream, layout, table), parse, layout):
            yield piece._replace(values=piece.values * uv_per_count) if uv_per_count else piece

    first_pass = parser()
    survey = Survey(layout, rows(first_pass.parse))
    if not survey.has_values:
        raise UnreadableError(_why_empty(layout, table))
    rate = settle_rate(layout, survey.times.pace(), given_hz)
    is_guess = layout.format == "plain_csv" and Kind.ELECTRODE not in channels.kinds_of(layout.labels)
    if is_guess and rate.pace and not (given_hz or layout.stated_rates_hz or survey.times.is_steady(rate.hz)):
        raise UnreadableError(_UNSTEADY)
    gaps = survey.gaps(rate, first_pass.flaws.pauses_s)
    start, start_notes = _start(layout, survey, rate.hz)
    notes = [*stream.notes, *layout.notes, *first_pass.flaws.notes, *rate.notes, *start_notes]
    if abs(drift_s := rate.drift * survey.row_count / rate.hz) > _NOTABLE_DRIFT_S:
        way = "behind" if drift_s > 0 else "ahead of"
        notes.append(
            f"Times count samples at {rate.hz:g} Hz. By the end they are {abs(drift_s):.0f} s {way} the stamps."
        )
    notes += gaps.notes
    if len(gaps.rows):
        notes.append(gaps_note(len(gaps.rows), gaps.lost.sum() / rate.hz, gaps.rows[0] / rate.hz))
    if uv_per_count and table:
        notes.append(
            f"The values were taken as NeuroSky counts of {uv_per_count:.4f} µV. If they are not, give --unit."
        )
    if layout.wiring_note and given is None:
        notes.append(layout.wiring_note)

    def blocks(scale: Floats) -> Iterator[Block]:
        pieces = survey.kept_values or (piece.values for piece in rows(parser().parse))
        return blocks_around_gaps(path, pieces, survey.row_count, gaps.rows, gaps.lost, scale)

    return Contents(
        format=layout.format,
        choice=choice,
        rate_hz=rate.hz,
        sample_count=survey.row_count,
        end_index=survey.row_count + int(gaps.lost.sum()),
        start=start,
        units=units,
        excerpts=survey.excerpts,
        notes=notes,
        polarity_note=layout.polarity_note,
        blocks=blocks,
    )


def _recognise(path: Path, lines: list[str], given: Sequence[str] | None) -> tuple[Layout, Table | None]:
    if layout := sdcard.recognise(lines):
        return layout, None
    lines = without_settings(lines)
    table = find_table(lines)
    if not table.rows:
        has_eeg = channels.find_eeg(channels.kinds_of(table.header)) and len(table.header) > 1
        is_known = re.search(r"%\s*(openbci|st(art|op) at)|title\s*:.*sampling", table.preamble, re.IGNORECASE)
        raise UnreadableError(_NO_SAMPLES if has_eeg or is_known else UNKNOWN_FORMAT)
    if {"onset", "duration"} <= {label.lower() for label in table.header}:
        raise UnreadableError("holds only annotations and no signal. Give the EEG file that they belong to.")
    if stream := eeg_stream(table):
        first_line = table.first_line if table.header else 0
        table = find_table([*lines[:first_line], *stream.rows_in(lines[first_line:])])
        table = replace(table, first_line=first_line)
        if not table.rows:
            raise UnreadableError(_NO_SAMPLES)
    layout = replace(makers.recognise(path, table, stream, given), stream=stream)
    if stream and stream.others:
        note = f"The log mixes several streams. Only {stream.tag} was read, and not {channels.listed(stream.others)}."
        layout = replace(layout, notes=(*layout.notes, note))
    return layout, table


def _choose(
    text: TextStream, layout: Layout, table: Table | None, given: Sequence[str] | None, given_unit: str | None
) -> Choice:
    if table and layout.format == "plain_csv":
        knows_unit = bool(given_unit or stated_units(table.preamble)) or any(
            _own_unit(layout, table, at) for at in layout.eeg or range(len(layout.labels))
        )
        return choose_columns(table, layout, _lines(text, layout, table), given, knows_unit)
    kinds = channels.kinds_of(layout.labels)
    choice = channels.choose(layout.labels, kinds, layout.eeg or channels.find_eeg(kinds), given)
    if table and (not table.header or layout.format == "neurosky_csv") and "[]" not in table.column(choice.columns[0]):
        check_maker(table, layout, _lines(text, layout, table), choice)
    return choice


def _lines(text: TextStream, layout: Layout, table: Table | None) -> Iterator[list[str]]:
    """The lines below the header, a piece at a time. Each piece ends in an empty line, unless it is cut off."""
    first_line = table.first_line if table else 0
    for piece in text.pieces():
        *whole, last = piece.split("\n")
        lines = [*whole, last] if last else whole
        lines, first_line = lines[first_line:], max(first_line - len(lines), 0)
        if layout.stream:
            lines = layout.stream.rows_in(lines)
        if lines:
            yield lines if last else [*lines, ""]


def _rows(
    pieces: Iterable[list[str]], parse: Callable[[list[str], bool], Iterator[Rows]], layout: Layout
) -> Iterator[Rows]:
    skipped_rows = layout.skipped_rows
    for lines in pieces:
        unfinished = bool(lines[-1])
        for rows in parse(lines if unfinished else lines[:-1], unfinished):
            kept = ~openbci.is_impedance_check(layout, rows.counters, rows.values)
            if layout.has_rows_without_eeg:
                kept &= ~np.isnan(rows.values).all(axis=1)
            kept[:skipped_rows] = False
            skipped_rows = 0
            if kept.any():
                yield rows if kept.all() else Rows(*(column[kept] for column in rows))


def _why_empty(layout: Layout, table: Table | None) -> str:
    if table and layout.format in ("brainflow_csv", "openbci_gui") and table.rows[0][0].startswith("20"):
        return (
            "holds an impedance check, not EEG: its EEG columns are all zero. Start the data stream and record again."
        )
    return "has no samples: its EEG columns hold no numbers. Turn on raw EEG in the recording app and record again."


def _units(layout: Layout, table: Table | None, columns: Sequence[int], given_unit: str | None) -> list[str]:
    if table is None or layout.uv_per_count:
        return ["uV"] * len(columns)
    own = [_own_unit(layout, table, column) for column in columns]
    titled = stated_units(table.preamble)
    if len(titled) > 1 and not all(own) and not given_unit:
        raise UnreadableError(
            f"states the units {channels.listed(titled)}, and not which is the EEG's. Give it with --unit."
        )
    return [unit or (titled[0] if len(titled) == 1 else layout.unit) for unit in own]


def _own_unit(layout: Layout, table: Table, column: int) -> str:
    stated = (unit_in_label(layout.labels[column]), *table.units[column : column + 1])
    return next((unit.strip("()[]") for unit in stated if uv_per(unit)), "")


def _start(layout: Layout, survey: Survey, rate_hz: float) -> tuple[datetime | None, list[str]]:
    clock = layout.clock
    if clock and clock.first_stamp and len(days := clock.first_stamp.days) > 1:
        return None, [
            f"The date could be {days[0]:%d %B %Y} or {days[1]:%d %B %Y}, so times count from the first sample. "
            "To keep the date, save it with the year first."
        ]
    if clock and clock.first_stamp:
        return clock.first_stamp.moment or layout.start, []
    for _, index, time in survey.times.first.T[:2].tolist():
        if clock and clock.unit_s and UNIX_S[0] < (unix_s := time * clock.unit_s - index / rate_hz) < UNIX_S[1]:
            return datetime.fromtimestamp(round(unix_s, 6), UTC), []
    return layout.start, []
