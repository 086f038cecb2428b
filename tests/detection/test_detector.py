from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ictalog
from ictalog.detection.events import LOST_SIGNAL_S, EventTracker
from ictalog.simulation import background, recording_with_seizure
from support.eeg import CYTON


@cache
def lossy(rate_hz):
    uv = recording_with_seizure(CYTON, rate_hz, 60, onset_s=25, seizure_s=25) + 30_000
    uv[:, 1000:1400] = np.nan
    uv[2, np.random.default_rng(0).random(uv.shape[1]) < 0.02] = np.nan
    return uv


def stream(rate_hz, sizes):
    uv, detector, scores, at = lossy(rate_hz), ictalog.Detector(CYTON, rate_hz), [], 0
    for size in np.resize(sizes, uv.shape[1]):
        scores += [reading.score for reading in detector.push(uv[:, at : at + size])]
        if (at := at + size) >= uv.shape[1]:
            return detector.events, scores
    raise AssertionError("the recording was not used up")


@given(st.sampled_from([128, 173.61, 250]), st.lists(st.integers(1, 3000), min_size=1, max_size=6))
def test_block_size_changes_nothing(rate_hz, sizes):
    events, scores = stream(rate_hz, [10**6])
    assert len(events) == 1
    assert stream(rate_hz, sizes) == (events, scores)


@pytest.mark.parametrize("labels", [("C3",), ("C3", "C4"), CYTON])
def test_a_second_at_a_time_gives_the_same_bits_for_any_number_of_channels(labels):
    uv = recording_with_seizure(labels, 250, 100, onset_s=50, seizure_s=25)
    whole, live = ictalog.Detector(labels, 250).push(uv), ictalog.Detector(labels, 250)
    # Headsets hand over transposed arrays.
    readings = [reading for second in np.hsplit(np.asfortranarray(uv), 100) for reading in live.push(second)]
    assert [reading.score for reading in readings] == [reading.score for reading in whole]
    assert np.array_equal([reading.uv for reading in readings], [reading.uv for reading in whole])
    assert len({reading.score for reading in whole}) > 20


def test_a_jump_in_the_index_is_the_same_as_nan():
    uv, detector = lossy(250), ictalog.Detector(CYTON, 250)
    detector.push(uv[:, :1000], 0)
    detector.push(uv[:, 1400:], 1400)
    assert detector.events == stream(250, [10**6])[0]


def test_no_signal_is_not_the_same_as_no_seizure():
    found = ictalog.detect(ictalog.Recording.from_array(np.zeros((8, 5000)), CYTON, 250))
    assert (found.events, found.usable_fraction) == ((), 0)
    assert "would not be found" in found.notes[0]


def test_samples_of_the_wrong_shape_are_refused():
    with pytest.raises(ictalog.IctalogError, match="8 channels"):
        ictalog.Detector(CYTON, 250).push(np.zeros((100, 8)))


def track(probabilities):
    tracker = EventTracker(0.9)
    for second, probability in enumerate(probabilities, 1):
        tracker.step(second, probability)
    return tracker.events


def test_a_lull_does_not_split_an_event():
    assert len(track([1] * 20 + [0] * 10 + [1] * 20)) == 1
    assert len(track([1] * 20 + [0] * 60 + [1] * 20)) == 2


def test_signal_lost_during_a_warning_is_an_event_and_otherwise_not():
    (event,) = track([0.85] * 12 + [None] * LOST_SIGNAL_S)
    assert event.signal_lost
    assert not track([0.1] * 12 + [None] * 60)


def test_a_gap_of_days_is_skipped_and_later_events_keep_their_time():
    uv = recording_with_seizure(CYTON, 200, 120, onset_s=80, seizure_s=25)

    def alarm_s(gap_s):
        detector = ictalog.Detector(CYTON, 200)
        readings = detector.push(uv[:, :8000]) + detector.push(uv[:, 8000:], 8000 + gap_s * 200)
        assert len(readings) <= 120 + 240
        (event,) = detector.events
        return event.alarm_s - gap_s

    assert alarm_s(3 * 86400) == alarm_s(180)


@pytest.mark.parametrize("labels", [("Fp1",), ("Fp1-Fp2",), ("AF7", "AF8"), ("C3",)])
def test_too_few_electrodes_run_with_a_warning(labels):
    found = ictalog.detect(ictalog.Recording.from_array(background(labels, 512, 20), labels, 512))
    assert found.usable_fraction > 0.9
    assert "many seizures will be missed" in found.notes[0]


def test_a_repeated_channel_counts_once():
    uv = recording_with_seizure(CYTON, 200, 70, onset_s=30, seizure_s=25)
    for labels in (CYTON, tuple("ABCDEFGH")):
        once = ictalog.detect(ictalog.Recording.from_array(uv, labels, 200))
        twice = ictalog.detect(ictalog.Recording.from_array(uv[[*range(8), 2]], (*labels, labels[2]), 200))
        assert [event.alarm_s for event in twice.events] == [event.alarm_s for event in once.events] != []
