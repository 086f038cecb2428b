"""Brings a backup back: in place of a diary, or into one that is in use."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace as changed
from pathlib import Path
from tempfile import TemporaryDirectory

from ictalog.diary.backup.archive import MANIFEST, Outcome, refusal, unpack
from ictalog.diary.backup.writing import lost_files_warning
from ictalog.diary.database.errors import NewerDiaryError
from ictalog.diary.database.merging import merge
from ictalog.diary.database.sqlite_file import is_newer, side_diary_path
from ictalog.diary.folder import (
    CLIPS,
    DIARY_FILE,
    PERSONAL_MODEL,
    VISITS,
    FolderLock,
    make_private,
    require_folder,
    set_aside,
    sqlite_files,
)
from ictalog.diary.opening import damage_warning
from ictalog.diary.repair.checks import is_damaged
from ictalog.diary.repair.salvage import salvage
from ictalog.diary.store import Diary
from ictalog.errors import IctalogError
from ictalog.language import phrase

_FOLDERS = (CLIPS, PERSONAL_MODEL, VISITS)


def restore_backup(path: Path, data_dir: Path, *, replace: bool = False, cut_short: bool = False) -> Outcome:
    """With no monitor running. Whatever was there is set aside, and nothing is deleted."""
    require_folder(data_dir)
    make_private(data_dir)
    with closing(FolderLock(data_dir)), _unpacked(path, data_dir, cut_short) as (scratch, outcome):
        if not replace and _holds_records(data_dir):
            raise IctalogError(
                f"There is already a diary in {data_dir}. Add --merge to add to it, or --replace to set it aside."
            )
        diaries = [*sqlite_files(side_diary_path(data_dir)), *sqlite_files(data_dir / DIARY_FILE)]
        aside = set_aside([*(data_dir / name for name in _FOLDERS), *diaries], data_dir, "before-restore-")
        for name in (*_FOLDERS, DIARY_FILE):
            if (scratch / name).exists():
                (scratch / name).rename(data_dir / name)
    return changed(outcome, aside=aside)


def merge_backup(path: Path, diary: Diary, *, cut_short: bool = False) -> Outcome:
    """Adds what the diary lacks, even beside a running monitor. The count is of the entries that were added."""
    with _unpacked(path, diary.data_dir, cut_short) as (scratch, outcome):
        # Rows first, so that no crash leaves a clip that nothing will prune. A second try brings the files.
        with Diary(scratch) as saved:
            added = merge(saved.db, diary.db)
        for folder in (CLIPS, VISITS):
            _move_missing(scratch / folder, diary.data_dir / folder)
        if (scratch / PERSONAL_MODEL).exists() and not (diary.data_dir / PERSONAL_MODEL).exists():
            (scratch / PERSONAL_MODEL).rename(diary.data_dir / PERSONAL_MODEL)
    return changed(outcome, entry_count=added)


def _move_missing(source: Path, target: Path) -> None:
    if source.exists() and not target.exists():
        source.rename(target)
    elif source.is_dir() and target.is_dir():
        for inner in list(source.iterdir()):
            _move_missing(inner, target / inner.name)


def _holds_records(data_dir: Path) -> bool:
    try:
        with Diary(data_dir, create=False) as diary:
            return bool(diary.entry_count() or diary.medicines.all() or any((data_dir / VISITS).glob("*")))
    except IctalogError:
        return True


@contextmanager
def _unpacked(path: Path, data_dir: Path, cut_short: bool) -> Iterator[tuple[Path, Outcome]]:
    """A scratch folder that holds a sound diary with all that can be read of the backup."""
    with TemporaryDirectory(prefix=".restoring-", dir=data_dir) as folder:
        scratch = Path(folder)
        damaged = set(unpack(path, scratch, cut_short)) - {MANIFEST}
        if DIARY_FILE not in damaged and is_newer(scratch / DIARY_FILE):
            raise NewerDiaryError(path)
        needs_mending = DIARY_FILE in damaged or is_damaged(scratch / DIARY_FILE)
        if needs_mending:
            _mend(scratch / DIARY_FILE)
        # Damaged EEG could be misread as the brain's, and part of a model is no model.
        for name in damaged - {DIARY_FILE}:
            if name.startswith(PERSONAL_MODEL):
                shutil.rmtree(scratch / PERSONAL_MODEL, ignore_errors=True)
            elif (scratch / name).is_file():
                (scratch / name).unlink()
        with Diary(scratch) as diary:
            missing = [clip for clip in diary.clips.where("true") if not clip.path.exists()]
            diary.clips.remove(missing)
            diary.close_what_was_left_open()
            diary.forget_the_monitor()
            count = diary.entry_count()
        lost = (damaged - {DIARY_FILE}) | {f"{CLIPS}/{clip.path.name}" for clip in missing if clip.duration_s}
        warnings = [damage_warning(count)] if needs_mending else []
        if cut_short:
            warnings.append(phrase("Whatever was in a missing part of the backup was not restored."))
        yield scratch, Outcome(count, (*warnings, *lost_files_warning(len(lost))))


def _mend(path: Path) -> None:
    with Diary(path.parent, db=salvage(path)) as diary:
        if diary.is_empty():
            raise refusal()
        for file in sqlite_files(path):
            file.unlink(missing_ok=True)
        diary.db.save_as(path)
