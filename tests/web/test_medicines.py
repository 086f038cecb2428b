from playwright.sync_api import expect

from support.browser import shows, tap

TABLETS = {"name": "<Tablets>", "dose": "1 at night", "start": "2031-01-10"}


def test_a_medicine_is_started_changed_stopped_and_deleted(diary_page, diary):
    phone = diary_page.paired()
    added = phone.ask("POST", "/api/medicines", TABLETS)
    path = f"/api/medicines/{added.json['id']}"
    assert (added.status, added.json.items() >= TABLETS.items()) == (201, True)
    phone.ask("POST", f"{path}/changes", {"dose": "2 at night", "day": "2031-02-01"})
    phone.ask("PATCH", path, {"stop": "2031-03-01"})
    phone.ask("PATCH", path, {"note": "sleepy"})
    (medicine,) = phone.get("/api/medicines").json["medicines"]
    assert [medicine[key] for key in ("first_dose", "dose", "stop")] == ["1 at night", "2 at night", "2031-03-01"]
    assert phone.ask("DELETE", f"{path}/changes/2031-02-01").json["dose"] == "1 at night"
    assert phone.ask("PATCH", path, {"stop": ""}).json["stop"] is None
    assert [phone.ask("DELETE", path).status, phone.get(path).status, diary.medicines.all()] == [200, 404, []]


def test_a_bad_medicine_or_dose_gets_a_reason_and_changes_nothing(diary_page, diary):
    phone = diary_page.paired()
    path = f"/api/medicines/{phone.ask('POST', '/api/medicines', TABLETS | {'stop': '2031-02-01'}).json['id']}"
    before = diary.medicines.all()
    for wrong in ({"name": " "}, {"name": 5}, {"start": "soon"}, {"start": None}, {"stop": "2030-01-01"}, {"mg": 5}):
        assert phone.ask("POST", "/api/medicines", TABLETS | wrong).status == 400, wrong
    assert phone.ask("PATCH", path, {"name": "Other", "start": "2031-04-01"}).status == 400
    for wrong in ({"kind": "double"}, {"at": "2040-01-01T00:00Z"}, {"name": ""}):
        assert phone.ask("POST", "/api/doses", {"kind": "missed", "name": "Tablets"} | wrong).status == 400, wrong
    assert (diary.medicines.all(), diary.medicines.doses()) == (before, [])


def test_medicines_on_the_page(page, diary_page, diary):
    page.goto(diary_page.link)
    for name in ("Diary", "Medicines", "Add a medicine"):
        tap(page, name)
    page.get_by_label("Medicine", exact=True).fill("<b>Tablets</b>")
    page.get_by_label("Dose").fill("1 at night")
    page.get_by_role("textbox", name="From").fill("2025-01-10")
    tap(page, "Save")
    page.get_by_text("<b>Tablets</b>").tap()
    page.get_by_label("New dose").fill("2 at night")
    tap(page, "Save")
    shows(page, "Medicines")
    expect(page.locator("#panel .entry")).to_contain_text("2 at night")
    tap(page, "Missed or rescue dose")
    page.get_by_label("Medicine", exact=True).fill("Tablets")
    tap(page, "Save")
    expect(page.get_by_text("Missed dose ·")).to_be_visible()
    assert [(dose.kind, dose.name) for dose in diary.medicines.doses()] == [("missed", "Tablets")]
