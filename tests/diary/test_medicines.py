import json
from datetime import date

import pytest

from ictalog.errors import IctalogError
from support.home import EVENING, invoke

MARCH, APRIL, MAY, JUNE = (date(2026, month, 1) for month in (3, 4, 5, 6))


def test_a_medicine_is_started_changed_stopped_and_corrected(diary):
    medicines = diary.medicines
    number = medicines.add(" Val'proate\n", "200 mg", MARCH).id
    medicines.change_dose(number, "600 mg", MAY)
    medicines.change_dose(number, "300 mg", APRIL)
    medicines.change_dose(number, "400 mg", APRIL)
    stopped = medicines.stop(number, JUNE)
    assert (stopped.name, stopped.first_dose, stopped.dose, stopped.stop) == ("Val'proate", "200 mg", "600 mg", JUNE)
    assert [(change.day, change.dose) for change in stopped.changes] == [(APRIL, "400 mg"), (MAY, "600 mg")]
    assert medicines.remove_change(number, MAY).dose == "400 mg"
    assert medicines.stop(number, None).stop is None
    assert medicines.edit(number, dose="250 mg").first_dose == "250 mg"
    missed = medicines.note_dose("missed", "Valproate", EVENING)
    medicines.delete(number)
    assert (medicines.all(), medicines.doses()) == ([], [missed])
    medicines.delete_dose(missed.id)
    assert not medicines.doses()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda medicines: medicines.add(" \0", "1 mg", MARCH),
        lambda medicines: medicines.add("x" * 201, "1 mg", MARCH),
        lambda medicines: medicines.add("B", "1 mg", date(26, 1, 1)),
        lambda medicines: medicines.add("B", "1 mg", MAY, stop=APRIL),
        lambda medicines: medicines.change_dose(1, "3 mg", MARCH),
        lambda medicines: medicines.change_dose(1, " ", MAY),
        lambda medicines: medicines.change_dose(10**30, "3 mg", MAY),
        lambda medicines: medicines.stop(1, APRIL),
        lambda medicines: medicines.edit(1, name="B", start=JUNE),
        lambda medicines: medicines.note_dose("double", "A", EVENING),
        lambda medicines: medicines.delete_dose(10**30),
    ],
)
def test_a_mistake_changes_nothing(diary, mistake):
    before = diary.medicines.change_dose(diary.medicines.add("A", "1 mg", APRIL).id, "2 mg", MAY)
    with pytest.raises(IctalogError):
        mistake(diary.medicines)
    assert (diary.medicines.all(), diary.medicines.doses()) == ([before], [])


def test_medicines_from_the_terminal(tmp_path):
    run = ("medicines", "--data", tmp_path)
    assert "No medicine" in invoke(*run).stdout
    invoke(*run, "add", "Lamo\x1b[2Jtrigine", "25 mg", "--start", MARCH)
    invoke(*run, "change", 1, "50 mg", "--on", APRIL)
    invoke(*run, "stop", 1, "--on", MAY)
    invoke(*run, "rescue", "Midazolam", "--dose", "5 mg", "--at", "2026-04-02 03:10")
    shown = invoke(*run).stdout
    assert "Lamo [2Jtrigine: 25 mg from 2026-03-01; 50 mg from 2026-04-01; stopped on 2026-05-01" in shown
    assert "2026-04-02 03:10  rescue  Midazolam; 5 mg" in shown
    assert "is not a date" in invoke(*run, "stop", 1, "--on", "soon").stderr
    assert invoke(*run, "delete", 1, "--dose", "--yes").exit_code == 0
    listed = json.loads(invoke(*run, "--json").stdout)
    assert ([medicine["dose"] for medicine in listed["medicines"]], listed["doses"]) == (["50 mg"], [])
