import json
import shutil
from itertools import combinations

import numpy as np
import pytest

import ictalog
from ictalog import IctalogError, Recording, simulation
from ictalog.analysis.histogram import correlation_histogram
from ictalog.analysis.histogram.counting import Sampling, Snippets, bin_of, count
from ictalog.analysis.signal import Excerpt, stretch
from ictalog.conditioning.montage import HOSPITAL
from ictalog.inference.folder import SHIPPED
from support.eeg import CYTON, real_rest, with_offsets
from support.shared import shared


def recording(uv):
    return Recording.from_array(uv, CYTON[: len(uv)], 250)


def as_in_the_paper(uv, a, b, draws, rng):
    """Draw, and draw again while either snippet holds a sample over 350 µV."""
    values = []
    while len(values) < draws:
        m, n = rng.integers(uv.shape[1] - 49, size=2)
        first, second = uv[a, m : m + 50], uv[b, n : n + 50] if a == b else uv[b, m : m + 50]
        if max(np.abs(first).max(), np.abs(second).max()) <= 350:
            values.append(np.corrcoef(first, second)[0, 1])
    return np.histogram(values, 20, (-1, 1))[0] / draws


def test_real_eeg_gives_the_histograms_of_the_papers_own_loop():
    uv = stretch(recording(real_rest(CYTON[:3], 250)), 2, 60).uv
    uv[:2, 1000:3000] += 600 * np.sin(np.arange(2000) / 5)
    shares, rng = count(Excerpt(0, uv, *np.ones((2, *uv.shape), bool)), Sampling()).shares(), np.random.default_rng(0)
    for name, pairs in (("within", [(0, 0), (1, 1), (2, 2)]), ("between", combinations(range(3), 2))):
        direct = np.mean([as_in_the_paper(uv, *pair, 2000, rng) for pair in pairs], axis=0)
        np.testing.assert_allclose(shares[name], direct, atol=0.02)


@pytest.mark.parametrize("pair", [(0, 0), (0, 1)])
def test_each_draw_is_pearsons_r_of_clean_snippets(pair):
    uv, good = np.random.default_rng(0).normal(30, 20, (2, 2000)), np.ones((2, 2000), bool)
    uv[0, 300], uv[0, 1500:1700], good[0, 800:900] = 400, 7, False
    starts, r = Snippets(Excerpt(0, uv, good, good), Sampling(draws=500)).pair(*pair)
    direct = [np.corrcoef(uv[0, m : m + 50], uv[pair[1], n : n + 50])[0, 1] for m, n in starts.T]
    np.testing.assert_allclose(r, direct, atol=1e-9)
    for first, last in ((251, 300), (751, 899), (1500, 1650)):
        assert not np.any((starts >= first) & (starts <= last))


def test_the_ends_of_the_range_go_in_the_outer_bins():
    assert bin_of(np.array([-1 - 1e-12, -1, 0, 0.95, 1, 1 + 1e-12]), 20).tolist() == [0, 0, 10, 19, 19, 19]


def test_it_is_seeded_sums_to_one_and_ignores_offsets():
    uv = simulation.background(CYTON, 250, 30)
    first = correlation_histogram(recording(uv), bins=10)
    assert (
        first == correlation_histogram(recording(uv), bins=10) != correlation_histogram(recording(uv), bins=10, seed=1)
    )
    assert [sum(part) for part in (first.within, first.between, first.combined)] == pytest.approx([1, 1, 1])
    assert first.combined == pytest.approx(np.r_[first.within, first.between] / 2)
    assert correlation_histogram(recording(with_offsets(uv)), bins=10).combined == pytest.approx(
        first.combined, abs=1e-3
    )


def test_bipolar_takes_out_a_shared_reference():
    uv = simulation.background(CYTON, 250, 30) + 5 * simulation.background(["A1"], 250, 30, seed=1)
    recorded, bipolar = (correlation_histogram(recording(uv), draws=500, bipolar=asked) for asked in (False, True))
    assert recorded.between[-1] > 0.8 > 0.01 > bipolar.between[-1]
    assert "P7-O1" in bipolar.channels


def test_it_takes_the_cleanest_stretch_and_says_what_it_cannot_tell():
    uv = simulation.background(CYTON[:2], 250, 200)
    uv[0, : 70 * 250], uv[1] = np.nan, 2000 * np.sin(np.arange(uv.shape[1]) / 4)
    found = correlation_histogram(recording(uv), model="histogram-svm")
    assert (found.start_s, found.duration_s, found.channels) == (71, 120, ("Fp1",))
    assert found.between is found.combined is found.label is found.score is None
    assert "Could not tell" in found.notes[-1]


@pytest.mark.parametrize(
    "wrong", [{"bins": 1}, {"draws": 2.5}, {"snippet_s": np.nan}, {"duration_s": 1e9}, {"seed": -1}]
)
def test_senseless_options_are_refused(wrong):
    with pytest.raises(IctalogError):
        correlation_histogram(recording(np.zeros((2, 500))), **wrong)


def test_the_shipped_model_runs_on_hospital_eeg_whatever_the_options():
    """These files were trained on, so this checks the plumbing. The card has the score."""
    scores = {}
    for kind in ("seizure", "before"):
        files = sorted(shared("data/eeg/siena").glob(f"*/*_{kind}.edf"))[::3]
        found = [correlation_histogram(ictalog.read(file), bins=5, draws=10, model="histogram-svm") for file in files]
        found = [each for each in found if each.label]
        assert len(found) >= len(files) - 1
        assert all(each.label == ("seizure" if each.score > 0.5 else "background") for each in found)
        assert "not an encephalopathy model" in found[0].notes[-1]
        scores[kind] = np.mean([each.score for each in found])
    assert scores["seizure"] > scores["before"]


@pytest.mark.parametrize("file", ["eegmat/mat01/mat01.edf", "emotiv/gb02/gb02.edf"])
def test_the_shipped_model_declines_other_equipment(file):
    found = correlation_histogram(ictalog.read(shared(f"data/eeg/{file}")), draws=10, model="histogram-svm")
    assert found.label is found.score is None
    assert "trained on other equipment" in found.notes[-1]


def test_the_shipped_model_declines_a_histogram_unlike_any_that_it_saw():
    noise = np.random.default_rng(0).normal(0, 30, (len(HOSPITAL), 5000))
    found = correlation_histogram(Recording.from_array(noise, HOSPITAL, 250), draws=10, model="histogram-svm")
    assert found.label is found.score is None
    assert "unlike any" in found.notes[-1]


@pytest.mark.parametrize(
    "damage",
    [
        lambda manifest: manifest.update(feature_version=3),
        lambda manifest: manifest.update(stages=[]),
        lambda manifest: manifest.update(equipment=[3]),
        lambda manifest: manifest["stages"][0]["familiar"].update(centres=[[1, 2]]),
        lambda manifest: manifest["stages"][0].update(feature="within"),
        lambda manifest: manifest["stages"][0]["sampling"].update(draws=10**12),
    ],
)
def test_a_model_that_does_not_match_is_refused(tmp_path, damage):
    path = shutil.copytree(SHIPPED / "histogram-svm", tmp_path / "model") / "model.json"
    manifest = json.loads(path.read_text())
    damage(manifest)
    path.write_text(json.dumps(manifest))
    with pytest.raises(IctalogError, match="cannot be used"):
        correlation_histogram(recording(np.zeros((2, 500))), model=path.parent)
