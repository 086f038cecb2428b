"""Real files, as their makers saved them."""

import json

import numpy as np
import pytest

import ictalog
from ictalog.conditioning.electrodes import parse_labels
from ictalog.recordings.szcore import read_labels
from support.cli import run
from support.shared import shared

NEEDS_RATE = "plain_electrode_header_no_time.csv"
CAUSES = {
    "edfplus_annotations_only.edf": "only annotations",
    "openbci_header_only.txt": "no samples",
    "brainflow_impedance_only.csv": "impedance check",
    "mindmonitor_1hz.csv": "Constant",
    "mindmonitor_1hz_event_rows_resaved.csv": "Constant",
    NEEDS_RATE: "--rate",
}


def test_info_gives_the_expected_answer_for_every_sample():
    folder = shared("data/formats")
    expected = json.loads((folder / "expected.json").read_text())
    done = run("info", *expected, "--json", cwd=folder)
    lines = done.stdout + run("info", NEEDS_RATE, "--rate", 128, "--json", cwd=folder).stdout
    answers = {answer["file"]: answer for answer in map(json.loads, lines.splitlines())}
    errors = {line.split()[1]: line for line in done.stderr.splitlines()}

    assert done.returncode == 1
    assert set(errors) == {name for name, wanted in expected.items() if "refuse" in wanted} | {NEEDS_RATE}
    for name, message in errors.items():
        assert CAUSES[name] in message
    for name, wanted in expected.items():
        if "refuse" not in wanted:
            answer = answers[name]
            for key in ("format", "eeg_channels", "rate_hz"):
                assert answer[key] == wanted[key], name
            assert answer["duration_s"] == pytest.approx(wanted["duration_s"], abs=1e-4), name
            for label, uv in wanted["first_uv"].items():
                assert answer["first_uv"][label] == pytest.approx(uv, abs=2e-4), name
    with_gaps = {name for name, answer in answers.items() if answer["span_s"] != answer["duration_s"]}
    assert with_gaps == {"edfplus_discontinuous.edf", "openbci_v5_daisy_railed.txt"}


def test_a_pause_of_twelve_hours_keeps_its_place():
    recording = ictalog.read(shared("data/formats/edfplus_discontinuous.edf"))
    assert [block.start_index / recording.rate_hz for block in recording.blocks()] == [0, 43200]


def test_files_that_were_once_misread_give_their_expected_answers():
    folder = shared("data/faulty-files")
    for name, entry in json.loads((folder / "expected.json").read_text()).items():
        wanted = entry["expected"]
        wanted = wanted.get("with_the_formats_extra") or wanted.get("read") or wanted
        if "seizures" in wanted:
            assert [[s.onset_s, s.duration_s] for s in read_labels(folder / name).seizures] == wanted["seizures"]
        elif "refuse" in wanted:
            with pytest.raises(ictalog.IctalogError, match="Nihon Kohden"):
                ictalog.read(folder / name)
        else:
            check(ictalog.read(folder / name, rate_hz=float(entry["args"][1]) if "args" in entry else None), wanted)


def check(recording, wanted):
    first = next(recording.blocks()).uv
    placed = [str(site).upper() for site in parse_labels(recording.labels)]
    found = {
        "format": recording.format,
        "eeg_channels": list(recording.labels),
        "eeg_channel_count": len(recording.labels),
        "rate_hz": recording.rate_hz,
        "duration_s": pytest.approx(recording.duration_s),
        "span_s": pytest.approx(recording.span_s, abs=wanted.get("span_tolerance_s", 0.01)),
        "start": recording.start and recording.start.isoformat(),
        "first_uv": pytest.approx(first[0, :3].tolist()),
        "missing_values": sum(np.isnan(block.uv).sum() for block in recording.blocks()),
    }
    assert {key: wanted[key] for key in found if key in wanted} == {key: found[key] for key in found if key in wanted}
    assert all(str(site).upper() in placed for site in parse_labels(wanted.get("placed_as", [])))
    assert wanted.get("note_offers", "") in " ".join(recording.notes)
    if "onset_s" in wanted:
        assert ictalog.detect(recording).events[0].onset_s == pytest.approx(wanted["onset_s"], abs=15)
    if "usable_fraction_at_least" in wanted:
        assert ictalog.detect(recording).usable_fraction >= wanted["usable_fraction_at_least"]
