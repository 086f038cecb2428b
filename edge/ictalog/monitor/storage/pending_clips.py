"""A clip in the making: samples that the disk thread copies into an EDF+ file as they come."""

from contextlib import suppress
from dataclasses import replace

from ictalog.diary import Clip, Diary, KeptBurst, Purpose
from ictalog.diary.timekeeping import Timebase
from ictalog.monitor.storage.rows import Row
from ictalog.monitor.stream.sample_buffer import Moment
from ictalog.recordings.writer import EdfWriter


class PendingClip:
    """The detection thread says where it ends, and the disk thread does the rest."""

    def __init__(
        self,
        purpose: Purpose,
        anchor: Moment,
        before_s: float,
        *,
        end: Moment | None = None,
        label: str = "",
        entry: Row | None = None,
        burst: KeptBurst | None = None,
    ) -> None:
        """It begins `before_s` ahead of `anchor`, where `label` is noted in the file."""
        self.purpose = purpose
        self.anchor = anchor
        self.end_sample = end.sample if end else None
        self.is_cut_short = False
        self._label = label
        self._entry = entry
        self._burst = burst
        self._cursor = round(anchor.plus(-before_s).sample)
        self._clip: Clip | None = None
        self._writer: EdfWriter | None = None

    @property
    def has_file(self) -> bool:
        return self._clip is not None

    def end_at(self, sample: float) -> None:
        self.end_sample = sample

    def cut_short(self) -> None:
        """No more EEG will come for it."""
        self.is_cut_short = True

    def copy(self, diary: Diary, timebase: Timebase) -> bool:
        """Returns whether it is finished. After a failure it carries on in a new file."""
        buffer = self.anchor.buffer
        is_cut_short = self.is_cut_short
        end_sample = self.end_sample
        reached = buffer.end_index if end_sample is None else min(buffer.end_index, round(end_sample))
        if self._clip and not self._writer:
            self.finish(diary)
        if self._entry and not self._entry.id:
            return False
        if self._entry and not diary.entry(self._entry.id or 0):
            # Deleted while it was being recorded.
            self.finish(diary)
            return True
        try:
            for block in buffer.between(self._cursor, reached):
                (self._writer or self._begin(diary, timebase, block.start_index)).write(block)
                self._cursor = block.end_index
        except OSError:
            self.drop_file()
            raise
        if finished := is_cut_short or (end_sample is not None and reached >= round(end_sample)):
            self.finish(diary)
        return finished

    def drop_file(self) -> None:
        if self._writer:
            with suppress(OSError, ValueError):
                self._writer.close()
        self._writer = None

    def finish(self, diary: Diary) -> None:
        self.drop_file()
        if self._clip:
            diary.clips.finish(self._clip)
        self._clip = None

    def _begin(self, diary: Diary, timebase: Timebase, index: int) -> EdfWriter:
        info = self.anchor.buffer.info
        lead_s = (self.anchor.sample - index) / info.rate_hz
        start = timebase.at(self.anchor.at_s - lead_s)
        entry_id = self._entry.id if self._entry else None
        burst = replace(self._burst, onset_s=lead_s) if self._burst else None
        self._clip = diary.clips.begin(self.purpose, entry_id, start.timestamp(), timebase.doubtful_boot, burst)
        self._writer = EdfWriter(self._clip.path, info.labels, info.rate_hz, start.astimezone(), polarity=info.polarity)
        if self._label and lead_s >= 0:
            self._writer.annotate(lead_s, self._label)
        return self._writer
