from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly, welch

from analysis import people
from analysis.measure_rhythm import CHANGES, mains_line, markov, on_left, rank, recovery
from ictalog import IctalogError, Recording
from ictalog.analysis.rhythm import fit_rhythm
from ictalog.analysis.rhythm.markov import Band
from ictalog.analysis.rhythm.sites import mirror_pairs, posterior_rows
from ictalog.analysis.rhythm.spectrum import FREQUENCY_HZ
from ictalog.recordings.recording import Mark
from ictalog.simulation import background
from support.eeg import CYTON, MUSE
from support.shared import shared

FLOOR = [(1.5, 0.93, 8), (5, 0.88, 3), (20, 0.8, 3)]


def eeg(alpha_hz=10, alpha_uv=15, channels=2, duration_s=60):
    rng = np.random.default_rng(0)
    return np.array([markov([*FLOOR, (alpha_hz, 0.97, alpha_uv)], duration_s, rng) for _ in range(channels)])


def fit(uv, labels=("O1", "O2"), **options):
    return fit_rhythm(Recording.from_array(uv, labels, 100), **options)


def test_the_model_spectrum_matches_the_formula_and_a_long_simulation():
    g, s, dt = 0.9, 10 * np.sqrt(1 - 0.9**2), 0.01
    line = [1 / (1 + g**2 - 2 * g * np.cos(2 * np.pi * dt * u)) for u in (FREQUENCY_HZ - 9, FREQUENCY_HZ + 9)]
    np.testing.assert_allclose(
        Band(frequency_hz=9, gamma=g, amplitude_uv=10).spectrum(), 0.5 * s**2 * dt * sum(line), 0.02
    )
    # A steady rhythm's peak is narrower than the taper's blur, which the model takes into account.
    _, power = welch(markov([(9, 0.99, 10)], 10_000, np.random.default_rng(0)), 100, nperseg=400, detrend=False)
    np.testing.assert_allclose(Band(frequency_hz=9, gamma=0.99, amplitude_uv=10).spectrum(), power[3:121], 0.08)


def test_simulated_parameters_are_recovered():
    frequency_hz, amplitude, gamma = recovery(30, seed=1).T
    assert frequency_hz.max() <= 0.3
    assert amplitude.max() <= 0.2
    assert np.median(gamma) <= 0.01


def test_all_four_bands_are_recovered_and_give_the_papers_organisation():
    bands = [(2, 0.96, 12), (6, 0.96, 14), (10.5, 0.97, 12), (19, 0.92, 6)]
    channel = fit([markov(bands, 60, np.random.default_rng(0))], ["O1"]).channels["O1"]
    for band, (frequency_hz, _, amplitude_uv) in zip(channel.bands.values(), bands, strict=True):
        assert band.frequency_hz == pytest.approx(frequency_hz, abs=0.3)
        assert band.amplitude_uv == pytest.approx(amplitude_uv, rel=0.2)
    delta, theta, alpha, beta = (band.amplitude_uv**2 / 4 for band in channel.bands.values())
    y = 0.0531 + 1.77 * np.sqrt(1 - channel.gamma**2) - 0.0261 * channel.alpha_uv
    assert channel.organisation == pytest.approx(y + 2.73 * (delta + theta) / (delta + theta + alpha + beta), abs=0.01)


@pytest.mark.parametrize(
    ("alpha_hz", "age_years", "grade"),
    [(10, None, "normal"), (8, 30, "mild"), (7, 30, "moderate"), (6, None, "marked"), (7, 2, "normal"), (7, 0.5, None)],
)
def test_frequency_is_graded_for_the_age(alpha_hz, age_years, grade):
    item = fit(eeg(alpha_hz), age_years=age_years).items["frequency"]
    assert (item.value, item.grade) == (pytest.approx(alpha_hz, abs=0.3), grade)


def test_the_best_stretch_is_chosen_unless_one_is_given():
    uv = np.hstack([eeg(alpha_uv=0.1, duration_s=70), eeg(duration_s=55), 40 * eeg(duration_s=60)])
    best, given = fit(uv), fit(uv, start_s=5)
    assert 68 <= best.start_s <= 76
    assert {item.grade for item in best.items.values()} == {"normal"}
    assert given.items["existence"].grade != "normal"
    assert given.items["frequency"].value is None
    with pytest.raises(IctalogError, match="no second 500"):
        fit(uv, start_s=500)


@pytest.mark.parametrize("line_uv", [6, 40])
@pytest.mark.parametrize(("alpha_uv", "frequency_hz"), [(6, pytest.approx(10, abs=0.3)), (0.1, None)])
def test_a_line_folded_down_from_the_mains_is_not_the_rhythm(line_uv, alpha_uv, frequency_hz):
    uv = resample_poly(eeg(alpha_uv=alpha_uv), 64, 25, axis=1)
    uv += mains_line(uv.shape[1], 256, line_uv, np.random.default_rng(0))
    rhythm = fit_rhythm(Recording.from_array(uv, ("O1", "O2"), 256))
    assert rhythm.items["frequency"].value == frequency_hz
    assert "interference" in rhythm.notes[0]


def test_a_true_slow_rhythm_where_the_mains_would_land_is_still_found():
    rhythm = fit_rhythm(Recording.from_array(resample_poly(eeg(5.8), 64, 25, axis=1), ("O1", "O2"), 256))
    assert rhythm.items["frequency"].grade == "marked"


def test_only_time_marked_as_eyes_closed_is_measured():
    def marked(*marks, **options):
        uv = np.hstack([eeg(7, 8, duration_s=30), eeg(11, 25, duration_s=60), eeg(7, 8, duration_s=30)])
        return fit_rhythm(replace(Recording.from_array(uv, ("O1", "O2"), 100), annotations=marks), **options)

    marks = Mark(0, 30, "Eyes closed"), Mark(30, 60, "Eyes open"), Mark(90, 30, "Eyes closed")
    assert marked().items["frequency"].value == pytest.approx(11, abs=0.3)
    for rhythm in (marked(*marks), marked(*marks, start_s=0), marked(*(m._replace(duration_s=None) for m in marks))):
        assert (rhythm.items["frequency"].value, rhythm.eyes_marked) == (pytest.approx(7, abs=0.3), True)
    assert marked(Mark(0, 120, "Eyes open")).channels == marked(*marks, start_s=35).channels == {}


@pytest.mark.parametrize(("rows", "share"), [([6], 0.4), ([0, 2, 4, 6], 0.6)], ids=["one electrode", "a whole side"])
def test_a_smaller_side_is_outside_the_range(rows, share):
    uv = eeg(channels=1).repeat(8, axis=0)
    assert not fit(uv, CYTON).items["amplitude_asymmetry"].is_outside
    uv[rows] *= share
    item = fit(uv, CYTON).items["amplitude_asymmetry"]
    assert (item.value, item.is_outside) == (pytest.approx(100 - 100 * share, abs=1), True)


def test_without_posterior_electrodes_it_says_so():
    rhythm = fit(eeg(channels=4), MUSE)
    assert list(rhythm.channels) == list(MUSE)
    assert {(item.value, item.grade) for item in rhythm.items.values()} == {(None, None)}
    assert "no posterior electrodes" in rhythm.notes[0]


def test_a_dead_electrode_is_not_an_asymmetry():
    uv = eeg(channels=4)
    uv[0], uv[:, 2000:2300] = 0, np.nan
    assert fit(uv, ["O1", "O2", "T5", "T6"]).graded_channels == ("T5", "T6")
    alone = fit(uv[:2])
    assert (alone.items["frequency"].grade, alone.items["amplitude_asymmetry"].grade) == ("normal", None)


@pytest.mark.parametrize(
    ("labels", "pair"),
    [
        (["P4", "P3", "EEG O2-REF", "EEG O1-REF", "Oz"], ("EEG O1-REF", "EEG O2-REF")),
        (["C3-P3", "P3-O1", "C4-P4", "P4-O2", "CZ-PZ"], ("P3-O1", "P4-O2")),
        (["O2-A2", "O1-A1"], ("O1-A1", "O2-A2")),
        (["O1-A2", "O2-A1"], ("O1-A2", "O2-A1")),
        (["O1-A1", "O2-A1"], ("O1-A1", "O2-A1")),
    ],
)
def test_the_hindmost_mirror_pair_is_found_on_any_montage(labels, pair):
    assert mirror_pairs(labels)[0] == pair


def test_real_people_are_seldom_outside_the_range_until_slowed_or_damped():
    corpus, outside, worse = shared("data/eeg"), [], {change: [] for change in CHANGES}
    for row in people.rows(corpus, "eegmat", ("2", "3")):
        uv, labels, rate_hz = people.load(corpus, row)
        rows = posterior_rows(labels)  # The others take time.
        uv, labels = uv[rows], [labels[row] for row in rows]
        items = fit_rhythm(Recording.from_array(uv, labels, rate_hz)).items
        outside.append(max(map(rank, items.values())) > 0)
        for change, (name, apply) in CHANGES.items():
            changed = fit_rhythm(Recording.from_array(apply(uv, on_left(labels)), labels, rate_hz)).items
            worse[change].append(rank(changed[name]) > max(0, rank(items[name])))
    assert np.mean(outside) <= 0.15
    for change in ("slowed to 70%", "left slowed to 85%", "left damped to 50%", "right damped to 50%"):
        assert np.mean(worse[change]) >= 0.75, change


def test_an_electrode_that_gives_only_noise_is_left_out_and_not_graded():
    labels = ("O1", "O2")
    uv = background(labels, 250, 60)
    uv[0] = np.random.default_rng(0).normal(0, 8, uv.shape[1])
    rhythm = fit_rhythm(Recording.from_array(uv, labels, 250))
    assert rhythm.graded_channels == ("O2",)
    assert "Left out for bad signal: O1." in rhythm.notes
