import json

import numpy as np
import pytest

from analysis import measure_spikes, people
from analysis.added_spikes import RATE_HZ, SHAPES, add_heartbeat
from ictalog import IctalogError, Recording, simulation
from ictalog.analysis.spikes import SpikeTemplate, find_spikes
from ictalog.analysis.spikes.matching import Matcher
from ictalog.analysis.spikes.templates import built_in, triphasic
from support.eeg import CYTON, MUSE, with_offsets
from support.shared import shared


def rest(duration_s=40, rate_hz=RATE_HZ):
    return simulation.background(CYTON, rate_hz, duration_s), np.arange(round(duration_s * rate_hz)) / rate_hz


def search(uv, rate_hz=RATE_HZ, **options):
    return find_spikes(Recording.from_array(uv, CYTON, rate_hz), **options)


def test_gamma_and_shape_match_their_definitions():
    uv = np.random.default_rng(0).normal(0, 8, (1, 600)).astype(np.float32)
    uv[0, 296:307] -= 1.5 * built_in()[4].uv[:11]
    matches = Matcher().match(uv, np.ones(uv.shape, bool))
    assert len(matches.row)
    for _, sample, index, gamma, shape, _ in zip(*matches, strict=True):
        y = built_in()[index].uv
        cut = uv[0, sample - built_in()[index].peak :][: len(y)]
        assert gamma == pytest.approx(sum(cut * y) / sum(y**2), abs=1e-4)
        assert shape == pytest.approx(abs(np.corrcoef(cut, y)[0, 1]), abs=1e-4)


@pytest.mark.parametrize("rate_hz", [128, 173.61, 250, 1000])
def test_time_polarity_and_size_survive_any_rate_and_offset(rate_hz):
    uv, t = rest(rate_hz=rate_hz)
    uv[2] += 150 * triphasic(t - 12.34, 0.045)
    uv[5] -= 300 * triphasic(t - 25.0, 0.07)
    first, second = search(with_offsets(uv), rate_hz).spikes
    assert (first.channel, second.channel) == ("C3", "P8")
    assert (first.time_s, second.time_s) == pytest.approx((12.34, 25.0), abs=0.015)
    assert (first.gamma, second.gamma) == pytest.approx((1.5, -3), rel=0.2)
    assert min(first.shape, second.shape) > 0.9


def test_one_discharge_on_several_channels_is_one_candidate_wherever_batches_meet():
    uv, t = rest(130)
    times_s = 9.69 + 10.01 * np.arange(12)
    for time_s in times_s:
        for row, size_uv, late_s in ((2, 120, -0.02), (4, 220, 0), (6, -120, 0.02)):
            uv[row] += size_uv * triphasic(t - time_s - late_s, 0.045)
    found = search(uv)
    assert [spike.time_s for spike in found.spikes] == pytest.approx(times_s, abs=0.015)
    assert {(spike.channel, len(spike.channels)) for spike in found.spikes} == {("P7", 3)}
    assert found.channel_per_minute["P7"] == found.per_minute == pytest.approx(12 * 60 / 129, abs=0.01)
    assert found.channel_per_minute["C3"] == 0


def test_a_hissing_channel_is_not_called_searched_and_a_run_of_large_spikes_is():
    uv, t = rest()
    uv[1] += 120 * np.sin(2 * np.pi * 22 * t)
    for time_s in np.arange(0.2, 40, 1 / 3):
        uv[4] += 400 * triphasic(t - time_s, 0.045)
    found = search(uv)
    assert found.channel_per_minute["Fp2"] is None
    assert "Left out for bad signal: Fp2." in found.notes
    assert found.channel_per_minute["P7"] is not None


def test_a_three_a_second_run_is_found():
    uv, t = rest()
    for time_s in 10 + np.arange(30) / 3:
        uv[2] += 180 * SHAPES["spike and wave"]((t - time_s) / 0.04, 0.04)
    assert 27 <= len(search(uv).spikes) <= 30


def test_alpha_blinks_pops_and_muscle_do_not_count():
    uv, t = rest(60)
    uv[6:] += 100 * np.sin(2 * np.pi * 10 * t) * np.sin(np.pi * t / 3) ** 4
    for time_s, spread_s in ((5, 0.04), (10, 0.06), (15, 0.1)):
        uv[:2] += 300 * np.exp(-0.5 * ((t - time_s) / spread_s) ** 2)
    uv[3] += 300 * (t > 25) * np.exp(-np.abs(t - 25) / 0.5)
    uv[4] += np.random.default_rng(1).normal(0, 70, len(t)) * (np.abs(t - 40) < 2)
    assert search(uv).spikes == ()


def test_quick_blinks_on_a_muse_and_a_knock_on_the_reference_do_not_count():
    uv, t = simulation.background(MUSE, RATE_HZ, 60), rest(60)[1]
    for time_s in (5, 12.5, 21, 33):
        uv[[0, 3]] -= 200 * (
            np.exp(-0.5 * ((t - time_s) / 0.035) ** 2) - 0.3 * np.exp(-(((t - time_s - 0.2) / 0.1) ** 2))
        )
    assert find_spikes(Recording.from_array(uv, MUSE, RATE_HZ)).spikes == ()
    assert search(rest(60)[0] + 150 * triphasic(t - 30, 0.07)).spikes == ()


def test_the_heartbeat_is_left_out_and_said_but_a_spike_beside_it_counts():
    uv, t = rest(60)
    add_heartbeat(uv[4:6], np.random.default_rng(0), 120)
    uv[2] += 150 * triphasic(t - 30.2, 0.045)
    found = search(uv)
    assert [spike.channel for spike in found.spikes] == ["C3"]
    assert "heartbeat" in found.notes[-1]


def test_candidates_are_grouped_by_place_and_shape_and_averaged():
    uv, t = rest(80)
    for row, size_uv, times_s in ((2, 150, (5, 17, 26, 41, 60)), (2, -150, (11, 33, 70)), (5, 150, (22, 50))):
        for time_s in times_s:
            uv[row] += size_uv * triphasic(t - time_s, 0.045)
    groups = search(uv).groups
    assert [(group.channel, group.count) for group in groups] == [("C3", 5), ("C3", 3), ("P8", 2)]
    assert groups[1].times_s == pytest.approx((11, 33, 70), abs=0.015)
    assert [group.average_uv[25] for group in groups] == pytest.approx([150, -150, 150], rel=0.2)


def test_bad_channels_and_gaps_are_skipped_and_said():
    uv, t = rest()
    uv[2] += 150 * triphasic(t - 30, 0.045)
    uv[0], uv[:, 5 * RATE_HZ : 18 * RATE_HZ] = 0, np.nan
    uv[:, 18 * RATE_HZ :] += 4000
    found = search(uv)
    assert [spike.time_s for spike in found.spikes] == [30]
    assert (found.usable_s, found.channel_per_minute["Fp1"]) == (25, None)
    assert "Fp1" in found.notes[0]
    assert "62%" in found.notes[1]


def test_a_cut_template_scores_one_on_itself_and_can_be_reused(tmp_path):
    uv, t = rest()
    for time_s, size_uv in ((10, 150), (20, 300), (30, -150)):
        uv[4] += size_uv * SHAPES["two phases"]((t - time_s) / 0.06, 0.06)
    SpikeTemplate.cut(Recording.from_array(uv, CYTON, RATE_HZ), "t5", 9.98).save(tmp_path / "own.json")
    own, double, inverted = search(uv, template=SpikeTemplate.load(tmp_path / "own.json")).spikes
    assert (own.gamma, own.shape) == (1, 1)
    assert (double.gamma, inverted.gamma) == pytest.approx((2, -1), rel=0.2)


@pytest.mark.parametrize(
    ("channel", "time_s", "cause"), [("Oz", 5, "no channel 'Oz'"), ("C3", 99, "no second 99"), ("C3", 0.1, "no usable")]
)
def test_a_template_cannot_be_cut_from_nothing(channel, time_s, cause):
    with pytest.raises(IctalogError, match=cause):
        SpikeTemplate.cut(Recording.from_array(rest()[0], CYTON, RATE_HZ), channel, time_s)


@pytest.mark.parametrize(
    "change",
    [{"uv": []}, {"uv": [0] * 12}, {"uv": [np.nan] * 12}, {"uv": "x"}, {"peak": 99}, {"peak_uv": 0}, {"rate_hz": 1}],
)
def test_a_damaged_template_is_refused(tmp_path, change):
    path = tmp_path / "own.json"
    built_in()[4].save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(IctalogError, match="not a spike template"):
        SpikeTemplate.load(path)


@pytest.mark.parametrize("source", ["emotiv", "muse"])
def test_the_shipped_weights_find_added_spikes_in_headset_eeg_and_little_else(source):
    """They were fitted on these people, so this guards the plumbing. The manual has the scores by folds."""
    corpus, rng = shared("data/eeg"), np.random.default_rng(1)
    hits = false = searched_s = 0
    for row in people.one_each(people.rows(corpus, source))[:10]:
        uv, labels = people.load_resampled(corpus, row, RATE_HZ, 120)
        times_s, searching = measure_spikes.search(uv, labels)
        false, searched_s = false + len(times_s), searched_s + searching.searched_s
        hits += measure_spikes.found(uv, labels, rng, 100)
    assert hits[2] > 200
    assert hits[0] / hits[1] >= 0.9
    assert searched_s >= 0.75 * 10 * 120
    assert 60 * false / searched_s <= 1
