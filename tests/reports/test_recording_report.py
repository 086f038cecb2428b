import re
from dataclasses import replace

import numpy as np
import pytest

from ictalog import Recording, simulation
from ictalog.analysis.signal import excerpts
from ictalog.analysis.spikes.templates import triphasic
from ictalog.plots.svg import PX_PER_MM
from ictalog.recordings.recording import Mark
from ictalog.reports.recording import Person, recording_report
from ictalog.reports.recording.quality import recording_quality
from ictalog_bridge.stream import Block
from support.browser import chromium
from support.eeg import CYTON, MUSE, real_seizure


def sections(uv, labels, name="eeg.edf", **options):
    page = recording_report(Recording.from_array(uv, labels, 250), name, **options)
    head, *rest = re.split(r"<h2>(.*?)</h2>", page)
    return {"head": head, **dict(zip(rest[::2], rest[1::2], strict=True))}


def page_one(uv, labels=CYTON, **options):
    page = recording_report(Recording.from_array(uv, labels, 250), "eeg.edf", **options)
    return page[page.index("<body>") : page.index('<section class="new-page">')]


def test_traces_are_on_the_recordings_own_clock():
    uv = simulation.background(CYTON, 250, 200)
    uv[2] += 500 * triphasic(np.arange(uv.shape[1]) / 250 - 150.03, 0.05)
    spike, beyond = excerpts(Recording.from_array(uv, CYTON, 250), [(149, 2), (199, 2)])
    assert spike.uv[2].argmax() == 103
    assert beyond.good[0].tolist() == [True] * 75 + [False] * 125


def test_every_part_comes_with_its_traces():
    uv = real_seizure(CYTON, 250, 170)
    uv[2] += 200 * triphasic(np.arange(uv.shape[1]) / 250 - 150, 0.05)
    uv[1] = 0
    page = sections(uv, CYTON, person=Person(age_years=30))
    assert re.search(r"Seizure patterns.*1 found, at [23]\d s", page["What was found"])
    assert "in the middle of a seizure pattern" in page["What was found"]
    assert "Fp2 is flat" in page["Was the recording good enough?"]
    assert re.search(r"Fp2.*0%.*flat", page["Signal quality"])
    assert "At 2:30" in page["Spike candidates"]
    assert "(shaded): seizure-like" in page["Peculiar moments"]
    assert page["Resting rhythm"].count("<tr>") == 8
    for name in (
        "Seizure patterns",
        "Spike candidates",
        "Peculiar moments",
        "Resting rhythm",
        "Correlation histogram",
    ):
        assert "30 mm/s" in page[name], name


@pytest.mark.parametrize("samples", [0, 100, 15_000])
def test_no_signal_is_never_no_seizure(samples):
    page = sections(np.zeros((4, samples)), MUSE)
    assert page["What was found"].count("Could not tell") == 4
    assert "No. Record again" in page["Was the recording good enough?"]
    assert "none was found" not in "".join(page.values()).lower()
    assert "no seizure" not in "".join(page.values()).lower()


def test_times_count_across_a_long_gap_and_repeated_labels_stay_apart():
    labels, uv = ["O1", "O2", "C3", "C3"], simulation.background(MUSE, 250, 70)
    uv[3] += 200 * triphasic(np.arange(uv.shape[1]) / 250 - 40, 0.05)
    blocks = [Block(0, uv[:, :2500]), Block(250 * 310, uv[:, 2500:])]
    recording = replace(Recording.from_array(uv, labels, 250), span_s=370, _open_blocks=lambda: iter(blocks))
    page = recording_report(recording, "gap.edf")
    assert re.search(r"At 5:40, \d+ µV on C3 #2", page)
    assert "At 5:40 on C3 #2" in page
    assert "best 50 s, from 5:" in page


def test_page_one_says_who_what_and_how_often_and_never_diagnoses():
    person = Person(name="<b>Amina", age_years=34, history="Two falls. " * 100)
    page = page_one(simulation.background(CYTON, 250, 120), person=person)
    for words in ("&lt;b&gt;Amina", "Age in years: 34", "Two falls.", "<b>Yes.</b>", "Within our reference range"):
        assert words in page
    assert (page.count("<svg"), page.count("healthy adults"), page.count("Two falls") < 30) == (1, 4, True)
    assert "Refer on the history" in page
    assert not re.search("normal|Ask someone", page)


def test_a_slow_rhythm_is_outside_the_reference_range_and_needs_a_reader():
    page = page_one(simulation.background(CYTON, 375, 80))  # Played at two thirds of its speed.
    assert "Outside our reference range: speed" in page
    assert "Ask someone who reads EEG" in page


@pytest.mark.parametrize(("age_years", "spikes", "needs_a_reader"), [(30, 9, True), (8, 9, False), (8, 20, True)])
def test_a_child_needs_more_spike_candidates_than_an_adult_to_stand_out(age_years, spikes, needs_a_reader):
    uv = simulation.background(CYTON, 250, 120)
    for time_s in np.linspace(5, 115, spikes):
        uv[2] += 180 * triphasic(np.arange(uv.shape[1]) / 250 - time_s, 0.045)
    page = page_one(uv, person=Person(age_years=age_years))
    assert f"{spikes} found" in page
    assert ("Ask someone who reads EEG" in page) == needs_a_reader


def test_a_slow_fitting_does_not_spoil_a_visit_and_its_remarks_are_on_page_one():
    uv = simulation.background(CYTON, 250, 230)
    uv[:, : 250 * 120] = 0
    marks = (Mark(0, 0, "Contact check"), Mark(0, 0, "Eyes open"), Mark(121.5, 0, "Eyes closed"))
    visit = replace(Recording.from_array(uv, CYTON, 250), annotations=marks)
    assert recording_quality(replace(visit, annotations=marks[1:])).is_poor
    page = recording_report(visit, "", person=Person(name='K "1"'), remarks=["It was <cut> short."])
    assert re.search(r"It was &lt;cut&gt; short.*<b>Yes.</b> Clean EEG: 1 min 4. s of 1 min 49 s", page, re.S)
    assert r'@top-right { content: "K \000022 1\000022 "' in page


def test_it_is_written_in_the_language_asked_for():
    page = recording_report(Recording.from_array(np.zeros((4, 100)), MUSE, 250), "eeg.edf", language="ar")
    assert '<html lang="ar" dir="rtl">' in page
    details = sections(simulation.background(CYTON, 250, 70), CYTON, language="ar")
    assert "The cleanest 1 min" in "".join(details.values()), "English sentences keep English units"


def test_page_one_fits_on_a4_at_its_fullest():
    uv = real_seizure(CYTON, 250, 120)
    uv[:2] = 0
    person = Person(name="A long name " * 5, age_years=7, history="Stares and drops things. " * 40)
    html = recording_report(
        Recording.from_array(uv, CYTON, 250), "eeg.edf", person=person, remarks=["It was cut. " * 20]
    )
    with chromium() as browser:
        page = browser.new_page(viewport={"width": round(186 * PX_PER_MM), "height": 1000})
        page.emulate_media(media="print")
        page.set_content(html)
        box = page.locator(".first").bounding_box()
    assert box["y"] + box["height"] < 0.92 * 268 * PX_PER_MM, "other languages need the rest"


def test_names_stay_text_and_unknown_places_are_said():
    page = "".join(sections(simulation.background(MUSE, 250, 30), ["<i>", "b&", "c", "d"], "<script>").values())
    assert "<script>" not in page
    assert "<i>" not in page
    assert "no posterior electrodes" in page
