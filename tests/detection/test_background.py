"""The score is raised on backgrounds that hide a seizure, and nowhere else."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

import ictalog
from ictalog.detection.model import load_model
from ictalog.simulation import background
from ictalog_training.fitting.calibration import BACKGROUND_OFFSETS
from support.eeg import MUSE

RATE_HZ, DURATION_S = 256, 90
HUM = np.sin(2 * np.pi * 50 * np.arange(DURATION_S * RATE_HZ) / RATE_HZ)


def noise(channel_count, band_hz, size_uv):
    white = np.random.default_rng(0).standard_normal((channel_count, len(HUM)))
    coloured = sosfilt(butter(2, band_hz, "band", fs=RATE_HZ, output="sos"), white)
    return size_uv * coloured / coloured.std()


def scores(uv, labels, model="default", blocks=1):
    detector = ictalog.Detector(labels, RATE_HZ, model=model)
    return np.array([reading.score for block in np.array_split(uv, blocks, axis=1) for reading in detector.push(block)])


def added_log_odds(uv, labels):
    plain = replace(load_model("default"), background_offsets=None)
    after, before = scores(uv, labels)[-1], scores(uv, labels, plain)[-1]
    return np.log(after / (1 - after) * (1 - before) / before)


POOR_MUSE = background(MUSE, RATE_HZ, DURATION_S) + noise(4, (15, 100), 30) + 40 * HUM
CUT_CHANNEL = noise(1, (3, 12), 25)


@pytest.mark.parametrize(
    ("uv", "labels", "expected"),
    [
        (background(MUSE, RATE_HZ, DURATION_S), MUSE, 0),
        (POOR_MUSE, MUSE, BACKGROUND_OFFSETS.poor_contact),
        (noise(4, (1, 6), 10) + 40 * HUM, MUSE, 0),
        (CUT_CHANNEL, ["Fp1"], BACKGROUND_OFFSETS.weak_slow_waves),
        (CUT_CHANNEL + 40 * HUM, ["Fp1"], 0),
        (CUT_CHANNEL + noise(1, (0.7, 2), 60), ["Fp1"], 0),
    ],
    ids=["clean", "hum and hiss", "hum alone", "slow waves cut", "cut and humming", "slow waves of sleep"],
)
def test_the_offset_follows_the_background(uv, labels, expected):
    assert added_log_odds(uv, labels) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(("uv", "labels"), [(POOR_MUSE, MUSE), (CUT_CHANNEL, ["Fp1"])], ids=["muse", "one channel"])
def test_it_does_not_depend_on_the_block_size(uv, labels):
    assert np.array_equal(scores(uv, labels), scores(uv, labels, blocks=131))


def test_only_the_default_model_has_them_and_they_are_what_training_writes():
    found = [load_model(name).background_offsets for name in ("default", "knn15", "forest15")]
    assert found == [BACKGROUND_OFFSETS, None, None]
