import numpy as np
import pytest

import ictalog
from ictalog.conditioning.montage import HOSPITAL
from ictalog.detection.model import load_model
from ictalog.inference.folder import SHIPPED, shipped_names
from ictalog_bridge.protocols.cyton import DAISY_LABELS
from support.cli import refusal, run_json
from support.eeg import MUSE, ONSET_S, real_rest, real_seizure, write_edf

models = pytest.mark.parametrize("name", ["knn15", "forest15"])


def detect(uv, labels, name):
    return ictalog.detect(ictalog.Recording.from_array(uv, labels, 125), model=name)


@models
@pytest.mark.parametrize("labels", [DAISY_LABELS, HOSPITAL], ids=["daisy", "bipolar"])
def test_they_take_referential_and_bipolar_input(name, labels):
    found = detect(real_seizure(labels, 125), labels, name)
    assert (len(load_model(name).channels), found.notes) == (15, ())
    assert [ONSET_S < event.alarm_s < ONSET_S + 30 for event in found.events] == [True]
    assert not detect(real_rest(labels, 125), labels, name).events


@models
def test_steady_interference_raises_no_alarm(name):
    rest = real_rest(DAISY_LABELS, 125, 90)
    time_s, gains = np.arange(rest.shape[1]) / 125, np.random.default_rng(1).uniform(0.2, 1, (len(rest), 1))
    for hz in (1.5, 3, 4.3, 6, 16.7):
        for size_uv in (100, 400):
            tone = size_uv * gains * np.sin(2 * np.pi * hz * time_s) * (time_s >= 45)
            assert not detect(rest + tone, DAISY_LABELS, name).events, (hz, size_uv)


@models
def test_missing_electrodes_are_named(name, tmp_path):
    labels = tuple(label for label in DAISY_LABELS if label != "T7")
    assert "electrodes T7, so" in detect(real_rest(labels, 125, 20), labels, name).notes[0]
    file = write_edf(tmp_path / "muse.edf", real_rest(MUSE, 125, 20), MUSE, 125)
    for message in (refusal("detect", file, "--model", name), refusal("monitor", f"replay:{file}", "--model", name)):
        assert all(electrode in message for electrode in ("Fp1", "C4", "O2"))


@models
def test_a_replay_agrees_with_detect(name, tmp_path):
    file = write_edf(tmp_path / "daisy.edf", real_seizure(DAISY_LABELS, 125), DAISY_LABELS, 125)
    changes = run_json("monitor", f"replay:{file}", "--model", name, "--speed", 0, "--listen", "off")
    (event,) = ictalog.detect(ictalog.read(file), model=name).events
    assert [change["t_s"] for change in changes if change["state"] == "alarm"] == [event.alarm_s]


@pytest.mark.parametrize("name", shipped_names())
def test_each_shipped_model_is_small_and_credits_its_data(name):
    assert sum(path.stat().st_size for path in (SHIPPED / name).iterdir()) < 5_000_000
    assert "CHB-MIT" in (SHIPPED / name / "README.md").read_text()
