"""Tables that change part of the way through, and cells that do not hold what they seem to."""

import numpy as np
import pytest

from support.files import UNIX_S, arrivals, brainlike, plain, table

COUNT = 1000
INDEX = np.arange(COUNT)
UV = brainlike(4, COUNT)
LABELS = ["Fp1", "C3", "O1", "O2"]
TOP = "Sampling rate: 250\nUnit: uV\nFp1,C3,O1,O2\n"


@pytest.mark.parametrize(
    ("join", "cause"),
    [
        ("O2,O1,C3,Fp1\n", "second header"),
        ("Sample,Fp1,C3,O1,O2\n", "second header"),
        ("Fp1 (mV),C3 (mV),O1 (mV),O2 (mV)\n", "second header"),
        ("# Sampling rate: 500\n", "500 Hz further down"),
        ("Sample rate (Hz),500\n", "500 Hz further down"),
        ("Unit: mV\n", "mV further down"),
    ],
)
def test_a_later_header_that_differs_is_refused(refusal, join, cause):
    assert cause in refusal(TOP + table([], *UV) + join + table([], *UV))


@pytest.mark.parametrize("join", [TOP, "FP1,C3,O1,O2,marker\n", "# C3 came loose\n"])
def test_a_repeated_header_or_a_remark_is_passed_over(read, join):
    np.testing.assert_array_equal(read(TOP + table([], *UV) + join + table([], *UV)).to_array(), np.hstack([UV, UV]))


@pytest.mark.parametrize(
    "later", [[INDEX * 0 + 7, *UV, INDEX * 0], [*UV[:2], INDEX, *UV[2:], INDEX * 0], [*UV[1:], INDEX * 0]], ids=range(3)
)
def test_a_column_that_moves_the_eeg_is_refused(refusal, later):
    text = table(["Fp1,C3,O1,O2,marker"], *UV, INDEX * 0) + table([], *later)
    assert "EEG in different columns" in refusal(text, rate_hz=250)


@pytest.mark.parametrize(("clock", "count"), [(lambda count, hz: np.arange(count) / hz, 4000), (arrivals, 18_000)])
def test_a_change_of_rate_in_the_stamps_is_refused(read, refusal, clock, count):
    seconds = np.append(clock(count, 256), count / 256 + clock(count, 512))
    text = plain(brainlike(1, 2 * count), ["C3"], seconds)
    assert "change of rate" in refusal(text)
    assert any("change of rate" in note for note in read(text, rate_hz=256).notes)


@pytest.mark.parametrize(("header", "quote"), [("time,Fp1,C3,O1,O2", ""), ("timestamp,eeg", '"')])
@pytest.mark.parametrize("shared_uv", [0, 20 * brainlike(1, COUNT, 1)], ids=["apart", "alike"])
def test_a_list_of_channels_is_not_read_as_samples_in_time(refusal, header, quote, shared_uv):
    text = table([header], INDEX / 250, [f"{quote}{row}{quote}" for row in (UV + shared_uv).T.tolist()])
    assert "value for each channel" in refusal(text)
    assert "value for each channel" in refusal(text, rate_hz=250)


def test_packets_of_one_channel_are_read_and_of_several_refused(read, refusal):
    packets = [[f'"{packet}"' for packet in row.reshape(-1, 10).tolist()] for row in UV]
    seconds = INDEX[::10] / 250
    np.testing.assert_array_equal(read(table(["time,eeg"], seconds, packets[0]), rate_hz=250).to_array(), UV[:1])
    assert "several lists" in refusal(table(["time,Fp1,C3,O1,O2"], seconds, *packets), rate_hz=250)


@pytest.mark.parametrize("offsets_uv", [[0, 0, 1000, 0], [600, -500, 620, 40]])
def test_named_eeg_on_offsets_is_not_motion(read, offsets_uv):
    uv = UV + np.array(offsets_uv)[:, None]
    np.testing.assert_array_equal(read(plain(uv, ["ch1", "ch2", "ch3", "ch4"], INDEX / 250)).to_array(), uv)


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("counter_first", [False, True])
def test_what_a_unicorn_marks_as_not_valid_is_missing(read, named, counter_first):
    uv = brainlike(8, COUNT)
    valid = INDEX // 100 != 6
    ends = {"BAT": INDEX * 0 + 93.3, "CNT": INDEX + 1}
    order = sorted(ends, reverse=counter_first)
    header = ",".join([*(f"EEG {n + 1}" for n in range(8)), *(f"ACC {n}" for n in range(6)), *order, "VALID,DT,STATUS"])
    columns = [*uv, *[INDEX * 0] * 6, *map(ends.get, order), valid * 1, INDEX * 0 + 4, INDEX * 0]
    recording = read(table([header] * named, *columns))
    np.testing.assert_array_equal(recording.to_array(), np.where(valid, uv, np.nan))
    assert any("Marked as lost" in note for note in recording.notes)


def test_what_an_enobio_marks_as_lost_is_missing(read):
    uv = brainlike(8, COUNT)
    lost = INDEX // 100 == 6
    nv = np.where(lost, -1, uv * 1000).astype(int)
    recording = read(table([], *nv, lost * 255, UNIX_S * 1000 + INDEX * 2, delimiter="\t"))
    np.testing.assert_allclose(recording.to_array(), np.where(lost, np.nan, uv))
