"""Clinic and research formats, and the exchange with MNE."""

import struct
import sys
from dataclasses import replace
from datetime import timedelta, timezone
from types import SimpleNamespace

import mne
import numpy as np
import pyedflib
import pytest
from scipy.io import savemat

import ictalog
from ictalog.recordings import research
from support import files
from support.files import NAME, START, brainlike

LABELS = ["Fp1", "C3", "O2"]
UV = brainlike(3, 1000)


def brainvision(folder):
    (folder / "a.eeg").write_bytes((np.vstack([UV, UV[:1]]).T * 4).astype("<i2").tobytes())
    common = "[Common Infos]\nCodepage=UTF-8\nDataFile=a.eeg\n"
    marks = f"Mk1=New Segment,,1,1,0,20231114221320000000\nMk2=Comment,{NAME},9,1,0\nMk3=New Segment,,501,1,0\n"
    (folder / "a.vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 1.0\n{common}[Marker Infos]\n{marks}"
    )
    (folder / "a.vhdr").write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n{common}MarkerFile=a.vmrk\nDataFormat=BINARY\n"
        "DataOrientation=MULTIPLEXED\nNumberOfChannels=4\nSamplingInterval=4000\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "[Channel Infos]\n" + "".join(f"Ch{n}={name},,0.25,uV\n" for n, name in enumerate([*LABELS, "ECG"], 1))
    )
    return folder / "a.vhdr"


def eeglab(folder):
    places = np.rec.fromarrays([LABELS], names=["labels"])
    facts = {"nbchan": 3, "pnts": 1000, "trials": 1, "srate": 250.0, "xmin": 0.0, "xmax": 3.996, "event": []}
    savemat(folder / "a.set", {"data": UV, "chanlocs": places, **facts})
    return folder / "a.set"


def raw_of(uv=UV):
    return mne.io.RawArray(uv * 1e-6, mne.create_info(LABELS, 250, "eeg"), verbose="error")


def fif(folder):
    raw_of().save(folder / "a_raw.fif.gz", verbose="error")
    return folder / "a_raw.fif.gz"


def persyst(folder):
    (folder / "a.dat").write_bytes((UV.T * 4).astype("<i2").tobytes())
    (folder / "a.lay").write_text(
        "[FileInfo]\nFile=a.dat\nFileType=Interleaved\nSamplingRate=250\nHeaderLength=0\nCalibration=0.25\n"
        "WaveformCount=3\nDataType=0\n[ChannelMap]\nFp1-Ref=1\nC3-Ref=2\nO2-Ref=3\n"
        f"[Patient]\nFirst={NAME}\nSex=\nHand=\nBirthDate=-\nTestDate=11/14/2023\nTestTime=22:13:20\n[Comments]\n"
    )
    return folder / "a.lay"


def nihon_kohden(folder):
    head = bytearray(0x1800 + 0x27 + 30)
    head[:16] = head[0x81:0x91] = b"EEG-1100C V01.00"
    head[0x17FE] = 1
    struct.pack_into("<BI", head, 0x91, 1, 0x400)
    struct.pack_into("<BI", head, 0x400 + 17, 1, 0x1800)
    struct.pack_into("<HI", head, 0x1800 + 0x1A, 250, 40)
    head[0x1826], head[0x1827::10] = 3, bytes([0, 4, 9])
    counts = np.round(np.vstack([UV, UV[:1] * 0]).T * 10.24) + 0x8000
    (folder / "A.EEG").write_bytes(head + counts.astype("<u2").tobytes())
    return folder / "A.EEG"


def xdf(folder, stamps_s=None, kind="EEG", other=(NAME, "Accelerometer", "XYZ", UV / 99), labels=LABELS, count=1000):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, name, kind, labels, values):
        channels = "".join(f"<channel><label>{name}</label><unit>microvolts</unit></channel>" for name in labels)
        info = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(labels)}</channel_count>"
            "<nominal_srate>250</nominal_srate><channel_format>float32</channel_format>"
            f"<desc><channels>{channels}</channels></desc></info>"
        )
        rows = b"".join(struct.pack(f"<Bd{len(row)}f", 8, s, *row) for s, row in zip(stamps_s, values.T, strict=False))
        return chunk(2, struct.pack("<I", number) + info.encode()) + chunk(
            3, struct.pack("<IBI", number, 4, values.shape[1]) + rows
        )

    stamps_s = 5000 + np.arange(1000) / 250 if stamps_s is None else stamps_s
    head = b"XDF:" + chunk(1, b"<info><version>1.0</version><datetime>2023-11-14T22:13:20+0000</datetime></info>")
    labels = labels if kind == "EEG" else "abc"
    (folder / "a.xdf").write_bytes(head + stream(1, *other) + stream(2, NAME, kind, labels, UV[:, :count]))
    return folder / "a.xdf"


WRITERS = {
    "BrainVision": brainvision,
    "EEGLAB": eeglab,
    "FIF": fif,
    "Nihon Kohden": nihon_kohden,
    "Persyst": persyst,
    "XDF": xdf,
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_its_microvolts_and_no_name(tmp_path, capfd, name):
    recording = ictalog.read(WRITERS[name](tmp_path))
    assert (recording.format, recording.rate_hz, recording.duration_s) == (name.lower().replace(" ", "_"), 250, 4)
    assert [label.upper() for label in recording.labels] == ["FP1", "C3", "O2"]
    np.testing.assert_allclose(recording.to_array(), UV, atol=0.06)
    assert NAME not in repr(recording)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", WRITERS)
def test_without_the_extra_each_is_named(tmp_path, monkeypatch, name):
    path = WRITERS[name](tmp_path)
    for library, module in (("mne", "mne_adapter"), ("pyxdf", "xdf")):
        monkeypatch.setitem(sys.modules, library, None)
        monkeypatch.delitem(sys.modules, f"{research.__name__}.{module}", raising=False)
    with pytest.raises(ictalog.IctalogError, match=rf"{name} format.*pip install.*formats"):
        ictalog.read(path, rate_hz=250)


def test_any_part_leads_to_the_header_and_no_header_is_read_as_samples(tmp_path):
    header = brainvision(tmp_path)
    for suffix in (".eeg", ".vmrk"):
        recording = ictalog.read(header.with_suffix(suffix))
        assert recording.start == START.replace(tzinfo=None)
        assert any("1 join" in note for note in recording.notes)
    header.with_suffix(".eeg").unlink()
    with pytest.raises(ictalog.IctalogError, match=r"BrainVision.*one folder"):
        ictalog.read(header, rate_hz=250)


@pytest.mark.parametrize(
    ("signature", "name"),
    [(b"EEG-1100C V01.00", "Nihon Kohden"), (b"Version 3.0\0", "Neuroscan"), (b"GDF 2.20", "GDF")],
)
def test_a_damaged_file_is_refused_by_its_formats_name(refusal, signature, name):
    assert f"{name} format" in refusal(signature + b"\x01" * 3000)


def test_xdf_keeps_a_pause_and_needs_a_stream_of_eeg(tmp_path):
    recording = ictalog.read(xdf(tmp_path, 5000 + np.arange(1000) / 250 + (np.arange(1000) >= 500) * 60))
    assert (recording.duration_s, recording.span_s, recording.start) == (4, 64, START)
    with pytest.raises(ictalog.IctalogError, match="no stream of EEG"):
        ictalog.read(xdf(tmp_path, kind="PPG"))


@pytest.mark.parametrize("start", [START, START.replace(tzinfo=None, microsecond=250_000), None])
def test_volts_gaps_and_the_start_survive_the_round_trip(read, tmp_path, start):
    uv = np.vstack([UV, UV[:1]])
    uv[1, 10:20] = np.nan
    recording = replace(read(files.muse_lsl(uv, np.arange(1000) / 256 + (np.arange(1000) >= 512) * 3)), start=start)
    raw = recording.to_mne()
    np.testing.assert_allclose(raw.get_data(), recording.to_array() * 1e-6)
    raw.save(tmp_path / "a_raw.fif", fmt="double", verbose="error")
    for back in (ictalog.from_mne(raw), ictalog.read(tmp_path / "a_raw.fif")):
        np.testing.assert_allclose(back.to_array(), recording.to_array())
        assert (back.start, back.duration_s, back.span_s) == (start, recording.duration_s, recording.span_s)
    recording.save(tmp_path / "a.edf")
    by_mne = ictalog.from_mne(mne.io.read_raw_edf(tmp_path / "a.edf", verbose="error"))
    saved = ictalog.read(tmp_path / "a.edf")
    np.testing.assert_allclose(saved.to_array(), recording.to_array(), atol=0.26)
    assert saved.start == start
    assert by_mne.span_s == recording.span_s
    assert np.isnan(by_mne.to_array()[:, 512:1280]).all()


def test_a_cropped_raw_starts_later_and_bad_channels_are_left_out():
    raw = raw_of().set_meas_date(START).set_annotations(mne.Annotations([2], [1], ["BAD_ACQ_SKIP"])).crop(1)
    raw.info["bads"] = ["C3"]
    recording = ictalog.from_mne(raw)
    assert (recording.labels, (recording.start - START).total_seconds()) == (("Fp1", "O2"), 1)
    assert np.flatnonzero(np.isnan(recording.to_array()[0])).tolist() == list(range(250, 500))
    with pytest.raises(ictalog.IctalogError, match="Raw"):
        ictalog.from_mne(UV)


def test_events_become_annotations(tmp_path):
    burst = ictalog.Burst(onset_s=3, duration_s=1, frequency_hz=3, clarity=1, channels=())
    events, recording = [SimpleNamespace(onset_s=1, duration_s=1.5), burst], ictalog.from_mne(raw_of())
    wanted = [(1, 1.5, "Seizure pattern"), (3, 1, "Spike-wave burst")]
    for notes in (recording.to_mne(events).annotations, ictalog.to_annotations(events)):
        assert list(zip(notes.onset, notes.duration, notes.description, strict=True)) == wanted
    recording.save(tmp_path / "a.edf", events)
    assert list(ictalog.read(tmp_path / "a.edf").annotations) == wanted


def test_saving_replaces_a_file_only_when_asked_and_even_its_own_source(tmp_path):
    path = tmp_path / "a.edf"
    ictalog.Recording.from_array(UV, LABELS, 250).save(path)
    with pytest.raises(ictalog.IctalogError, match="exists"):
        ictalog.read(path).save(path)
    ictalog.read(path, invert=True).save(path, replace=True)
    np.testing.assert_array_equal(ictalog.read(path).to_array(), -UV)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("start", [START, START.astimezone(timezone(timedelta(hours=-5.5)))])
def test_saving_keeps_the_zone_and_tells_labels_apart(tmp_path, start):
    labels = ["Фз", "Лоб", "left temporal lead 1", "left temporal lead 2", "ЭЭГ C3", "Stirn ü"]
    recording = replace(ictalog.Recording.from_array(brainlike(6, 500), labels, 250), start=start)
    notes = recording.save(tmp_path / "a.edf")
    saved = ictalog.read(tmp_path / "a.edf")
    assert saved.start.isoformat() == start.isoformat()
    by_mne = mne.io.read_raw_edf(tmp_path / "a.edf", verbose="error")
    assert by_mne.ch_names == ["EEG 1", "EEG 2", "EEG 3", "EEG 4", "C3", "Stirn u"]
    assert "Лоб as EEG 2" in notes[-1]
    with pyedflib.EdfReader(str(tmp_path / "a.edf")) as other:
        assert other.getStartdatetime() == start.replace(tzinfo=None)


@pytest.mark.parametrize("method", ["to_array", "to_mne"])
def test_a_span_that_memory_cannot_hold_gets_a_message(method):
    recording = replace(ictalog.Recording.from_array(brainlike(64, 10), ["C3"] * 64, 16_000), span_s=3e7)
    with pytest.raises(ictalog.IctalogError, match=r"GB.*blocks\(\)"):
        getattr(recording, method)()


@pytest.mark.parametrize(
    ("stated", "given"),
    [("0.25,μV", None), ("0.00025,mV", "mV"), ("0.25,mV", "uV"), ("250,nanovolts", None), ("2.5,0.1 uV", None)],
)
def test_brainvisions_units_are_the_files_own(tmp_path, stated, given):
    header = brainvision(tmp_path)
    header.write_text(header.read_text().replace("0.25,uV", stated))
    np.testing.assert_allclose(ictalog.read(header, unit=given).to_array(), UV)


def test_one_brainvision_channel_in_another_spelling_is_kept(tmp_path):
    header = brainvision(tmp_path)
    header.write_text(header.read_text().replace("0.25,uV", "0.25,μV", 1))
    np.testing.assert_allclose(ictalog.read(header).to_array(), UV)


@pytest.mark.parametrize(("promise", "cut_bytes"), [("DataPoints=1000\n", 800), ("", 803)])
def test_a_cut_vectorized_brainvision_file_is_refused(tmp_path, promise, cut_bytes):
    header = brainvision(tmp_path)
    header.write_text(header.read_text().replace("MULTIPLEXED\n", f"VECTORIZED\n{promise}"))
    data = (np.vstack([UV, UV[:1]]) * 4).astype("<i2").tobytes()
    (tmp_path / "a.eeg").write_bytes(data)
    np.testing.assert_allclose(ictalog.read(header).to_array(), UV)
    (tmp_path / "a.eeg").write_bytes(data[:-cut_bytes])
    with pytest.raises(ictalog.IctalogError, match="cut off"):
        ictalog.read(header)


@pytest.mark.parametrize(
    "other",
    [("obci_aux", "EEG", ["", "", ""], UV), ("second", "EEG", ["", "", ""], UV / 1000), (NAME, "EEG", "XYZ", UV)],
)
def test_xdf_takes_the_stream_most_like_eeg(tmp_path, other):
    recording = ictalog.read(xdf(tmp_path, other=other, labels=["", "", ""], count=990))
    np.testing.assert_allclose(recording.to_array(), UV[:, :990])
    assert any("number 2" in note for note in recording.notes)


def test_a_cut_xdf_file_is_called_so(tmp_path):
    path = xdf(tmp_path)
    assert any("cut off" in note for note in ictalog.read(path).notes)
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(ictalog.IctalogError, match="cut off"):
        ictalog.read(path)
