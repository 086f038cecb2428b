"""The jobs that make a report, an export or a backup, and restore one.

They run in a child process, and import what they use there, so that the monitor never loads it.
"""

import json
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any

from ictalog.diary import Diary
from ictalog.diary.export import as_csv, as_json
from ictalog.diary.folder import CLIPS, VISITS
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.reports.period import Period

_PIECE_BYTES = 1 << 16
# A backup must leave the monitor room for tonight's events.
SPARE_BYTES = 50_000_000


@dataclass(frozen=True, kw_only=True)
class Report:
    data_dir: Path
    now: datetime
    first: date | None
    last: date | None
    days: int
    zone: tzinfo | None
    manifest: Mapping[str, Any] | None
    eeg: bool
    language: str
    wearer: str

    def __call__(self) -> Iterator[str]:
        from ictalog.diary.opening import open_to_read
        from ictalog.reports.diary import diary_report

        opened = open_to_read(self.data_dir)
        with opened.diary as diary:
            period = Period.choose(diary, self.now, first=self.first, last=self.last, days=self.days, zone=self.zone)
            yield from diary_report(
                diary,
                period,
                self.now,
                self.manifest,
                eeg=self.eeg,
                language=self.language,
                wearer=self.wearer,
                notices=opened.notices,
            )


def spreadsheet(data_dir: Path) -> Iterator[str]:
    with Diary(data_dir, create=False) as diary:
        yield f"\N{BYTE ORDER MARK}{as_csv(diary, diary.entries())}"  # Without the mark, Excel misreads accents.


def json_list(data_dir: Path) -> Iterator[str]:
    with Diary(data_dir, create=False) as diary:
        yield "[" + ",\n".join(json.dumps(as_json(diary, entry)) for entry in diary.entries()) + "]\n"


def backup(data_dir: Path) -> Iterator[bytes]:
    from ictalog.diary.backup import write_backup

    files = [*(data_dir / CLIPS).glob("*"), *(data_dir / VISITS).glob("*/*.edf")]
    needed_bytes = sum(path.stat().st_size for path in files) + SPARE_BYTES
    # The data folder comes first, because a Pi may keep its temporary folder in memory.
    for place in (data_dir, Path(tempfile.gettempdir())):
        try:
            if shutil.disk_usage(place).free < needed_bytes:
                continue
            with tempfile.TemporaryDirectory(prefix=".download-", dir=place) as folder:
                write_backup(data_dir, Path(folder, "backup.zip"))
                # An open file outlives its name, so nothing is left behind if the download breaks off.
                archive = Path(folder, "backup.zip").open("rb")  # noqa: SIM115
        except OSError:
            continue
        with archive:
            while piece := archive.read(_PIECE_BYTES):
                yield piece
        return
    raise no_room()


def damage_warnings(data_dir: Path) -> tuple[str, ...]:
    """What a backup made now would lack. A download has no way to say so itself."""
    from ictalog.diary.opening import open_to_read

    opened = open_to_read(data_dir)
    opened.diary.close()
    return opened.notices


def no_room() -> IctalogError:
    return IctalogError(phrase("The memory card has no room for this. Lower “Space for EEG” in the settings."))


def restore(archive: Path, data_dir: Path) -> tuple[int, tuple[str, ...]]:
    """How many entries were added, and any warnings. Nothing is replaced, so even part of a backup is worth taking."""
    from ictalog.diary.backup import merge_backup
    from ictalog.diary.backup.archive import CutShortError

    with Diary(data_dir) as diary:
        try:
            outcome = merge_backup(archive, diary)
        except CutShortError:
            outcome = merge_backup(archive, diary, cut_short=True)
    return outcome.entry_count, outcome.warnings
