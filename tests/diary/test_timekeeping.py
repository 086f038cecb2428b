from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from ictalog.clock import Trust, typed_time
from ictalog.diary.timekeeping import Timekeeper, save_time, saved_time
from support.home import EVENING, FakeClock

DAY = timedelta(days=1)


def boot(diary, name, wall=EVENING, trust=Trust.DOUBTFUL):
    """Starts a timekeeper, and gives it with a function that saves what it knows and tells its time."""
    clock = FakeClock(wall, trust, boot=name)
    keeper = Timekeeper(clock, saved_time(diary))

    def save():
        save_time(diary, keeper.timebase, clock.monotonic_s())
        return keeper.timebase.at(clock.monotonic_s())

    save()
    return keeper, save


@pytest.mark.parametrize("wrong", [EVENING - DAY, EVENING + 31 * DAY, EVENING + 3650 * DAY])
def test_a_phones_unlikely_date_is_doubted_until_the_carer_confirms_it(diary, wrong):
    boot(diary, "trusted", trust=Trust.SYNCHRONISED)
    boot(diary, "never told")
    keeper, save = boot(diary, "now")
    entry = diary.add(save(), doubtful_boot="now")
    assert not keeper.offer(wrong)
    save()
    assert diary.entries() == [entry]
    assert keeper.offer(wrong, confirmed=True)
    save()
    assert [(entry.start, entry.clock_doubtful) for entry in diary.entries()] == [(wrong, False)]


def test_a_second_phone_is_doubted_and_once_confirmed_moves_only_this_boots_entries(diary):
    older = diary.add(EVENING + 3 * DAY)
    boot(diary, "trusted", trust=Trust.SYNCHRONISED)
    keeper, save = boot(diary, "now")
    assert keeper.offer(EVENING + 3 * DAY)
    dated, typed = diary.add(save()), diary.add(EVENING - 9 * DAY)
    assert not keeper.offer(EVENING + DAY)
    assert not keeper.offer(EVENING + 4 * DAY)
    assert keeper.offer(EVENING + DAY, confirmed=True)
    save()
    assert diary.entries() == [typed, dated._replace(start=EVENING + DAY), older]


def test_a_phone_that_agrees_with_a_battery_clock_undoes_a_wrong_trusted_time(diary):
    boot(diary, "wrong", EVENING + 900 * DAY, Trust.KEPT)
    keeper, save = boot(diary, "now", trust=Trust.KEPT)
    assert keeper.timebase.basis == "doubtful"
    assert keeper.offer(EVENING)
    assert save() == EVENING


TIMEBASE = {"boot": "a", "offset_s": 1.0, "basis": "told", "system_offset_s": 1.0}


@pytest.mark.parametrize(
    "saved",
    [
        7,
        [],
        {"timebase": TIMEBASE},
        {"timebase": TIMEBASE, "latest_unix_s": 1e300},
        {"timebase": TIMEBASE | {"offset_s": "x"}, "latest_unix_s": 1},
        {"timebase": TIMEBASE | {"bnot": "a"}, "latest_unix_s": 1},
    ],
)
def test_a_remembered_clock_that_makes_no_sense_is_forgotten(diary, saved):
    diary.db.remember("clock", saved)
    assert Timekeeper(FakeClock(), saved).timebase == Timekeeper(FakeClock(), None).timebase
    assert boot(diary, "a")[1]() == EVENING


@pytest.mark.parametrize(
    ("typed", "taken", "said"),
    [
        ("2027-03-28 02:30", "2027-03-28T03:30:00+02:00", "no 02:30 that day. It was taken as 03:30"),
        ("2027-10-31 02:30", "2027-10-31T02:30:00+02:00", "02:30 came twice"),
        ("2027-10-31 03:30", "2027-10-31T03:30:00+01:00", None),
        ("2027-10-31 02:30+01:00", "2027-10-31T02:30:00+01:00", None),
    ],
)
def test_a_typed_time_that_summer_time_skips_or_repeats_gets_a_note(typed, taken, said):
    moment, note = typed_time(datetime.fromisoformat(typed), ZoneInfo("Europe/Paris"))
    assert moment.isoformat() == taken
    assert said in note if said else note is None
