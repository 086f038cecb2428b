"""What titles and headings state: rates, units and names."""

import numpy as np
import pytest

from support.files import arrivals, brainlike, plain, table

COUNT = 1024
INDEX = np.arange(COUNT)
UV = brainlike(3, COUNT)
LABELS = ["Fp1", "C3", "O2"]
UNTIMED = table([",".join(LABELS)], *UV)


@pytest.mark.parametrize(
    "title",
    [
        "Accelerometer sampling rate: 104\nEEG sampling rate: 256",
        "ppg_sample_rate=128, sample_rate=256",
        "Sampling rate: 104 Hz (IMU)\nSampling rate: 256 Hz",
        "Sampling rate (ACC): 104\nSampling rate (EEG): 256",
        "Strain sampling rate,104\nSampling rate of the EEG,256",
        "Original sampling rate: 1024\nSampling rate: 256",
        "Sampling rate: 512\nDownsampled to: 256 Hz",
        "Task: audio, sampling rate: 256",
        "Sampling rate: 0.256 kHz",
        "Sampling interval: 3.90625 ms",
    ],
)
def test_the_rate_is_the_eegs_own(read, title):
    assert read(f"{title}\n{UNTIMED}").rate_hz == 256


def test_rates_that_disagree_are_settled_by_the_stamps_or_the_user(read, refusal):
    titles = "[first]\nSampling rate: 104\n[second]\nSampling rate: 256\n"
    assert "104 and 256 Hz" in refusal(titles + UNTIMED)
    assert "--rate" in refusal("Gyro sampling rate: 104\n" + UNTIMED)
    assert read(titles + UNTIMED, rate_hz=256).rate_hz == 256
    assert read(titles + plain(UV, LABELS, INDEX / 256)).rate_hz == 256


@pytest.mark.parametrize(
    ("stated_hz", "seconds"), [(104, INDEX / 256), (300, INDEX / 256), (512, arrivals(COUNT, 256))]
)
def test_a_rate_that_contradicts_the_stamps_is_refused(read, refusal, stated_hz, seconds):
    text = f"Sampling rate: {stated_hz}\n" + plain(UV, LABELS, seconds)
    assert f"states a rate of {stated_hz} Hz, but its time stamps show 25" in refusal(text)
    assert read(text, rate_hz=256).span_s == pytest.approx(4, abs=0.05)


@pytest.mark.parametrize("rate_hz", [256, 512, 1024])
def test_a_time_column_that_numbers_the_samples_contradicts_nothing(read, rate_hz):
    recording = read(f"Sampling rate: {rate_hz}\n" + plain(UV, LABELS, INDEX))
    assert (recording.rate_hz, recording.span_s) == (rate_hz, COUNT / rate_hz)


@pytest.mark.parametrize(("heading", "unit_s"), [("Time (min)", 60), ("time_hours", 3600)])
def test_a_clock_in_a_long_unit(read, heading, unit_s):
    assert read(table([f"{heading},Fp1,C3,O2"], INDEX / 256 / unit_s, *UV)).rate_hz == 256


@pytest.mark.parametrize("share", [0.1, 0.3])
def test_scattered_losses_are_not_a_lower_rate(read, share):
    kept = np.random.default_rng(0).random(COUNT) > share
    recording = read(plain(UV[:, kept], LABELS, np.round(INDEX[kept] / 256, 3)))
    assert (recording.rate_hz, recording.span_s) == (256, pytest.approx(4, abs=0.05))


@pytest.mark.parametrize(
    ("title", "suffix", "uv_per_unit"),
    [
        ("Accelerometer units: mV", "", 1),
        ("ECG unit: mV\nEEG unit: nV", "", 1e-3),
        ("Units: 0.1 uV", "", 0.1),
        ("", " (0.1 uV)", 0.1),
        ("", " [x10 nV]", 0.01),
        ("", " (10^-5 V)", 10),
        ("", " \uff080.1 u V\uff09", 0.1),
        ("", "_0.5uV", 0.5),
        ("", " (мВ)", 1e3),
    ],
)
def test_the_unit_is_the_eegs_own_with_its_factor(read, title, suffix, uv_per_unit):
    text = f"{title}\n" + plain(UV / uv_per_unit, [label + suffix for label in LABELS], INDEX / 256)
    np.testing.assert_allclose(read(text).to_array(), UV)


def test_units_that_disagree_are_settled_by_the_user(read, refusal):
    text = "Unit: mV\nUnit: uV\n" + plain(UV, LABELS, INDEX / 256)
    assert "--unit" in refusal(text)
    np.testing.assert_allclose(read(text, unit="uV").to_array(), UV)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Time (s) Fp1 C3 O2", LABELS),
        ("Time (in s) Fp1 C3 O2 marker", LABELS),
        ("Elapsed time  Fp1  C3  O2", LABELS),
        ('"Elapsed time" Fp1 C3 O2', LABELS),
        ("time EEG Fp1 EEG C3 EEG O2", ["EEG Fp1", "EEG C3", "EEG O2"]),
        ("time Fp1 (uV) C3 (uV) O2 uV", ["Fp1 (uV)", "C3 (uV)", "O2 uV"]),
        ("Time stamp EEG Channel 1 EEG Channel 2 EEG Channel 3", [f"EEG Channel {n}" for n in (1, 2, 3)]),
    ],
)
def test_spaces_in_headings_do_not_shift_the_names(read, header, labels):
    recording = read(table([header], INDEX / 256, *UV, delimiter=" "))
    assert list(recording.labels) == labels
    np.testing.assert_array_equal(recording.to_array(), UV)


def test_numbered_headings_with_spaces_are_no_samples(read):
    assert read(table(["EEG 1 EEG 2 EEG 3"], *UV, delimiter=" "), rate_hz=256).labels == ("EEG 1", "EEG 2", "EEG 3")


def test_headings_that_cannot_be_matched_are_refused(refusal):
    assert "no space" in refusal(table(["Elapsed time Fp1 C3 O2"], INDEX / 256, *UV, delimiter=" "))
