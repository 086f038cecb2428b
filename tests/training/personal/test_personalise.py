import shutil
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from ictalog.detection.model import PERSONAL_GRAPH, load_model
from ictalog.diary import Diary, Verdict
from ictalog.settings import HeadsetSettings
from ictalog.simulation import background, seizure
from ictalog_training.cli import main
from ictalog_training.fitting.export import export_classifier
from ictalog_training.personal.from_diary import diary_clips
from ictalog_training.personal.from_seizures import SeizureTuner
from ictalog_training.personal.personalising import tune
from support.cli import TRAIN, refusal, run, run_json
from support.corpora import write_bids
from support.eeg import CYTON, write_edf

RATE_HZ = 128
EVERY_S = 200


def night(count):
    """Seizures on the left, by turns with a rhythm at the back on the right that this wearer has when well."""
    uv = background(CYTON, RATE_HZ, EVERY_S * count + 60)
    for number in range(count):
        labels = CYTON if number % 2 == 0 else ("O2", "O2", "P8", "P8", "Fp2", "C3", "Fp2", "T7")
        added = seizure(labels, RATE_HZ, 25, number) * (
            1 if number % 2 == 0 else np.array([[0]] * 5 + [[0.5], [0], [0.5]])
        )
        uv[:, (EVERY_S * number + 120) * RATE_HZ :][:, : added.shape[1]] += added
    return uv


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reviewed")
    file = write_edf(folder / "night.edf", night(6), CYTON, RATE_HZ)
    run_json("monitor", f"replay:{file}", "--speed", 0, "--listen", "off", "--data", folder / "data")
    with Diary(folder / "data") as diary:
        entries = sorted(diary.entries(), key=lambda entry: entry.start)
        assert len(entries) == 6
        for number, entry in enumerate(entries):
            diary.edit(entry.id, verdict=Verdict.FALSE_ALARM if number % 2 else Verdict.SEIZURE)
    return folder / "data"


@pytest.fixture
def data(reviewed, tmp_path):
    return shutil.copytree(reviewed, tmp_path / "data")


def test_tuning_silences_the_wearers_false_alarm_keeps_their_seizures_and_can_be_undone(data, tmp_path):
    seizures, false_alarms, _ = run_json("personalise", "--data", data, program=TRAIN)
    assert (seizures["clips"], seizures["alarms_before"], seizures["alarms_after"]) == (3, 3, 3)
    assert false_alarms["alarms_after"] < false_alarms["alarms_before"] == 3
    assert all(path.stat().st_mode & 0o077 == 0 for path in data.glob("personal-model/**/*"))
    (found,) = run_json(
        "detect", write_edf(tmp_path / "new.edf", night(2), CYTON, RATE_HZ), "--model", data / "personal-model"
    )
    assert [event["onset_s"] // EVERY_S for event in found["events"]] == [0]
    assert "general model" in run("personalise", "--data", data, "--undo", program=TRAIN).stdout
    assert not (data / "personal-model").exists()
    assert "nothing to undo" in refusal("personalise", "--data", data, "--undo", program=TRAIN)


def test_a_model_with_the_first_releases_features_can_be_tuned(data):
    released = load_model(Path(__file__).parents[2] / "release/0.1.0/data/personal-model")
    tuned = tune(
        released, [clip for clip in diary_clips(data, HeadsetSettings()) if clip.has_seizure][:2], None, "normal"
    )
    assert tuned.model.folder.graphs[PERSONAL_GRAPH].feature_count == released.feature_set.per_channel


def test_a_model_that_loses_a_confirmed_seizure_is_not_installed(data, monkeypatch):
    from sklearn.linear_model import LogisticRegression

    rows = np.random.default_rng(0).normal(size=(20, load_model("default").feature_set.per_channel))
    deaf = LogisticRegression().fit(rows, rows[:, 0] > 0)
    deaf.coef_[:], deaf.intercept_[:] = 0, -20
    monkeypatch.setattr(SeizureTuner, "fit", lambda self, without=None: export_classifier(deaf, rows))
    result = CliRunner().invoke(main, ["personalise", "--data", str(data)])
    assert result.exit_code == 1
    assert "misses the confirmed seizure" in result.output
    assert not (data / "personal-model").exists()


def test_one_confirmed_seizure_and_no_false_alarm_are_too_few(data):
    with Diary(data) as diary:
        for entry in sorted(diary.entries(), key=lambda entry: entry.start)[1:]:
            diary.edit(entry.id, verdict=Verdict.UNSURE)
    assert "two confirmed seizures" in refusal("personalise", "--data", data, program=TRAIN)


def test_the_gain_is_measured_leaving_one_seizure_out(tmp_path):
    patient, _ = run_json("evaluate", write_bids(tmp_path, [1], seizures_each=4), "--personal", program=TRAIN)
    assert (patient["clips"], patient["seizure"], patient["ordinary"], patient["lost"]) == (4, [4, 4], [0, 0], 0)
