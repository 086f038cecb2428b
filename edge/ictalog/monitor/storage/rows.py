"""A row of the diary, which the detection thread can name before the disk thread has saved it."""

from concurrent.futures import Future
from dataclasses import dataclass, field

from ictalog.diary.monitor_records import Table


@dataclass(eq=False)
class Row:
    table: Table
    id: int | None = None
    key: int = 0
    """What the rules call it, if it is an entry."""
    saved: Future[int] = field(default_factory=Future)

    def note_saved(self, row_id: int) -> None:
        self.id = row_id
        if not self.saved.done():
            self.saved.set_result(row_id)
