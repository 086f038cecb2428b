"""Makers whose files say little of themselves."""

import numpy as np
import pytest

from support import files
from support.files import UNIX_S, brainlike, table

COUNT = 1500
INDEX = np.arange(COUNT)
UV = brainlike(4, COUNT)


def test_enobio_is_in_nanovolts_and_names_its_electrodes_beside_it(read, saved):
    uv, names = brainlike(8, COUNT) + 30_000, ("P7", "P4", "Cz", "Pz", "P3", "P8", "O1", "O2")
    for motion in ([], [INDEX % 7 + 9800] * 3):
        text = table([], *(uv * 1000).astype(int), *motion, INDEX * 0, UNIX_S * 1000 + INDEX * 2, delimiter="\t")
        recording = read(text)
        assert (recording.format, recording.rate_hz, recording.start) == ("enobio_easy", 500, files.START)
        np.testing.assert_allclose(recording.to_array(), uv)
    saved("".join(f"\tChannel {n}: {name}\n" for n, name in enumerate(names, 1)), "recording.info")
    assert read(text).labels == names


def test_neurosity(read):
    uv, markers = brainlike(8, COUNT), np.where(INDEX == 50, "start", "")
    recording = read(table([], INDEX % 32, *uv, markers, (UNIX_S * 1000 + INDEX / 0.256).astype(int), delimiter=", "))
    assert (recording.format, recording.rate_hz, recording.start) == ("neurosity_csv", 256, files.START)
    np.testing.assert_array_equal(recording.to_array(), uv)


@pytest.mark.parametrize("is_named", [True, False])
def test_unicorn(read, is_named):
    uv = brainlike(8, COUNT)
    names = [f"EEG {n}" for n in range(1, 9)] + [
        f"{part} {axis}" for part in ("Accelerometer", "Gyroscope") for axis in "XYZ"
    ]
    header = ",".join([*names, "Battery Level", "Counter", "Validation Indicator"])
    recording = read(
        table([header] * is_named, *uv, *brainlike(6, COUNT, 1), INDEX * 0 + 73.3, INDEX + 1, INDEX * 0 + 1)
    )
    assert (recording.format, recording.rate_hz) == ("unicorn_csv", 250)
    assert any("--channels Fz,C3,Cz,C4,Pz,PO7,Oz,PO8" in note for note in recording.notes)
    np.testing.assert_array_equal(recording.to_array(), uv)


def test_mindwave_lsl_gives_counts_and_its_rows_of_scores_are_no_samples(read):
    counts = (UV[0] * 4).astype(int)
    lines = ["rawEegMulti.ch1,rawEeg,poorSignalLevel,eSense.attention", *(f"nan,{count},nan,nan" for count in counts)]
    lines.insert(200, "nan,nan,0,57")
    recording = read("\n".join(lines) + "\n")
    assert (recording.format, recording.labels, recording.rate_hz) == ("neurosky_csv", ("rawEeg",), 512)
    np.testing.assert_allclose(recording.to_array()[0], counts * 0.2197, rtol=2e-4)
