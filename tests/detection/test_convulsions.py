"""A convulsion is muscle, movement and clipping too, and must sound all the same."""

from itertools import groupby

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

import ictalog
from ictalog.simulation import background
from support.eeg import CYTON, MUSE, ONSET_S, convulsion, loose_electrode, real_seizure, swaying

HEADSETS = {"muse": (MUSE, 256, 1000), "cyton": (CYTON, 250, 187_500), "neurosky": (("Fp1",), 512, 450)}
headsets = pytest.mark.parametrize(("labels", "rate_hz", "rail_uv"), HEADSETS.values(), ids=HEADSETS)


def watch(uv, labels, rate_hz):
    """The events, and the longest run of violent seconds."""
    detector = ictalog.Detector(labels, rate_hz)
    runs = [len(list(run)) for violent, run in groupby(reading.violent for reading in detector.push(uv)) if violent]
    return detector.events, max(runs, default=0)


@headsets
def test_convulsions_over_a_real_seizure_all_sound_within_30_s_and_most_as_alarms(labels, rate_hz, rail_uv):
    calm, alarms = real_seizure(labels, rate_hz, ONSET_S + 30), 0
    for seed in range(14):
        uv = calm.copy()
        uv[:, ONSET_S * rate_hz :] += convulsion(len(labels), rate_hz, 30, seed)
        events, violent_s = watch(np.clip(uv, -rail_uv, rail_uv), labels, rate_hz)
        assert events or violent_s >= 20, seed
        alarms += bool(events)
    assert alarms >= 12


def test_a_convulsion_too_large_to_score_is_one_event_to_its_end():
    uv = background(CYTON, 250, 150)
    uv[:, 30 * 250 : 90 * 250] += np.random.default_rng(0).normal(0, 6000, (8, 60 * 250))
    (event,), _ = watch(uv, CYTON, 250)
    assert event.convulsion
    assert event.alarm_s <= 50
    assert (event.onset_s, event.duration_s) == pytest.approx((30, 60), abs=5)


def test_large_slow_movement_is_violent_and_no_convulsion():
    uv = background(CYTON, 250, 70)
    uv[:, 30 * 250 :] += swaying((8, 40 * 250), 250, 800)
    events, violent_s = watch(uv, CYTON, 250)
    assert violent_s >= 35
    assert not events


def test_loose_electrodes_are_not_violent():
    uv = background(MUSE, 256, 70)
    uv[:, 30 * 256 :] += loose_electrode(256, 40)
    events, violent_s = watch(uv, MUSE, 256)
    assert violent_s < 5
    assert not events


@headsets
def test_a_weak_convulsion_is_violent_beside_the_wearers_rest(labels, rate_hz, rail_uv):
    uv = 0.3 * background(labels, rate_hz, 90)
    uv[:, 60 * rate_hz :] += weak_straining(len(labels), rate_hz, 30)
    assert watch(uv, labels, rate_hz)[1] >= 20


def test_the_same_signal_is_not_violent_where_it_is_usual():
    uv = 0.3 * background(MUSE, 256, 90) + weak_straining(4, 256, 90)
    assert watch(uv, MUSE, 256)[1] < 5


def test_straining_does_not_depend_on_the_block_size():
    uv = 0.3 * background(MUSE, 256, 90)
    uv[:, 60 * 256 :] += weak_straining(4, 256, 30)
    detector = ictalog.Detector(MUSE, 256)
    in_blocks = [reading.violent for block in np.array_split(uv, 131, axis=1) for reading in detector.push(block)]
    assert any(in_blocks)
    assert in_blocks == [reading.violent for reading in ictalog.Detector(MUSE, 256).push(uv)]


def weak_straining(channel_count, rate_hz, duration_s):
    """Muscle over a rhythm, too small to be violent by their size alone until the jerks begin at 12 s."""
    shape = (channel_count, duration_s * rate_hz)
    band = butter(2, (20, 110), "band", fs=rate_hz, output="sos")
    muscle = sosfilt(band, np.random.default_rng(0).standard_normal(shape))
    time_s = np.arange(shape[1]) / rate_hz
    return 85 * muscle / muscle.std() + np.where(time_s < 12, 50, 200) * np.sin(2 * np.pi * 3 * time_s)
