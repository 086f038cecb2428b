"""Each maker's layout, in the forms that it takes."""

import gzip
import io
import zipfile

import numpy as np
import pytest

from support import files
from support.files import START, arrivals, noise, table


def check(recording, format, rate_hz, uv):
    assert (recording.format, recording.rate_hz) == (format, rate_hz)
    np.testing.assert_allclose(recording.to_array(), uv, rtol=1e-6)


@pytest.mark.parametrize("version", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(("count", "rate_hz"), [(4, 200), (8, 250), (16, 125), (8, 1000)])
def test_openbci_gui(read, version, count, rate_hz):
    uv = noise(count, 1000) + 60_000
    recording = read(files.openbci(uv, rate_hz, version))
    check(recording, "openbci_gui", rate_hz, uv)
    assert recording.start == (START if version >= 4 else None)
    assert any("--channels Fp1,Fp2,C3,C4,P7" in note for note in recording.notes) == (count > 4)


def test_openbci_gui_with_its_comments_deleted(read):
    uv = noise(8, 2000)
    check(read(files.openbci(uv, 250, 4).split("\n", 5)[5]), "openbci_gui", 250, uv)


def test_openbci_gui_on_a_computer_with_decimal_commas(read):
    uv = noise(8, 600)
    check(read(files.openbci(uv, 250, 2).replace(".", ",")), "openbci_gui", 250, uv)


@pytest.mark.parametrize(
    ("count", "rate_hz", "width"),
    [(4, 200, 15), (8, 250, 24), (16, 125, 32), (8, 1000, 24), (16, 250, 32), (4, 256, 8)],
)
def test_brainflow(read, count, rate_hz, width):
    uv = noise(count, rate_hz * 6)
    check(read(files.brainflow(uv, rate_hz, width)), "brainflow_csv", rate_hz, uv)


def test_an_unknown_brainflow_board_needs_its_channels_named(read, refusal):
    uv = noise(2, 1500)
    assert "--channels" in refusal(files.brainflow(uv, 250, 12))
    check(read(files.brainflow(uv, 250, 12), channels=["C3", "C4"]), "brainflow_csv", 250, uv)


def test_an_impedance_check_is_not_eeg(read, refusal):
    uv = noise(4, 1200)
    check_rows = files.brainflow(np.zeros((4, 5)), 200, 15, np.arange(201, 206))
    assert "impedance" in refusal(check_rows)
    check(read(check_rows + files.brainflow(uv, 200, 15)), "brainflow_csv", 200, uv)


@pytest.mark.parametrize("count", [8, 16])
@pytest.mark.parametrize(
    "rest",
    [
        b"",
        b"\0" * 2_000_000,
        b"\xff" * 2_000_000,
        b"%Total time mS:\n0001D4C0\n%block, uS\n01,02\n07" + b",0000AA" * 16,
    ],
    ids=["nothing", "zeros", "erased", "footer"],
)
def test_cyton_sd_card(read, count, rest):
    counts = noise(count, 600) * 40 - 300_000
    recording = read(files.sd_card(counts).replace("\n20,", "\n%START AT\n000000FF\n20,").encode() + rest)
    check(recording, "openbci_sd_hex", 250, counts * 4.5e6 / 24 / (2**23 - 1))
    assert "gain" in recording.notes[0]


def test_muse_lsl(read):
    uv = noise(4, 1000)
    recording = read(files.muse_lsl(uv))
    check(recording, "muselsl_csv", 256, uv)
    assert recording.ignored_channels == ("timestamps", "Right AUX", "Marker0")


@pytest.mark.parametrize("rate_hz", [256, 220])
def test_mind_monitor(read, rate_hz):
    uv = noise(4, 3000) + 800
    check(read(files.mind_monitor(uv, arrivals(3000, rate_hz))), "mindmonitor_csv", rate_hz, uv)


@pytest.mark.parametrize(("count", "rate_hz"), [(14, 128), (5, 256)])
def test_emotiv_pro(read, count, rate_hz):
    uv = noise(count, 700) + 4200
    text = files.emotiv_pro(uv, rate_hz)
    check(read(text), "emotiv_csv", rate_hz, uv)
    check(read(text.partition("\n")[2]), "emotiv_csv", rate_hz, uv)


def test_emotiv_testbench(read):
    uv = noise(14, 700) + 4200
    recording = read(files.emotiv_testbench(uv))
    check(recording, "emotiv_csv", 128, uv)
    assert recording.start == START.replace(tzinfo=None)


COUNTS = (noise(1, 512 * 5)[0] * 4).astype(int)
EEG_ID = "timestampMs,poorSignal,eegRawValue,eegRawValueVolts,attention"


@pytest.mark.parametrize(
    "text",
    [
        files.neurosky_rows(COUNTS),
        files.neurosky_lists(COUNTS),
        table(["timestamp,raw_value"], arrivals(len(COUNTS), 512).round(4), COUNTS),
        table(
            [EEG_ID],
            (1.7e12 + arrivals(len(COUNTS), 512) * 1e3).astype(int),
            COUNTS * 0,
            COUNTS,
            COUNTS * 2e-7,
            COUNTS * 0,
        ),
    ],
    ids=["whole seconds", "lists", "seconds", "eegID"],
)
def test_neurosky(read, text):
    check(read(text), "neurosky_csv", 512, COUNTS[None] * 1.8e6 / 4096 / 2000)


def test_neurosky_too_short_for_its_clock_to_tell_the_rate(read):
    assert read(files.neurosky_rows(COUNTS[:600])).rate_hz == 512


def zipped(content, *names):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ["eeg.csv"]:
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_plain(read, pack, delimiter):
    uv = noise(3, 900)
    text = files.plain(uv, ["T3", "Fp1.", "FP1-F7"], np.arange(900) / 200).replace(",", delimiter)
    check(read(pack(text.encode())), "plain_csv", 200, uv)
    check(read(pack(f"# {text}".encode())), "plain_csv", 200, uv)


@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("Time (ms)", np.arange(900) * 4),
        ("time", np.arange(900) * 4 + 77),
        ("micros", np.arange(900) * 4000),
        ("timestamp", np.arange(900) * 4_000_000 + 1_700_000_000 * 10**9),
        ("", files.stamps(np.arange(900) / 250, "%Y-%m-%dT%H:%M:%S.%f+03:00")),
        ("Aika", np.arange(900) / 250),
    ],
)
def test_time_columns(read, name, times):
    uv = noise(2, 900)
    check(read(table([f"{name},C3,C4"], times, *uv)), "plain_csv", 250, uv)


def test_the_rate_comes_from_the_user_or_a_title_where_there_is_no_time(read, refusal):
    uv = files.brainlike(2, 300)
    for text in (table(["C3,C4"], *uv), table([], *uv), table(["time,C3,C4"], range(300), *uv)):
        assert "--rate" in refusal(text)
        check(read(text, rate_hz=128), "plain_csv", 128, uv)
    check(read(table(["Sampling rate (Hz),512", "C3,C4"], *uv)), "plain_csv", 512, uv)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (files.mind_monitor(noise(4, 90), np.arange(90) * 1.01), "recording interval to Constant"),
        (files.neurosky_rows(COUNTS, 1), "512 raw samples a second"),
        (files.neurosky_rows(COUNTS, 130), "skipped most"),
        (files.plain(noise(1, 300), ["Cz"], np.arange(300) / 10), "too slow"),
        (files.plain(noise(1, 300), ["Cz"], np.arange(300)), "one row a second"),
        (files.plain(noise(2, 300), ["Alpha_TP9", "POW.AF3.Theta"], np.arange(300) / 256), "only band powers"),
        (files.plain(noise(2, 300), ["attention", "meditation"], np.arange(300)), "Turn on raw EEG"),
        (files.plain(noise(2, 300), ["ECG", "Accel X"], np.arange(300) / 256), "no EEG channels"),
        (files.edf_bytes(noise(1, 100), ["Cz"], 10), "too slow"),
        (files.edf_bytes(noise(1, 128), ["EDF Annotations"]), "only annotations"),
        ("onset\tduration\teventType\n1\t2\tsz\n", "only annotations"),
        ("Time,C3,C4\n", "no samples"),
        (files.edf_bytes(noise(1, 128), ["Cz"])[:512], "no samples"),
        ("", "empty"),
        ("Dear doctor,\nhere is the EEG of 3 May.\n", "not an EEG file"),
        (np.random.default_rng(0).bytes(5000), "not an EEG file"),
        (zipped("", "[Content_Types].xml", "xl/workbook.xml"), "Save it as CSV"),
        (zipped("", "a.csv", "b.csv"), "Unpack"),
    ],
    ids=lambda value: value if len(value) < 31 else "",
)
def test_what_holds_no_raw_eeg_is_refused_with_the_reason(refusal, content, words):
    assert words in refusal(content)


def test_a_rate_cannot_make_one_row_a_second_usable(refusal):
    assert "Constant" in refusal(files.mind_monitor(noise(4, 90), np.arange(90.0)), rate_hz=256)
