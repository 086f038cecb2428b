import pytest

from ictalog.conditioning.electrodes import mirrored, parse_label, parse_labels
from ictalog.conditioning.montage import HOSPITAL, automatic_montage, usual_montage
from support.eeg import CYTON, MUSE


@pytest.mark.parametrize(
    ("label", "site"),
    [
        ("EEG Fp1-REF", "Fp1"),
        ("EEG.AF3", "AF3"),
        ("RAW_TP9", "TP9"),
        (" t3 ", "T7"),
        ("Fp1.", "Fp1"),
        ("FP1-F7", "Fp1-F7"),
        ("T8-P8-1", "T8-P8"),
        ("EEG T6-LE", "P8"),
        ("Cz (uV)", "Cz"),
        ("Cz_µV", "Cz"),
        ("C3M2", "C3-M2"),
        ("EEG Fp1 - A1+A2", "Fp1"),
        ("Ch3: O1", "O1"),
        ("P7-01", "P7-O1"),
        ("T3/T7", "T7"),
        ("Fp1-AA", "Fp1"),
        ("EEG C3-Linked ears", "C3"),
        ("O1-(A1+A2)/2", "O1"),
        ("C4Ref", "C4"),
        ("FP1F7", "Fp1-F7"),
        ("FZCZ", "Fz-Cz"),
        ("FT9FT10", "FT9-FT10"),
        ("\u04213-\u04101", "C3-A1"),
        ("F\u04401", "Fp1"),
        ("\u041e2".encode("cp1251").decode("cp1252"), "O2"),
    ],
)
def test_spellings(label, site):
    assert str(parse_label(label)) == site


@pytest.mark.parametrize(
    "label", ["ECG", "EEG.Counter", "CQ.AF3", "Delta_TP9", "AF3_CQ", "AF3_theta", "Fp1-imp", "", "-"]
)
def test_other_channels_are_not_electrodes(label):
    assert parse_label(label) is None


def test_the_holes_of_a_numbered_cap_are_not_ten_twenty_sites():
    assert parse_labels(["A1", "A2", "A3", "A4", "C3"]) == [None] * 5
    assert None not in parse_labels(["A1", "A2", "C3"])


def test_p_is_p7_only_among_emotivs_electrodes():
    assert str(parse_labels(["AF3", "FC5", "T7", "O1", "P8", "P"])[-1]) == "P7"
    assert parse_labels(["C3", "P"])[-1] is None


def test_mirroring():
    assert [mirrored(name) for name in ("Fp1", "TP10", "Cz")] == ["Fp2", "TP9", "Cz"]


def test_neighbours_are_paired_alike_on_both_sides():
    pairs = {frozenset(name.split("-")) for name in automatic_montage(CYTON).names}
    assert {frozenset(map(mirrored, pair)) for pair in pairs} == pairs
    assert set().union(*pairs) == set(CYTON)


def test_few_electrodes_give_every_pair():
    assert len(automatic_montage(MUSE).names) == 6


def test_bipolar_channels_are_kept_and_counted_once():
    assert automatic_montage(["FP1-F7", "T3-T5", "P7-T7", "T7-P7"]).names == ("Fp1-F7", "T7-P7")


def test_unknown_places_are_used_with_a_note():
    montage = automatic_montage(["ch1", "ch2", "ch3"])
    assert len(montage.names) == 3
    assert "--channels" in montage.notes[0]


def test_only_a_whole_cap_is_watched_through_the_hospitals_chains():
    cap = sorted({end for name in HOSPITAL for end in name.split("-")})
    assert usual_montage([*cap, "A1", "A2"]).names == HOSPITAL
    for labels in (cap[1:], [*cap, "FT9"], [*cap, "Left"]):
        assert usual_montage(labels).names == automatic_montage(labels).names != HOSPITAL
