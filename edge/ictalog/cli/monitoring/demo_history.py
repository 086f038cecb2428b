"""Some weeks of made-up diary, so that the demonstration has a calendar and a report to show."""

import random
from datetime import datetime, timedelta
from pathlib import Path

from ictalog.diary import Activity, Diary, Verdict

_DAYS = 42
# The last days stay free of seizures, or the demonstration's own would be part of a cluster.
_QUIET_DAYS = 3
_CHANGE_DAYS_AGO = 20
_MARK = "Simulated"


def add_history(data_dir: Path, now: datetime) -> None:
    chance = random.Random(4)
    with Diary(data_dir) as diary, diary.transaction():
        for days_ago in range(_DAYS, 1, -1):
            if chance.random() < 0.1:
                continue  # A night on which the headset was not worn.
            bedtime = (now - timedelta(days=days_ago)).replace(hour=21, minute=chance.randrange(60))
            night_s = chance.uniform(7, 9.5) * 3600
            diary.add_span(Activity.WATCHED, bedtime, night_s)
            if days_ago > _QUIET_DAYS and chance.random() < (0.4 if days_ago > _CHANGE_DAYS_AGO else 0.2):
                verdict = chance.choices([Verdict.SEIZURE, Verdict.FALSE_ALARM, Verdict.UNSURE], [6, 3, 1])[0]
                start = bedtime + timedelta(seconds=chance.uniform(0, night_s - 600))
                entry = diary.add_detected(start, chance.randint(20, 110), "simulated", verdict)
                diary.edit(entry.id, note=_MARK)
        today = now.date()
        medicine = diary.medicines.add(f"{_MARK} medicine", "1 tablet", today - timedelta(days=_DAYS))
        diary.medicines.change_dose(medicine.id, "2 tablets", today - timedelta(days=_CHANGE_DAYS_AGO))
