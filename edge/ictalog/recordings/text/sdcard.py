"""The log that a Cyton writes to its own SD card."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ictalog.recordings.limits import LONGEST_GAP_S
from ictalog.recordings.text.layout import Layout, numbered
from ictalog.recordings.text.openbci import polarity_note, wiring_note
from ictalog.recordings.text.rows import Flaws, Rows
from ictalog_bridge.protocols.cyton import PACKET_RATE_HZ, UV_PER_COUNT

_SEPARATORS = str.maketrans(";\t", ",,", ' "')
_ROW = re.compile(r"[0-9A-F]{2}((?:,[0-9A-F]{6}){16}|(?:,[0-9A-F]{6}){8})(,.*)?")
# The card's space is set aside in advance, so what follows the closing figures is left over from older files.
_FOOTER = "%TOTALTIME"
_STAMPS = ("%STARTAT", "%STOPAT")


def recognise(lines: Sequence[str]) -> Layout | None:
    lines = [line.upper().translate(_SEPARATORS) for line in lines if "," in line or ";" in line or "\t" in line]
    rows = [match for line in lines if (match := _ROW.fullmatch(line))]
    if not rows or len(rows) * 2 < len([line for line in lines if line.strip(",")]) - 20:
        return None
    # Six decimal digits would pass too, but a real log soon has a letter, if only in its counter.
    if len(rows) > 16 and not any(re.search("[A-F]", row[0][:2] + row[1]) for row in rows):
        return None
    count = Counter(row[1].count(",") for row in rows).most_common(1)[0][0]
    return Layout(
        format="openbci_sd_hex",
        labels=numbered(count, range(count)),
        eeg=tuple(range(count)),
        uv_per_count=UV_PER_COUNT,
        counter=0,
        device_rates_hz=(float(PACKET_RATE_HZ),),
        notes=("The log does not give the amplifier's gain. The default of 24 was assumed.",),
        wiring_note=wiring_note(count),
        polarity_note=polarity_note(count),
    )


class HexParser:
    def __init__(self, layout: Layout, columns: Sequence[int]) -> None:
        self._count = len(layout.eeg or ())
        self._columns = list(columns)
        self._sound = re.compile(rf"[0-9A-F]{{2}}(?:,[0-9A-F]{{6}}){{{self._count}}}(?![0-9A-F])")
        self._ended = self._stamp_follows = False
        self._row_count = 0
        self._last_stamp = (0, 0)
        self.flaws = Flaws()

    def parse(self, lines: list[str], unfinished: bool) -> Iterator[Rows]:
        if self._ended:
            return
        text, footer, _ = "\n".join(lines).upper().translate(_SEPARATORS).partition(_FOOTER)
        self._ended = bool(footer)
        rows = []
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            if match := self._sound.match(line):
                rows.append(match[0])
            elif self._stamp_follows and re.fullmatch("[0-9A-F]{8},*", line):
                self._take_stamp(self._row_count + len(rows), int(line[:8], 16))
            elif unfinished and number == len(lines) and line:
                self.flaws.cut = True
            elif line.strip(",").count(",") > 1:
                # The counter shows the place of the row that this was.
                self.flaws.cells += len(self._columns)
            if line.strip(","):
                self._stamp_follows = line.startswith(_STAMPS)
        self._row_count += len(rows)
        if rows:
            raw = np.frombuffer(bytes.fromhex("".join(rows).replace(",", "")), np.uint8).reshape(len(rows), -1)
            digits = raw[:, 1:].reshape(len(rows), -1, 3)[:, self._columns].astype(np.int32)
            counts = (digits[..., 0] << 24 | digits[..., 1] << 16 | digits[..., 2] << 8) >> 8
            yield Rows(counts.astype(float), np.full(len(rows), np.nan), raw[:, 0].astype(float))

    def _take_stamp(self, row: int, milliseconds: int) -> None:
        """The board notes its clock when the stream stops and starts, so two stamps between rows are a pause."""
        last_row, last_ms = self._last_stamp
        if row and row == last_row and 0 < (pause_s := (milliseconds - last_ms) / 1000) <= LONGEST_GAP_S:
            self.flaws.pauses_s[row] = self.flaws.pauses_s.get(row, 0) + pause_s
        self._last_stamp = row, milliseconds
