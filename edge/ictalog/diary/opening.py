"""Opens a diary whatever is on the disk, and says what had to be done."""

from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from ictalog.diary.clips import Purpose
from ictalog.diary.database.connection import Database
from ictalog.diary.database.errors import DamagedDiaryError, explained
from ictalog.diary.database.merging import merge
from ictalog.diary.database.sqlite_file import diary_path, is_newer, side_diary_path
from ictalog.diary.folder import CLIPS, DIARY_FILE, make_private, require_folder, set_aside, sqlite_files
from ictalog.diary.repair.checks import is_damaged
from ictalog.diary.repair.salvage import salvage
from ictalog.diary.store import Diary
from ictalog.language import Phrase, phrase, plural, sentences

_UNLISTED = "unlisted_clips"


@dataclass(frozen=True)
class Opened:
    diary: Diary
    notices: tuple[Phrase, ...] = ()


def open_whatever_is_there(data_dir: Path) -> Opened:
    """For the monitor, which holds the folder's lock. Only a failing disk is an IctalogError."""
    require_folder(data_dir)
    path = data_dir / DIARY_FILE
    side = side_diary_path(data_dir)
    notices = []
    with explained(path):
        make_private(data_dir)
        if is_newer(path):
            path = side
            notices.append(_beside_newer())
        if path == side and not (side.exists() or is_damaged(side)):
            with closing(Database.in_memory(side)) as empty:
                empty.save_as(side)
        if _is_missing(path) or is_newer(path) or is_damaged(path) or not _takes_writes(data_dir):
            notices.append(_replace_damaged(path))
        if path != side and side.exists():
            _take_in(side)
        diary = Diary(data_dir)
        if path != side and _has_newly_unlisted_events(diary) and not notices:
            notices.append(damage_warning(diary.entry_count()))
        return Opened(diary, tuple(notices))


def open_to_read(data_dir: Path) -> Opened:
    """For lists, reports and backups. A damaged diary is left as it is, and what can be read of it is given."""
    require_folder(data_dir)
    with explained(data_dir / DIARY_FILE):
        path = diary_path(data_dir)
    with suppress(DamagedDiaryError):
        if not is_damaged(path):
            return Opened(Diary(data_dir, create=False), () if path.name == DIARY_FILE else (_beside_newer(),))
    diary = Diary(data_dir, db=salvage(path))
    if diary.is_empty():
        diary.close()
        raise DamagedDiaryError(path)
    return Opened(diary, (damage_warning(diary.entry_count()),))


def damage_warning(entry_count: int) -> Phrase:
    return plural(
        "The diary was damaged. {count} entry could be read. Some entries or watched time may be missing.",
        "The diary was damaged. {count} entries could be read. Some entries or watched time may be missing.",
        entry_count,
    )


def _beside_newer() -> Phrase:
    return phrase(
        "The diary belongs to a newer ictalog, so its entries are not shown. They are safe, "
        "and new entries are kept beside them. Ask for ictalog to be upgraded."
    )


def _is_missing(path: Path) -> bool:
    """EEG with no diary means that there was one."""
    return not path.exists() and any((path.parent / CLIPS).glob("*.edf"))


def _has_newly_unlisted_events(diary: Diary) -> bool:
    """A clip is listed before it is made, so one that is not listed shows that the diary lost its latest changes."""
    listed = {file for (file,) in diary.db.rows("SELECT file FROM clips")}
    unlisted = sorted({file.name for file in diary.clips.folder.glob(f"{Purpose.EVENT}-*.edf")} - listed)
    if not unlisted or unlisted == diary.db.recall(_UNLISTED):
        return False
    diary.db.remember(_UNLISTED, unlisted)
    return True


def _takes_writes(data_dir: Path) -> bool:
    try:
        with closing(Database.open(data_dir, create=True)) as db, db.transaction():
            db.rows("DELETE FROM memory WHERE false")
    except DamagedDiaryError:
        return False
    return True


def _replace_damaged(path: Path) -> Phrase:
    # The new file is made first, so that a full disk leaves the old one where it is.
    mended = path.with_name(".mended")
    mended.unlink(missing_ok=True)
    with Diary(path.parent, db=salvage(path)) as diary:
        diary.db.save_as(mended)
        count = diary.entry_count()
    set_aside(sqlite_files(path), path.parent, "damaged-diary-")
    mended.rename(path)
    remedy = phrase("A new diary was started with all that could be read. If you have a backup, restore it.")
    return sentences(damage_warning(count), remedy)


def _take_in(side: Path) -> None:
    """The newer diary has gone, as after a restore, so what was logged beside it joins the present one."""
    with closing(salvage(side)) as logged, closing(Database.open(side.parent, create=True)) as db:
        merge(logged, db)
    set_aside(sqlite_files(side), side.parent, "merged-diary-")
