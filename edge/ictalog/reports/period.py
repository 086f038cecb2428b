"""A stretch of the diary, cut into the days and hours of the reader's time zone."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from ictalog.diary import Activity, Diary
from ictalog.errors import IctalogError
from ictalog.language import phrase

DEFAULT_DAYS = 90
YEARS = range(1970, 2200)
_DAY = timedelta(days=1)
# A running monitor has not yet saved its last minutes, and they must not be reported as unwatched.
_UNSAVED = timedelta(minutes=3)


def midnight(day: date, zone: tzinfo | None) -> datetime:
    """In UTC, where subtraction is true across a change of summer time. A zone of None is this computer's."""
    return datetime.combine(day, time(), zone).astimezone(UTC)


def latest(diary: Diary, now: datetime) -> datetime:
    """The present, or the diary's end where a fast replay or a wrong clock has put that later."""
    extent = diary.extent()
    return max(now, extent[1]) if extent else now


@dataclass(frozen=True)
class Period:
    start: datetime
    end: datetime
    zone: tzinfo | None = None

    @classmethod
    def choose(
        cls,
        diary: Diary,
        now: datetime,
        *,
        first: date | None = None,
        last: date | None = None,
        days: int = DEFAULT_DAYS,
        zone: tzinfo | None = None,
    ) -> "Period":
        """From `first`, or else for `days` but not from before the diary began, to `last`, or else to now."""
        for day in (first, last):
            if day and day.year not in YEARS:
                raise IctalogError(phrase("The year {year} cannot be right. Check the date.", year=str(day.year)))
        # A mistyped year must not carry the period away from the real events.
        extent = diary.extent(None if last else now)
        end = max(now, extent[1]) if extent else now
        if extent and end - _UNSAVED < extent[1] and not (first and extent[1] <= midnight(first, zone)):
            end = extent[1]
        if last:
            end = min(end, midnight(last + _DAY, zone))
        elif not first and extent and extent[1] < end - days * _DAY:
            # A diary that was put away, or brought to a clinic, is reported up to its own end.
            end = extent[1]
        if first:
            start = midnight(first, zone)
        else:
            start = midnight((end - timedelta(seconds=1)).astimezone(zone).date() - (days - 1) * _DAY, zone)
            start = extent[0] - timedelta(milliseconds=1) if extent and start < extent[0] < end else start
        if start >= end:
            raise IctalogError(phrase("That period starts after it ends, or lies in the future. Check the two dates."))
        return cls(start, end, zone)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.zone)

    def days(self) -> list[date]:
        first, last = self.local(self.start).date(), self.local(self.end - timedelta(microseconds=1)).date()
        return [first + count * _DAY for count in range((last - first).days + 1)]

    def seconds_in(self, day: date) -> float:
        """23 or 25 hours when summer time changes, and less at the period's ends."""
        start = max(self.start, midnight(day, self.zone))
        end = min(self.end, midnight(day + _DAY, self.zone))
        return (end - start).total_seconds()

    def watched(self, diary: Diary) -> Iterator[tuple[datetime, float]]:
        """The watched time in pieces of (local start, seconds), none of which crosses the top of an hour."""
        for span in diary.spans(self.start, self.end):
            at = span.start
            while span.activity == Activity.WATCHED and at < span.end:
                local = self.local(at)
                into_hour = timedelta(minutes=local.minute, seconds=local.second, microseconds=local.microsecond)
                until = min(span.end, at - into_hour + timedelta(hours=1))
                yield local, (until - at).total_seconds()
                at = until
