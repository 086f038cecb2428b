"""`ictalog report` with no FILE: the report of the diary."""

from datetime import datetime
from pathlib import Path

from ictalog.cli.monitoring.page import model_in_use, note_if_empty
from ictalog.cli.output import print_note
from ictalog.clock import Clock
from ictalog.diary.opening import open_to_read
from ictalog.reports.diary import diary_report
from ictalog.reports.period import DEFAULT_DAYS, Period
from ictalog.reports.rendering import save
from ictalog.settings import chosen_data_dir, load_settings


def write_diary_report(
    out: Path,
    model: str | None,
    language: str | None,
    data_dir: Path | None,
    first: datetime | None,
    last: datetime | None,
    days: int | None,
    no_eeg: bool,
) -> None:
    now = Clock().now()
    data_dir = chosen_data_dir(data_dir)
    family = load_settings().family
    opened = open_to_read(data_dir)
    with opened.diary as diary:
        for notice in opened.notices:
            print_note(notice)
        note_if_empty(diary)
        first_day, last_day = first.date() if first else None, last.date() if last else None
        period = Period.choose(diary, now, first=first_day, last=last_day, days=days or DEFAULT_DAYS, zone=family.zone)
        pieces = diary_report(
            diary,
            period,
            now,
            model_in_use(model, data_dir),
            eeg=not no_eeg,
            language=language or family.language,
            wearer=family.wearer,
            notices=opened.notices,
        )
        save(pieces, out)
