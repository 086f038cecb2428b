"""Finds the EEG of an entry that was added or moved afterwards."""

from contextlib import suppress

from ictalog.diary.clips import AFTER_S, BEFORE_S, Clips, Purpose
from ictalog.diary.database.connection import Database
from ictalog.diary.entries import Entry
from ictalog.errors import IctalogError

_MOMENT_S = 10


def cut_clip_for(db: Database, clips: Clips, entry: Entry) -> None:
    """Give an entry its own clip, cut from whatever else was recorded at the time."""
    from_s, to_s = entry.start.timestamp() - BEFORE_S, entry.end.timestamp() + AFTER_S
    # An hour is the longest that a clip still being written can turn out to be.
    overlap = "start_unix_s < ? AND start_unix_s + iif(is_open, 3600, duration_s) > ?"
    found = clips.where(overlap, to_s - AFTER_S + 1, from_s + BEFORE_S - _MOMENT_S)
    if not found:
        return
    from ictalog.diary.clip_files import cut

    continuous = clips.where(f"purpose = 'continuous' AND {overlap}", to_s, from_s)
    sources = continuous if set(continuous) & set(found) else found[:1]
    from_s = max(from_s, sources[0].start.timestamp())
    # The entry is saved already, and matters more than its clip.
    with suppress(OSError, IctalogError):
        boot = db.rows("SELECT doubtful_boot FROM entries WHERE id = ?", entry.id)[0][0]
        clip = clips.begin(Purpose.EVENT, entry.id, from_s, boot)
        try:
            pieces = [(source.path, source.start.timestamp() - from_s) for source in sources]
            cut(pieces, clip.path, clip.start.astimezone(), to_s - from_s)
        finally:
            clips.finish(clip)
