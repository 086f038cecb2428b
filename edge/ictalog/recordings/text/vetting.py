"""Chooses the EEG in a table of no known maker, by its numbers as well as its names."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ictalog.arrays import Floats
from ictalog.recordings import channels
from ictalog.recordings.channels import Choice, Kind, listed
from ictalog.recordings.limits import UnreadableError, check_channels
from ictalog.recordings.text.layout import Layout
from ictalog.recordings.text.likeness import FEWEST_ROWS, Column, Look, describe_columns
from ictalog.recordings.text.numbers import parse_number
from ictalog.recordings.text.table import Table, is_comment, split
from ictalog.recordings.units import PLAUSIBLE_UV

_STRETCH_ROWS = 256
_MOST_STRETCHES = 16
_MOST_CELLS = 100_000
_MOST_PIECES = 40
# Beside EEG, a column that varies this many times less is something else.
_SIZE_RATIO = 20
_RAILED = 1000
_NOT_RAW = "Record or export the raw EEG, with a channel to a column."


def choose_columns(
    table: Table, layout: Layout, pieces: Iterable[list[str]], given: Sequence[str] | None, knows_unit: bool
) -> Choice:
    """`pieces` are the lines of samples. The less the names say, the more the numbers must show."""
    labels = layout.labels
    kinds = channels.kinds_of(layout.labels)
    by_name = list(layout.eeg or channels.find_eeg(kinds))
    candidates = by_name if layout.eeg else channels.possible_eeg(kinds, by_name)
    check_channels(len(by_name) if given is None else 0)
    stretches = _sample(table, pieces, candidates)
    is_nameless = not table.header or all(kinds[at] is Kind.NUMBERED for at in by_name)
    if sum(map(len, stretches)) < FEWEST_ROWS:
        if is_nameless and by_name and given is None:
            raise UnreadableError(
                "names no electrodes, and has too few rows of numbers to tell whether they are EEG. "
                "If they are, name them in order with --channels."
            )
        return channels.choose(labels, kinds, by_name, given)
    named = [bool(table.header) and kinds[at] in (Kind.ELECTRODE, Kind.SAYS_EEG) for at in candidates]
    columns = dict(zip(candidates, describe_columns(stretches, named), strict=True))
    eeg = _likely_eeg(columns, kinds, by_name, is_nameless)
    if given is None and by_name and not eeg:
        raise UnreadableError(_why_not_eeg(table, labels, {at: columns[at] for at in by_name}))
    if given is None and eeg and is_nameless and not knows_unit:
        _check_size([columns[at].spread for at in eeg])
    dropped = {at: columns[at] for at in by_name if at not in eeg}
    for at, column in columns.items():
        if at not in eeg and (column.look.is_something_else or (at in dropped and column.look is not Look.FLAT)):
            kinds[at] = Kind.NOT_EEG if by_name or given else kinds[at]
    choice = channels.choose(labels, kinds, eeg, given, also=(by_name, candidates))
    _check_chosen(table, labels, {at: columns[at] for at in choice.columns if at in columns})
    return replace(choice, notes=(*_notes(table, labels, choice, dropped), *choice.notes))


def check_maker(table: Table, layout: Layout, pieces: Iterable[list[str]], choice: Choice) -> None:
    """A maker that was told only by the shape of the table may have been mistaken."""
    stretches = _sample(table, pieces, choice.columns)
    if sum(map(len, stretches)) >= FEWEST_ROWS:
        _check_some_eeg(table, layout.labels, dict(zip(choice.columns, describe_columns(stretches), strict=True)))


def _sample(table: Table, pieces: Iterable[list[str]], columns: Sequence[int]) -> list[Floats]:
    """Stretches from far apart, since a recording often begins before the electrodes are on."""
    if not columns:
        return []
    most = min(max(_MOST_CELLS // (_STRETCH_ROWS * len(columns)), 2), _MOST_STRETCHES)
    kept: list[list[str]] = []
    seen, spacing = 0, 1
    for piece in islice(pieces, _MOST_PIECES):
        for first in range(0, len(piece), _STRETCH_ROWS):
            if seen % spacing == 0:
                kept.append(piece[first : first + _STRETCH_ROWS])
            if len(kept) > most:
                kept = kept[::2]
                spacing = spacing * 2
            seen += 1
    return [stretch for lines in kept if len(stretch := numbers_in(table, lines, columns))]


def numbers_in(table: Table, lines: Sequence[str], columns: Sequence[int]) -> Floats:
    rows = [split(line, table.delimiter) for line in lines if line and not is_comment(line)]
    cells = [[parse_number(row[at], table.decimal) if at < len(row) else None for at in columns] for row in rows]
    values = np.array(cells, float).reshape(-1, len(columns))
    values[~(np.abs(values) < 1e30)] = math.nan
    return np.asarray(values[~np.isnan(values).all(axis=1)])


def _likely_eeg(
    columns: Mapping[int, Column], kinds: Sequence[Kind], by_name: Sequence[int], is_nameless: bool
) -> list[int]:
    wanted = (Look.EEG,) if is_nameless else (Look.EEG, Look.NOISE)
    live = [at for at in by_name if columns[at].look in wanted]
    if not live:
        # Named electrodes that had no contact are read, and then found to be unusable.
        return [] if is_nameless else list(by_name)
    sizes = sorted((columns[at].spread for at in live), reverse=True)
    # The EEG is the larger part or comes first, and one loose electrode must not dwarf the rest.
    least = min(columns[live[0]].spread, sizes[len(sizes) // 2], PLAUSIBLE_UV[0] * _SIZE_RATIO) / _SIZE_RATIO
    alike = [at for at, column in columns.items() if column.look in wanted and column.spread > least]
    has_slow_waves = any(columns[at].look is Look.EEG for at in live)
    plausible = [at for at in alike if columns[at].look is Look.EEG or not has_slow_waves]
    found = by_name if is_nameless else sorted({*by_name, *channels.find_eeg(kinds, plausible)})

    def is_kept(at: int) -> bool:
        column = columns[at]
        if at in alike or kinds[at] is Kind.ELECTRODE:
            return True
        # An electrode that is dead, railed or noisy keeps its place among the others.
        if not is_nameless:
            return column.look is Look.FLAT or is_railed(column)
        return is_railed(column) or (column.look in (Look.FLAT, Look.NOISE) and live[0] < at < max(alike))

    return [at for at in found if is_kept(at)]


def is_railed(column: Column) -> bool:
    return column.look in (Look.FLAT, Look.MARKER) and _RAILED <= abs(column.level) < 1e6


def _check_size(spreads: Sequence[float]) -> None:
    """Microvolts and volts are unmistakable. Millivolts are the size of motion and of band powers too."""
    spread = float(np.median([spread for spread in spreads if spread] or [0]))
    (least, most) = PLAUSIBLE_UV
    if not (least <= spread <= most or least <= spread * 1e6 < least * 1e3):
        raise UnreadableError(
            f"names no electrodes and no unit, and its numbers vary by about {spread:.2g}, unlike EEG in µV. "
            "If they are EEG, give their unit with --unit, and their electrodes with --channels."
        )


def _check_some_eeg(table: Table, labels: Sequence[str], chosen: Mapping[int, Column]) -> None:
    others = [one for one in chosen.values() if one.look.is_something_else and one.look is not Look.SPARSE]
    if chosen and len(others) == len(chosen) and not any(map(is_railed, others)):
        raise UnreadableError(f"holds no raw EEG: {_seen(table, labels, chosen)}. {_NOT_RAW}")


def _check_chosen(table: Table, labels: Sequence[str], chosen: Mapping[int, Column]) -> None:
    """No name makes a clock into EEG."""
    _check_some_eeg(table, labels, chosen)
    if clocks := {at: column for at, column in chosen.items() if column.look is Look.CLOCK}:
        raise UnreadableError(
            f"cannot be read with those names: {_seen(table, labels, clocks)}. "
            "Name the electrodes in order with --channels, with - for any column that is not EEG."
        )


def _why_not_eeg(table: Table, labels: Sequence[str], columns: Mapping[int, Column]) -> str:
    remedy = "If some of it is EEG, name the columns in order with --channels, with - for any that is not."
    is_sure = all(column.look.is_something_else for column in columns.values())
    return f"does not look like EEG: {_seen(table, labels, columns)}. {_NOT_RAW if is_sure else remedy}"


def _seen(table: Table, labels: Sequence[str], columns: Mapping[int, Column]) -> str:
    names: dict[str, list[str]] = {}
    for at, column in columns.items():
        look = "something far smaller than the EEG" if column.look is Look.EEG else column.look.value
        names.setdefault(look, []).append(labels[at] if table.header else f"column {at + 1}")
    return "; ".join(f"{listed(some)} {'look' if some[1:] else 'looks'} like {look}" for look, some in names.items())


def _notes(table: Table, labels: Sequence[str], choice: Choice, dropped: Mapping[int, Column]) -> list[str]:
    notes = []
    if not table.header:
        notes.append(f"The file names no columns. Taken as EEG: {listed([str(at + 1) for at in choice.columns], 16)}.")
    if unused := {at: column for at, column in dropped.items() if at not in choice.columns}:
        notes.append(f"Set aside: {_seen(table, labels, unused)}. If that is wrong, name them all with --channels.")
    return notes
