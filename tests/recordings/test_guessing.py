"""Text of no known layout is read only when it looks like EEG."""

import numpy as np
import pytest

from support.files import UNIX_S, brainlike, noise, table

COUNT = 1024
INDEX = np.arange(COUNT)
UV = brainlike(3, COUNT)
RANDOM = np.random.default_rng(1)
OTHER = {
    "clock": [UNIX_S + INDEX / 256],
    "uptime": [INDEX * 4 + 77_000],
    "counter": [INDEX % 256],
    "markers": [(INDEX % 100 == 0) * 3],
    "motion": np.round([[0.1], [-0.2], [0.97]] + brainlike(3, COUNT, 2) / 500, 3),
    "motion in m/s2": np.round([[1], [-2], [9.5]] + brainlike(3, COUNT, 2) / 25, 3),
    "held band powers": np.repeat(np.round(RANDOM.lognormal(3, 0.5, (2, COUNT // 32)), 2), 32, axis=1),
    "band powers": np.round(np.exp(brainlike(2, COUNT, 3) / 12 + 3), 2),
}


@pytest.mark.parametrize("name", OTHER)
@pytest.mark.parametrize("header", [False, True])
def test_what_is_not_eeg_is_refused_even_with_a_rate_and_names(refusal, name, header):
    columns = OTHER[name]
    text = table([",".join(f"ch{n}" for n in range(len(columns)))] * header, *columns)
    assert "like" in refusal(text, rate_hz=256)
    assert "like" in refusal(text, rate_hz=256, channels=["C3", "C4", "Cz"][: len(columns)])


@pytest.mark.parametrize("name", OTHER)
def test_beside_eeg_it_is_set_aside(read, name):
    recording = read(table([], *UV, *OTHER[name]), rate_hz=256)
    np.testing.assert_array_equal(recording.to_array(), UV)


def test_motion_in_the_shape_of_a_makers_table_is_refused(refusal):
    assert "no raw EEG" in refusal(table([], INDEX % 256, *OTHER["motion"], *OTHER["markers"], *OTHER["clock"]))
    assert "no raw EEG" in refusal(table(["time,value"], *OTHER["clock"], *OTHER["counter"]))


def test_names_may_still_be_given_for_every_column(read, refusal):
    text = table([], INDEX % 256, *UV, *OTHER["motion"])
    assert read(text, rate_hz=256, channels="C3,-,Cz,-,-,-").labels == ("C3", "Cz")
    assert read(text, rate_hz=256, channels="C3,C4,Cz").labels == ("C3", "C4", "Cz")
    assert "clock" in refusal(table([], *UV, INDEX * 4), rate_hz=256, channels="C3,C4,Cz,Pz")


def test_dead_and_railed_electrodes_keep_their_places(read):
    uv = np.vstack([UV[0], INDEX * 0, UV[1], INDEX * 0 - 187_500])
    np.testing.assert_array_equal(read(table([], *uv, INDEX * 0), rate_hz=250).to_array(), uv)


@pytest.mark.parametrize(
    ("columns", "flag", "settling"),
    [
        (noise(2, COUNT), "--channels", {"channels": "C3,C4"}),
        (UV[:2] / 1000, "--unit", {"unit": "mV"}),
        (UV[:2] * 1000, "--unit", {"unit": "nV"}),
        (UV[:2, :20], "--channels", {"channels": "C3,C4"}),
    ],
    ids=["spectrum", "small", "large", "short"],
)
def test_a_doubt_names_the_flag_that_settles_it(read, refusal, columns, flag, settling):
    assert flag in refusal(table([], *columns), rate_hz=256)
    assert 5 < read(table([], *columns), rate_hz=256, **settling).to_array().std() < 40


def test_an_unsteady_rate_is_refused(read, refusal):
    seconds = np.cumsum(np.repeat([1 / 256, 1 / 140, 1 / 400, 1 / 180] * 2, 1100))
    text = table([], np.round(UNIX_S + seconds, 4), *brainlike(2, len(seconds)))
    assert "steady rate" in refusal(text)
    assert read(text, rate_hz=256).rate_hz == 256


def test_one_known_label_does_not_oust_the_others(read):
    text = table(["Cz,links,rechts,Zähler"], *UV, INDEX)
    assert read(text, rate_hz=256).labels == ("Cz", "links", "rechts")


def log(*streams):
    rows = [(n / rate_hz, tag, values) for tag, rate_hz, uv in streams for n, values in enumerate(uv.T.tolist())]
    return "".join(f"{UNIX_S + s:.6f}, {tag}, {str(values)[1:-1]}\n" for s, tag, values in sorted(rows))


@pytest.mark.parametrize(
    ("eeg", "bands", "format"),
    [
        ("/muse/eeg", "/muse/elements/alpha_absolute", "muse_osc_log"),
        ("Person0/eeg", "Person0/elements/alpha_absolute", "muse_osc_log"),
        ("/muse/eeg", "/muse/eeg/quantization", "muse_osc_log"),
        ("EEG", "EEG_BANDS", "plain_csv"),
    ],
)
def test_the_eeg_is_picked_out_of_a_log_of_several_streams(read, eeg, bands, format):
    uv = brainlike(4, COUNT) + 820
    settings = f'{UNIX_S}, /config, \'{{"eeg_channels": 4' + ', "accel_unit": "g"' * 20 + "}'\n"
    recording = read(settings + log((eeg, 256, uv), (bands, 100, noise(4, 400)), ("/acc", 52, noise(3, 208))))
    assert (recording.format, recording.rate_hz) == (format, 256)
    np.testing.assert_array_equal(recording.to_array(), uv)


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        (("/muse/elements/alpha_absolute", "/muse/elements/beta_absolute"), "band powers"),
        (("left", "right"), "several streams"),
        (("/one/eeg", "/two/eeg"), "several streams"),
        (("C3", "C4"), "several streams"),
    ],
)
def test_a_log_with_no_one_stream_of_eeg_is_refused(refusal, tags, words):
    assert words in refusal(log(*((tag, 256, UV) for tag in tags)), rate_hz=256)
