import json
import tomllib
from pathlib import Path

import pytest

import ictalog
from ictalog.settings import load_settings
from release.running import objects, output, page_of


def expected(stored):
    return json.loads((stored / "expected.json").read_text())


def assert_whole(stored, data_dir):
    entries = objects("log", "--data", data_dir)
    for entry, released in zip(entries, expected(stored)["entries"], strict=True):
        clip = entry["clip"] and Path(entry["clip"])
        assert {key: entry[key] for key in released} | {"clip": clip and clip.name} == released
        if clip:
            assert clip.read_bytes() == (stored / "data" / "clips" / clip.name).read_bytes()
            assert ictalog.read(clip).duration_s > released["duration_s"]


def test_the_diary_opens_whole_and_again_once_migrated(stored):
    assert_whole(stored, stored / "data")
    assert_whole(stored, stored / "data")


def test_the_backup_restores_whole(stored, tmp_path):
    output("restore", stored / "backup.zip", "--data", tmp_path / "restored")
    assert_whole(stored, tmp_path / "restored")
    graph = Path("personal-model", "personal.onnx")
    assert (tmp_path / "restored" / graph).read_bytes() == (stored / "data" / graph).read_bytes()


def test_every_setting_keeps_its_value(stored):
    settings = load_settings(stored / "settings.toml")
    sections = tomllib.loads((stored / "settings.toml").read_text(encoding="utf-8"))
    del sections["version"]
    for section, values in sections.items():
        for name, value in values.items():
            read = getattr(getattr(settings, section), name)
            assert (list(read) if isinstance(value, list) else type(value)(read)) in (value, f"{value}:00")


def test_a_paired_phone_stays_paired(stored):
    token = expected(stored)["cookie"].partition("=")[2]
    with page_of("page", "--data", stored / "data") as (browser, _):
        # The cookie's name depends on the folder's path, so it is learnt from a new pairing.
        browser.pair()
        name = browser.cookie.partition("=")[0]
        browser.cookie = f"{name}={token}"
        assert browser.ask("GET", "/api/unreviewed")[0] == 200
        browser.cookie = f"{name}={token[::-1]}"
        assert browser.ask("GET", "/api/unreviewed")[0] == 401


def test_a_spike_template_finds_the_spike_it_was_cut_from(stored):
    template = ictalog.SpikeTemplate.load(stored / "template.json")
    found = ictalog.find_spikes(ictalog.read(stored / "night.edf"), template=template)
    assert any(abs(candidate.time_s - 20) < 0.1 for candidate in found.spikes)


def test_a_personal_model_raises_the_same_alarm(stored):
    (released,) = expected(stored)["personal_events"]
    (event,) = ictalog.detect(ictalog.read(stored / "night.edf"), model=stored / "data" / "personal-model").events
    assert event.alarm_s == pytest.approx(released["alarm_s"], abs=2)
    assert event.duration_s == pytest.approx(released["duration_s"], abs=3)


def test_a_histogram_model_still_answers(stored):
    (answer,) = objects("histogram", stored / "night.edf", "--model", stored / "histogram-model")
    assert answer.keys() >= {"model", "label", "score"}
    assert answer["label"]
