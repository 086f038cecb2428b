"""Makes a backup, and checks it."""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from ictalog.diary.backup.archive import FORMAT_VERSION, MANIFEST, PIECE_BYTES, Outcome, belongs
from ictalog.diary.clips import Clip
from ictalog.diary.database.sqlite_file import diary_path
from ictalog.diary.folder import DIARY_FILE, PERSONAL_MODEL, VISITS
from ictalog.diary.opening import open_to_read
from ictalog.diary.repair.checks import is_damaged
from ictalog.diary.store import Diary
from ictalog.errors import IctalogError
from ictalog.language import Phrase, phrase, plural


def write_backup(source: Path | Diary, path: Path) -> Outcome:
    """Saves all that can be read in a data folder, even while a monitor runs, and warns of the rest."""
    data_dir = source.data_dir if isinstance(source, Diary) else source
    with TemporaryDirectory(prefix=".ictalog-backup-", dir=path.parent) as folder:
        scratch = Path(folder)
        opened = open_to_read(data_dir)
        with opened.diary as diary:
            diary.db.save_as(scratch / DIARY_FILE)
        with Diary(scratch) as copy:
            copy.forget_the_monitor()
            count = copy.entry_count()
            clips = copy.clips.where("true")
        draft = scratch / "draft.zip"
        unread = _pack(draft, scratch / DIARY_FILE, data_dir, list(_names(data_dir, clips)))
        if is_damaged(scratch / DIARY_FILE) or not _reads_back(draft):
            raise IctalogError(phrase("The backup did not read back as it was written. Try another disk or USB stick."))
        draft.replace(path)
    lost_count = len(unread - _pruned_meanwhile(data_dir, clips))
    return Outcome(count, (*opened.notices, *lost_files_warning(lost_count)))


def has_anything_to_back_up(data_dir: Path) -> bool:
    return diary_path(data_dir).exists() or (data_dir / VISITS).is_dir()


def lost_files_warning(count: int) -> tuple[Phrase, ...]:
    if not count:
        return ()
    return (plural("{count} file is damaged or missing.", "{count} files are damaged or missing.", count),)


def _name_of(clip: Clip) -> str:
    return f"{clip.path.parent.name}/{clip.path.name}"


def _names(data_dir: Path, clips: list[Clip]) -> Iterator[str]:
    # A clip is listed a moment before its file is made.
    yield from (_name_of(clip) for clip in clips if clip.duration_s or (data_dir / _name_of(clip)).exists())
    for folder in (PERSONAL_MODEL, VISITS):
        for file in sorted((data_dir / folder).rglob("*")):
            if file.is_file() and belongs(name := file.relative_to(data_dir).as_posix()):
                yield name


def _pack(draft: Path, diary_file: Path, data_dir: Path, names: list[str]) -> set[str]:
    """Returns the names of the files that could not be read to their end."""
    draft.touch(mode=0o600)
    with draft.open("wb") as output:
        with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            archive.writestr(MANIFEST, json.dumps({"format_version": FORMAT_VERSION}))
            # Not compressed, so that a flipped bit costs one row and not all that follow it.
            archive.write(diary_file, DIARY_FILE, zipfile.ZIP_STORED)
            unread = {name for name in names if not _add(archive, data_dir / name, name)}
        output.flush()
        os.fsync(output.fileno())
    return unread


def _add(archive: zipfile.ZipFile, file: Path, name: str) -> bool:
    """A file that cannot be read is passed over. A backup that cannot be written is an OSError."""
    try:
        source = file.open("rb")
    except OSError:
        return False
    is_large = os.fstat(source.fileno()).st_size > zipfile.ZIP64_LIMIT // 2
    with source, archive.open(name, "w", force_zip64=is_large) as packed:
        while True:
            try:
                piece = source.read(PIECE_BYTES)
            except OSError:
                return False
            if not piece:
                return True
            packed.write(piece)


def _reads_back(path: Path) -> bool:
    with path.open("rb") as file:
        if hasattr(os, "posix_fadvise"):
            # So that it comes from the disk, and not from memory.
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        try:
            with zipfile.ZipFile(file) as archive:
                return archive.testzip() is None
        except (zipfile.BadZipFile, zlib.error, EOFError):
            return False


def _pruned_meanwhile(data_dir: Path, clips: list[Clip]) -> set[str]:
    """A running monitor may have pruned them on purpose, which is no loss."""
    gone = {_name_of(clip) for clip in clips if not (data_dir / _name_of(clip)).exists()}
    if not gone:
        return gone
    with open_to_read(data_dir).diary as diary:
        return gone - {_name_of(clip) for clip in diary.clips.where("true")}
