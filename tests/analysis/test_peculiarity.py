import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ictalog import Detector, IctalogError, Recording, simulation
from ictalog.analysis.live import LiveAnalysis
from ictalog.analysis.peculiarity import find_peculiar
from ictalog.analysis.peculiarity.factor import PowersAlong, SquaresAlong
from ictalog.analysis.peculiarity.views import ViewScorer
from ictalog.analysis.spikes import find_spikes
from ictalog.analysis.spikes.templates import triphasic
from support.eeg import CYTON, ONSET_S, real_rest, real_seizure


@given(st.sampled_from([None, 0.5, 1, 2, 3.3]), st.integers(1, 6), st.integers(0, 99))
def test_the_factor_matches_its_definition_with_bad_seconds_left_out(exponent, window_s, seed):
    rng = np.random.default_rng(seed)
    x, good = rng.normal(50, 20, (12, 1, 2, 100)), rng.random((12, 2)) > 0.3
    stream = PowersAlong((1, 2), window_s, exponent) if exponent else SquaresAlong((1, 2), window_s)
    factors = [stream.push(*second) for second in zip(x, good, strict=True)]
    for second, row in np.argwhere(good):
        past = slice(max(0, second + 1 - window_s), second + 1)
        window = x[past, 0, row][good[past, row]].ravel()
        direct = np.mean(np.abs(x[second, 0, row, :, None] - window) ** (exponent or 2), axis=1)
        np.testing.assert_allclose(factors[second][0, row], direct, rtol=1e-3 if exponent else 1e-9)


def test_a_huge_artefact_leaves_no_trace_once_it_has_left_the_window():
    x, good = np.random.default_rng(0).normal(0, 15, (6, 1, 1, 100)), np.ones(1, bool)
    fresh, tainted = SquaresAlong((1, 1), 6), SquaresAlong((1, 1), 6)
    tainted.push(1e9 * x[0], good)
    *_, (expected, found) = [(fresh.push(second, good), tainted.push(second, good)) for second in x]
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("exponent", [2, 0.5])
def test_all_four_scores_match_their_definition(exponent):
    uv, good = np.random.default_rng(0).normal(0, 20, (4, 800)), np.array([True, True, False, True])
    scorer = ViewScorer(4, exponent, deviations=3, window_s=5)
    *_, (scores, judged) = [scorer.push(second, good) for second in np.split(uv, 8, axis=1)]
    both = uv, np.diff(uv, prepend=0)
    windows = [slice(max(0, i // 100 - 4) * 100, (i // 100 + 1) * 100) for i in range(800)]
    in_time = [[np.mean(np.abs(x[0, i] - x[0, windows[i]]) ** exponent) for i in range(800)] for x in both]
    in_space = [[np.mean(np.abs(x[0, i] - x[good, i]) ** exponent) for i in range(800)] for x in both]
    for view, factor in enumerate(np.array(in_time + in_space)):
        threshold = factor[200:700].mean() + 3 * factor[200:700].std()
        np.testing.assert_allclose(scores[view, 0], 100 * factor[700:] / threshold, rtol=1e-4)
    assert judged.tolist() == good.tolist()
    assert not scores[:, 2].any()


@pytest.mark.parametrize("labels", [CYTON, ("C3",)])
def test_a_spike_in_real_eeg_ranks_first_and_is_spike_like(labels):
    uv = real_rest(labels, 250)
    uv[labels.index("C3")] += 200 * triphasic(np.arange(uv.shape[1]) / 250 - 61.5, 0.05)
    found = find_peculiar(Recording.from_array(uv, labels, 250))
    top, scores = found.intervals[0], [moment.score for moment in found.intervals if moment.pattern != "artefact"]
    assert (top.channel, top.pattern) == ("C3", "spike-like")
    assert top.peak_s == pytest.approx(61.5, abs=0.04)
    assert top.onset_s <= 61.5 <= top.onset_s + top.duration_s
    assert scores == sorted(scores, reverse=True)
    assert min(scores) >= 100
    assert np.nanargmax(found.heat) == np.ravel_multi_index((labels.index("C3"), 61), found.heat.shape)


def test_blinks_pops_and_muscle_are_labelled_and_come_after_a_smaller_spike():
    uv = simulation.background(CYTON, 250, 180)
    t = np.arange(uv.shape[1]) / 250
    uv[:2] += 400 * np.exp(-0.5 * ((t - 20) / 0.06) ** 2)
    uv[3] += 900 * (t > 60.1) * np.exp(-np.abs(t - 60.1) / 0.3)
    uv[4] += np.random.default_rng(1).normal(0, 120, len(t)) * (np.abs(t - 100) < 1.5)
    uv[2] += 130 * triphasic(t - 150, 0.05)
    moments = find_peculiar(Recording.from_array(uv, CYTON, 250)).intervals
    assert (moments[0].channel, moments[0].pattern) == ("C3", "spike-like")
    for time_s in (20, 60.1, 100):
        highest = max((moment for moment in moments if abs(moment.peak_s - time_s) < 2), key=lambda m: m.score)
        assert (highest.pattern, highest.score > moments[0].score) == ("artefact", True), time_s
    is_artefact = [moment.pattern == "artefact" for moment in moments]
    assert is_artefact == sorted(is_artefact)


def test_a_slow_swing_of_the_whole_headset_is_artefact_though_its_size_differs_by_electrode():
    uv = simulation.background(CYTON, 250, 60)
    t = np.arange(uv.shape[1]) / 250
    uv += np.outer([90, 90, 100, 110, 120, 160, 260, 100], np.exp(-0.5 * ((t - 40.5) / 0.07) ** 2))
    highest = max(find_peculiar(Recording.from_array(uv, CYTON, 250)).intervals, key=lambda moment: moment.score)
    assert (round(highest.peak_s - 0.5), highest.pattern) == (40, "artefact")


def test_a_real_seizure_is_seizure_like_and_real_rest_is_not():
    def onsets(uv):
        found = find_peculiar(Recording.from_array(uv, CYTON, 250))
        return [moment.onset_s for moment in found.intervals if moment.pattern == "seizure-like"]

    assert min(onsets(real_seizure(CYTON, 250))) == pytest.approx(ONSET_S, abs=2)
    assert onsets(real_rest(CYTON, 250)) == []


def test_the_list_keeps_only_the_highest():
    recording = Recording.from_array(simulation.background(CYTON, 250, 120), CYTON, 250)
    whole, short = find_peculiar(recording, deviations=7), find_peculiar(recording, deviations=7, most_per_minute=2)
    assert 4 < len(whole.intervals) <= 100
    assert short.intervals == whole.intervals[:4]
    assert "the first 4" in short.notes[0]


def test_a_gap_is_not_peculiar_and_does_not_taint_what_follows():
    uv = simulation.background(CYTON, 250, 60)
    uv[:, 5000:5750], uv[1] = np.nan, 0
    uv[:, 5750:] += 9000
    found = find_peculiar(Recording.from_array(uv, CYTON, 250))
    assert np.nanmax(found.heat) < 250
    assert np.isnan(found.heat[1]).all()
    assert np.isnan(found.heat[:, 20:23]).all()
    assert not np.isnan(found.heat[0, 24:]).any()


@pytest.mark.parametrize("wrong", [{"exponent": 0}, {"deviations": np.nan}, {"window_s": 1}, {"most_per_minute": 0}])
def test_senseless_options_are_refused(wrong):
    with pytest.raises(IctalogError):
        find_peculiar(Recording.from_array(np.zeros((8, 500)), CYTON, 250), **wrong)


def test_live_readings_give_what_the_file_gives():
    uv = simulation.background(CYTON, 250, 47)
    for time_s in (8, 21.2, 45.9):
        uv[3] += 150 * triphasic(np.arange(uv.shape[1]) / 250 - time_s, 0.05)
    uv[:, 7500:8000] = np.nan
    detector, live = Detector(CYTON, 250), LiveAnalysis(CYTON)
    readings = [reading for block in np.array_split(uv, 333, axis=1) for reading in detector.push(block)]
    seconds = [*(live.push(reading.uv, reading.quality) for reading in readings), live.finish()]
    recording = Recording.from_array(uv, CYTON, 250)
    spikes, heat = find_spikes(recording), find_peculiar(recording).heat
    assert len(spikes.spikes) == 3
    assert tuple(spike for second in seconds for spike in second.spikes) == spikes.spikes
    assert sum(second.searched_s for second in seconds) == spikes.usable_s
    shown = np.array([second.peculiarity for second in seconds[:-1]], float)
    np.testing.assert_allclose(shown, np.fmax.reduce(heat), atol=0.06)
    assert (seconds[21].channel, seconds[30].channel) == ("C4", None)
