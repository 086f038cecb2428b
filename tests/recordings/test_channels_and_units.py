import numpy as np
import pytest

import ictalog
from support import files
from support.cli import run, run_json
from support.files import NAME, edf_bytes, noise

TEN_TWENTY = ["Fp1", "Fp2", "F7", "F8", "C3", "C4", "O1", "O2"]
OTHERS = ["ECG", "EEG EKG1-REF", "EOG left", "COUNTER", "TIME_STAMP_s", "Accel X", "CQ_AF3", "AF3 (CQ)", "-", "Status"]
UV = noise(2, 1024)


def noted(recording, words):
    return any(words in note for note in recording.notes)


def csv(uv, labels):
    return files.plain(uv, labels, np.arange(uv.shape[1]) / 128)


@pytest.mark.parametrize("write", [edf_bytes, csv])
@pytest.mark.parametrize(
    ("eeg", "others"),
    [
        (["EEG Fp1-REF", "EEG.AF3", "RAW_TP9", "T3", "Fp1.", "FP2-F8", "C3:M2", "FCC3h"], OTHERS),
        (TEN_TWENTY, ["M1", "M2", "EXG1", "EEG 26-REF", "Fp1_imp"]),
        (["A1", "A2", "C3", "C4"], ["Fp1_imp"]),
        (["Fp1-AA", "C3-Chin", "O1-X1", "T3T5"], ["C3-accel", "\u042d\u041a\u0413".encode("cp1251").decode("latin-1")]),
        (["ch1", "ch2"], OTHERS),
        (["EEG", "EEG(sec)"], ["SaO2"]),
        (["A1", "A2", "A3", "A4", "C3"], ["EXG1"]),
    ],
)
def test_only_eeg_is_used(read, write, eeg, others):
    uv = noise(len(eeg) + len(others), 256)
    recording = read(write(uv, others + eeg))
    assert recording.labels == tuple(eeg)
    assert set(others) <= set(recording.ignored_channels)
    np.testing.assert_array_equal(recording.to_array(), uv[len(others) :])


def test_unknown_positions_are_said_and_can_be_given(read, refusal):
    text = csv(noise(4, 256), ["ch1", "ch2", "Marker", "ch3"])
    assert noted(read(text), "--channels")
    named = read(text, channels=["O1", "-", "O2"])
    assert (named.labels, named.ignored_channels) == (("O1", "O2"), ("Time", "ch2", "Marker"))
    assert not noted(named, "is unknown")
    assert "3 channels to name" in refusal(text, channels=["O1", "O2"])


def test_columns_that_may_be_anything_must_be_named(read, refusal):
    assert "--channels" in refusal(csv(UV, ["left", "right"]))
    np.testing.assert_array_equal(read(csv(UV, ["left", "right"]), channels=["T7", "T8"]).to_array(), UV)


@pytest.mark.parametrize("labels", [["C3", "C4", "O1"], ["C3-P3", "C4-P4", "T8-P8"], ["ch1", "ch2", "ch3"]])
def test_a_repeated_channel_is_listed_twice_and_counts_once(read, labels):
    def scores(recording):
        detector = ictalog.Detector(recording.labels, recording.rate_hz)
        return [reading.score for reading in detector.push(recording.to_array())]

    uv = noise(3, 128 * 12)
    once = scores(read(edf_bytes(uv, labels)))
    twice = read(edf_bytes(uv[[0, 1, 2, 2]], [*labels, labels[2]]))
    assert twice.labels == (*labels, labels[2])
    assert noted(twice, "counts once")
    assert any(once)
    assert scores(twice) == pytest.approx(once, rel=1e-4)


def test_different_channels_under_one_label_are_both_kept(read):
    assert read(edf_bytes(UV, ["EEG", "EEG"])).labels == ("EEG", "EEG (2)")
    assert noted(read(edf_bytes(UV, ["C3", "C3"])), "Different channels")


@pytest.mark.parametrize(
    ("unit", "uv"),
    [("uV", 1), ("\xb5V", 1), ("\xc2\xb5V", 1), ("\xce\xbcV", 1), ("UV", 1), ("mV", 1e3), ("V", 1e6), ("nV", 1e-3)],
)
def test_stated_units_become_microvolts(read, unit, uv):
    recording = read(edf_bytes(UV, ["C3", "C4"], unit=unit, low=f"{-8000 / uv:g}", high=f"{8000 / uv:g}"))
    np.testing.assert_allclose(recording.to_array(), UV, atol=1e-3)
    assert not recording.notes


@pytest.mark.parametrize(("uv", "taken"), [(1, "µV"), (1e3, "mV"), (1e6, "V")])
def test_an_unstated_unit_is_judged_by_size_and_said(read, uv, taken):
    recording = read(csv(UV / uv, ["C3", "C4"]))
    np.testing.assert_allclose(recording.to_array(), UV)
    assert noted(recording, f"taken as {taken}")
    assert noted(recording, "--unit")


def test_a_unit_in_the_column_name_is_used(read):
    recording = read(csv(UV / [[1e3], [1]], ["C3 (mV)", "C4_uV"]))
    np.testing.assert_allclose(recording.to_array(), UV)
    assert not noted(recording, "--unit")


@pytest.mark.parametrize(
    ("header", "words", "true_unit"),
    [
        ({"unit": "adu"}, "'adu', which is unknown", "uV"),
        ({"unit": "mV"}, "implausible", "uV"),
        ({"unit": ["uV", "mV"]}, "of C4 varies", "uV"),
        ({"low": -8, "high": 8}, "implausible", "mV"),
    ],
)
def test_an_unknown_or_implausible_unit_is_named_and_can_be_settled(read, header, words, true_unit):
    content = edf_bytes(UV, ["C3", "C4"], **header)
    assert any(words in note and "--unit" in note for note in read(content).notes)
    settled = read(content, unit=true_unit)
    np.testing.assert_allclose(settled.to_array(), UV, atol=1e-3)
    assert not noted(settled, "--unit")


def test_notes_reach_the_screen_and_names_do_not(saved):
    paths = [
        saved(edf_bytes(UV, ["C3", "ECG"], times=[0, 1, 2, 3, 4, 5, 6, 70], unit="?"), "a"),
        saved(files.emotiv_pro(UV + 4200, 128), "b"),
        saved(files.emotiv_testbench(noise(14, 300) + 4200), "c"),
        saved(f"{NAME}\n{csv(UV, ['C3', 'C4'])}", "d"),
    ]
    done = run("info", saved(f"{NAME},1\n", "e"), *paths)
    assert done.returncode == 1
    assert "0:00:08 recorded, over 0:01:11" in done.stdout
    assert "Note: The recording has 1 gap" in done.stderr
    assert NAME.split()[0] not in done.stdout + done.stderr + "".join(repr(ictalog.read(path)) for path in paths)


def test_detect_takes_text_and_passes_its_notes_on(saved):
    (found,) = run_json("detect", saved(files.openbci(noise(8, 2500), 250, 4)))
    assert found["duration_s"] == 10
    assert any("default wiring" in note for note in found["notes"])


@pytest.mark.parametrize("known", ["A1-A2", "Cz", "EEG"])
def test_one_known_label_does_not_oust_the_others(read, known):
    labels = [known, "Stirn links", "Stirn rechts", "Hinten"]
    assert read(edf_bytes(noise(5, 256), [*labels, "ECG"])).labels == tuple(labels)


def test_of_another_programs_annotations_only_the_eyes_are_read(read):
    content = edf_bytes(UV, ["C3", "C4"], times=range(8)).replace(NAME.encode() + b"\x14", b"EYES  CLOSED \x14", 1)
    assert read(content).annotations == ((0, None, "Eyes closed"),)
