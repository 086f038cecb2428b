import numpy as np
import pytest

import ictalog
from ictalog import Quality
from ictalog.cli.headset.contact import ContactMeter
from ictalog.conditioning.conditioner import Conditioner
from ictalog.conditioning.mains import folded_hz
from ictalog.conditioning.quality import Verdict, readable, verdict
from ictalog.conditioning.remedies import contact_word, remedy
from ictalog.simulation import background, seizure
from ictalog_bridge.stream import Block, StreamInfo
from support.eeg import MUSE, convulsion, loose_electrode, real, swaying

RATES_HZ = [100, 125, 128, 173.61, 200, 220, 250, 256, 500, 512, 2048]


def judged(uv, rate_hz):
    """From the third second on, once the start has settled."""
    return np.concatenate([batch.quality for batch in Conditioner(len(uv), rate_hz).push(uv)])[2:]


def rest(rate_hz=256, duration_s=20):
    uv = background(MUSE, rate_hz, duration_s)
    return uv, np.arange(uv.shape[1]) / rate_hz


def test_harmonics_fold_where_sampling_puts_them():
    assert [folded_hz(50 * number, 256) for number in (2, 3, 4, 5)] == [100, 106, 56, 6]


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_a_loose_electrode_is_told_from_plain_hum_and_costs_no_other(rate_hz, mains_hz):
    uv, time_s = rest(rate_hz)
    uv[0] += 300 * np.sin(2 * np.pi * (mains_hz + 0.1) * time_s)
    uv[3] += loose_electrode(rate_hz, 20, mains_hz)
    quality = judged(uv, rate_hz)
    assert (quality[:, :3] == Quality.GOOD).all()
    # At twice the mains every harmonic lands on the hum itself or on 0 Hz, so none can be told.
    if rate_hz != 2 * mains_hz:
        assert np.mean([verdict(code) == Verdict.BAD_ELECTRODE for code in quality[:, 3]]) > 0.8


@pytest.mark.parametrize("rate_hz", [100, 125, 128, 256])
def test_a_fast_rhythm_where_a_harmonic_would_land_is_not_a_loose_electrode(rate_hz):
    uv, time_s = rest(rate_hz)
    uv += 120 * np.sin(2 * np.pi * np.array([[20], [22], [25], [28]]) * time_s)
    assert (judged(uv, rate_hz) == Quality.GOOD).all()


@pytest.mark.parametrize("rail_uv", [200, 450, 1000])
def test_clipping_is_found_at_any_rail(rail_uv):
    uv, time_s = rest()
    uv[1] = np.clip(uv[1] + 1.1 * rail_uv * np.sin(2 * np.pi * 2 * time_s), -rail_uv, rail_uv)
    assert (judged(uv + 800, 256) == [Quality.GOOD, Quality.CLIPPED, Quality.GOOD, Quality.GOOD]).all()


@pytest.mark.parametrize("rate_hz", [128, 256, 512])
def test_a_pop_is_told_from_a_spike_as_large(rate_hz):
    uv, time_s = rest(rate_hz)
    uv[0] += 300 * np.exp(-((time_s - 0.4) % 1) / 0.15)
    for row, width_s in ((1, 0.02), (2, 0.04), (3, 0.07)):
        uv[row] -= 300 * np.clip(1 - np.abs(time_s * 1.013 % 1 - 0.5) / (width_s / 2), 0, None)
    quality = judged(uv, rate_hz)
    assert (quality[:, 0] == Quality.POP).all()
    assert np.mean(quality[:, 1:] == Quality.GOOD) > 0.9


def test_swinging_is_ringing_only_after_a_knock():
    uv, time_s = rest()
    uv += 250 * np.sin(2 * np.pi * 4 * time_s) * (time_s > 10) * (time_s < 14)
    assert (judged(uv, 256) == Quality.GOOD).all()
    uv[:, 9 * 256 + 100 : 9 * 256 + 200] = 1000
    quality = judged(uv, 256)
    assert (quality[9:12] == Quality.RINGING).all()
    assert (quality[14:] == Quality.GOOD).all()


def test_movement_is_artefact_and_can_still_be_read():
    uv, _ = rest()
    quality = judged(uv + swaying(uv.shape, 256, 400), 256)
    assert np.mean(quality == Quality.MOVEMENT) > 0.8
    assert readable(quality).all()


def test_packets_written_as_zeros_are_bridged():
    uv, _ = rest()
    uv += 700
    uv[:, np.arange(uv.shape[1]) % 400 < 12] = 0
    seconds = next(Conditioner(4, 256).push(uv))
    assert (seconds.quality[2:] == Quality.GOOD).all()
    assert np.abs(seconds.uv[3:]).max() < 100


def test_seizures_and_large_spike_wave_are_brain():
    uv, time_s = rest()
    cycle_s = time_s % (1 / 3)
    spike_wave = 500 * np.exp(-np.square((cycle_s - 0.04) / 0.015)) + 300 * np.sin(6 * np.pi * time_s - 2)
    recorded = real("chbmit/chb01/chb01_03_1_seizure.edf", MUSE, 256)
    for samples in (uv + spike_wave, uv + 2 * seizure(MUSE, 256, 20), recorded):
        assert np.mean(judged(samples, 256) == Quality.GOOD) > 0.97


def test_muscle_under_hum_is_not_a_loose_electrode():
    uv, time_s = rest()
    quality = judged(uv + convulsion(4, 256, 20) + 200 * np.sin(2 * np.pi * 50 * time_s), 256)
    assert np.mean(quality == Quality.LOOSE) < 0.03


def test_every_bad_electrode_has_a_word_and_a_remedy_that_names_it():
    for quality in Quality:
        assert contact_word(quality)
        assert verdict(quality) != Verdict.BAD_ELECTRODE or "TP9" in remedy(quality, "TP9")


def test_the_contact_display_names_the_loose_electrode():
    uv, _ = rest()
    uv[3] += loose_electrode(256, 20)
    meter = ContactMeter(StreamInfo("Muse", MUSE, 256))
    meter.push(Block(0, uv))
    assert meter.words() == {"TP9": "good", "AF7": "good", "AF8": "good", "TP10": "loose"}
    (advice,) = meter.remedies()
    assert advice.startswith("TP10 is loose")


def test_electrodes_that_all_carry_one_signal_are_not_usable():
    labels = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
    uv = background(labels, 250, 30)
    assert ictalog.detect(ictalog.Recording.from_array(uv, labels, 250)).usable_fraction > 0.9
    bridged = uv[:1] + np.random.default_rng(0).normal(0, 0.3, uv.shape)
    assert ictalog.detect(ictalog.Recording.from_array(bridged, labels, 250)).usable_fraction == 0
