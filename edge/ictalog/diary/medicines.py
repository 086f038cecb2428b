"""What the wearer takes, and the doses that were missed or given in an emergency.

A dose is the family's own text. It is never parsed, compared or suggested.
"""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from ictalog.clock import utc
from ictalog.diary.database.connection import Database
from ictalog.diary.entries import check_year, checked_text, is_id, period_s
from ictalog.errors import IctalogError
from ictalog.language import phrase

LONGEST_NAME = 200


@dataclass(frozen=True)
class DoseChange:
    day: date
    dose: str


@dataclass(frozen=True)
class Medicine:
    id: int
    name: str
    first_dose: str
    start: date
    stop: date | None
    """The first day on which it was no longer taken."""
    note: str
    changes: tuple[DoseChange, ...]
    """Oldest first."""

    @property
    def dose(self) -> str:
        """The latest."""
        return self.changes[-1].dose if self.changes else self.first_dose


class DoseKind(StrEnum):
    MISSED = "missed"
    RESCUE = "rescue"


@dataclass(frozen=True)
class Dose:
    id: int
    kind: DoseKind
    name: str
    at: datetime
    dose: str
    note: str


class Medicines:
    def __init__(self, db: Database) -> None:
        self._db = db

    def all(self) -> list[Medicine]:
        """In the order in which they were started."""
        rows = self._db.rows("SELECT id, name, first_dose, start_day, stop_day, note FROM medicines ORDER BY 4, 1")
        changes = self._db.rows("SELECT medicine_id, day, dose FROM dose_changes ORDER BY day")
        with self._db.decoding():
            return [
                Medicine(
                    number,
                    name,
                    first_dose,
                    date.fromisoformat(start),
                    date.fromisoformat(stop) if stop else None,
                    note,
                    tuple(DoseChange(date.fromisoformat(day), dose) for of, day, dose in changes if of == number),
                )
                for number, name, first_dose, start, stop, note in rows
            ]

    def get(self, medicine_id: int) -> Medicine | None:
        return next((medicine for medicine in self.all() if medicine.id == medicine_id), None)

    def add(self, name: str, dose: str, start: date, *, stop: date | None = None, note: str = "") -> Medicine:
        columns = {"name": _name(name), "first_dose": _short(dose), "start_day": _day(start)}
        with self._db.transaction():
            number = self._db.insert("medicines", columns | {"note": checked_text(note)})
            return self.stop(number, stop)

    def edit(
        self,
        medicine_id: int,
        *,
        name: str | None = None,
        dose: str | None = None,
        start: date | None = None,
        note: str | None = None,
    ) -> Medicine:
        """Correct what was written at first. For a new dose from some day on, use `change_dose`."""
        columns = {
            "name": None if name is None else _name(name),
            "first_dose": None if dose is None else _short(dose),
            "start_day": None if start is None else _day(start),
            "note": None if note is None else checked_text(note),
        }
        return self._update(medicine_id, {column: value for column, value in columns.items() if value is not None})

    def stop(self, medicine_id: int, day: date | None) -> Medicine:
        """None means that it is still taken."""
        return self._update(medicine_id, {"stop_day": _day(day) if day else None})

    def change_dose(self, medicine_id: int, dose: str, day: date) -> Medicine:
        """It takes the place of any other change on that day."""
        if not _short(dose):
            raise IctalogError(phrase("Write the new dose."))
        with self._db.transaction():
            self.remove_change(medicine_id, day)
            self._db.insert("dose_changes", {"medicine_id": medicine_id, "day": _day(day), "dose": _short(dose)})
            return self._in_order(medicine_id)

    def remove_change(self, medicine_id: int, day: date) -> Medicine:
        self._existing(medicine_id)
        self._db.rows("DELETE FROM dose_changes WHERE medicine_id = ? AND day = ?", medicine_id, _day(day))
        return self._existing(medicine_id)

    def delete(self, medicine_id: int) -> None:
        """For one that was written by mistake. Its missed and rescue doses stay."""
        with self._db.transaction():
            self._existing(medicine_id)
            self._db.rows("DELETE FROM dose_changes WHERE medicine_id = ?", medicine_id)
            self._db.rows("DELETE FROM medicines WHERE id = ?", medicine_id)

    def note_dose(self, kind: str, name: str, at: datetime, *, dose: str = "", note: str = "") -> Dose:
        if kind not in tuple(DoseKind):
            raise IctalogError(f"A dose cannot be '{kind[:40]}'. Use one of: {', '.join(DoseKind)}.")
        check_year(at)
        texts = {"name": _name(name), "dose": _short(dose), "note": checked_text(note)}
        number = self._db.insert("doses", {"kind": str(kind), "start_unix_s": at.timestamp(), **texts})
        return Dose(id=number, kind=DoseKind(kind), at=utc(at.timestamp()), **texts)

    def doses(self, start: datetime | None = None, end: datetime | None = None) -> list[Dose]:
        """The missed and rescue doses of a period, oldest first."""
        rows = self._db.rows(
            "SELECT id, kind, name, start_unix_s, dose, note FROM doses "
            "WHERE start_unix_s >= ? AND start_unix_s < ? ORDER BY start_unix_s, id",
            *period_s(start, end),
        )
        with self._db.decoding():
            return [Dose(number, DoseKind(kind), name, utc(at_s), *texts) for number, kind, name, at_s, *texts in rows]

    def delete_dose(self, dose_id: int) -> None:
        if not (is_id(dose_id) and self._db.rows("DELETE FROM doses WHERE id = ? RETURNING id", dose_id)):
            raise _not_there(dose_id)

    def _existing(self, medicine_id: int) -> Medicine:
        if medicine := self.get(medicine_id):
            return medicine
        raise _not_there(medicine_id)

    def _update(self, medicine_id: int, columns: dict[str, str | None]) -> Medicine:
        with self._db.transaction():
            self._existing(medicine_id)
            self._db.update("medicines", medicine_id, columns)
            return self._in_order(medicine_id)

    def _in_order(self, medicine_id: int) -> Medicine:
        """Raising here undoes the transaction that called it."""
        medicine = self._existing(medicine_id)
        days = [medicine.start, *(change.day for change in medicine.changes), medicine.stop or date.max]
        if days != sorted(days):
            raise IctalogError(phrase("A medicine cannot change or stop before it starts, or change after it stops."))
        return medicine


def _not_there(number: int) -> IctalogError:
    return IctalogError(phrase("Number {number} is not in the list. It may have been deleted.", number=str(number)))


def _short(text: str) -> str:
    return checked_text(" ".join(text.split()), LONGEST_NAME).strip()


def _name(text: str) -> str:
    if name := _short(text):
        return name
    raise IctalogError(phrase("Write the medicine's name."))


def _day(day: date) -> str:
    check_year(day)
    return f"{day:%Y-%m-%d}"
