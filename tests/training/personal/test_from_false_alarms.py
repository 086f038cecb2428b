import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest

import ictalog
from ictalog.detection import false_alarm_memory
from ictalog.detection.model import load_model
from ictalog.diary import Diary, Verdict
from ictalog.settings import HeadsetSettings
from ictalog.simulation import background, recording_with_seizure, seizure
from ictalog_training.personal.clips import FALSE_ALARM, Clip
from ictalog_training.personal.from_diary import diary_clips
from ictalog_training.personal.personalising import tune
from support.cli import run_json
from support.eeg import MUSE, write_edf

RATE_HZ = 128
EVERY_S = 200
# The base install: asking for anything of the 'train' extra fails.
WITHOUT_THE_EXTRA = "import sys; sys.modules |= dict.fromkeys(['sklearn', 'scipy', 'joblib', 'skl2onnx', 'onnx']); "
TRAIN = [sys.executable, "-c", WITHOUT_THE_EXTRA + "from ictalog_training.cli import main; main()"]
JOB = [sys.executable, "-m", "ictalog_training.commands._tuning_job"]


def with_habit(count, seed=0):
    """A rhythm behind one ear, which this wearer has when well."""
    uv, rng = background(MUSE, RATE_HZ, EVERY_S * count + 60, seed), np.random.default_rng(seed)
    for number in range(count):
        wave = rng.uniform(0.8, 1) * seizure(["O2"], RATE_HZ, 60, rng.integers(1000))[0, 30 * RATE_HZ :]
        uv[:, (EVERY_S * number + 120) * RATE_HZ :][:, : len(wave)] += np.outer([0, 0, 0, 1.5], wave)
    return uv


def events(uv, model):
    return ictalog.detect(ictalog.Recording.from_array(uv, MUSE, RATE_HZ), model=model).events


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("false-alarms")
    file = write_edf(folder / "night.edf", with_habit(3), MUSE, RATE_HZ)
    run_json("monitor", f"replay:{file}", "--speed", 0, "--listen", "off", "--data", folder / "data")
    with Diary(folder / "data") as diary:
        assert len(diary.entries()) == 3
        for entry in diary.entries():
            diary.edit(entry.id, verdict=Verdict.FALSE_ALARM)
    return folder / "data"


@pytest.fixture(scope="module")
def tuned(reviewed, tmp_path_factory):
    data = shutil.copytree(reviewed, tmp_path_factory.mktemp("tuned") / "data")
    return data, {row["kind"]: row for row in run_json("personalise", "--data", data, program=TRAIN)}


def test_false_alarms_alone_are_learnt_with_no_extra_and_seizures_still_sound(tuned):
    data, rows = tuned
    assert (rows["false_alarm"]["alarms_before"], rows["false_alarm"]["alarms_after"]) == (3, 0)
    assert rows["added_seizure"]["alarms_after"] >= 0.95 * rows["added_seizure"]["alarms_before"] > 20
    assert len(events(with_habit(1, seed=5), "default")) == 1
    assert not events(with_habit(1, seed=5), data / "personal-model")
    assert len(events(recording_with_seizure(MUSE, RATE_HZ, 100, 60, 30, seed=7), data / "personal-model")) == 1


def test_the_tuned_scores_do_not_depend_on_the_blocks(tuned):
    def scores(count):
        detector = ictalog.Detector(MUSE, RATE_HZ, model=tuned[0] / "personal-model")
        return [r.score for block in np.array_split(with_habit(1, seed=5), count, axis=1) for r in detector.push(block)]

    assert scores(1) == scores(333)


def test_a_damaged_memory_is_refused(tuned, tmp_path):
    folder = shutil.copytree(tuned[0] / "personal-model", tmp_path / "model")
    (folder / false_alarm_memory.FILE).write_bytes(b"cut off")
    with pytest.raises(ictalog.IctalogError, match="damaged"):
        load_model(folder)


def test_a_model_that_has_gone_deaf_is_refused(reviewed, monkeypatch):
    monkeypatch.setattr(false_alarm_memory, "_NEARER_BY", 5)
    tuning = tune(load_model("default"), diary_clips(reviewed, HeadsetSettings())[:1], None, "normal")
    assert "simulated seizures that are caught now" in tuning.refusal


def test_a_plain_seizure_that_was_called_a_false_alarm_does_not_silence_the_next():
    recording = ictalog.Recording.from_array(recording_with_seizure(MUSE, RATE_HZ, 100, 60, 30), MUSE, RATE_HZ)
    tuning = tune(load_model("default"), [Clip("then", FALSE_ALARM, recording, 60, 30)], None, "normal")
    assert events(recording_with_seizure(MUSE, RATE_HZ, 100, 60, 30, seed=1), tuning.model)


def test_the_pages_job_says_what_happened(tuned, tmp_path):
    data = shutil.copytree(tuned[0], tmp_path / "data")
    with Diary(data) as diary:
        for entry in diary.entries():
            diary.edit(entry.id, verdict=Verdict.UNSURE)
    for action, status, words in [("tune", 3, "a false alarm"), ("undo", 0, "general model"), ("undo", 3, "nothing")]:
        done = subprocess.run([*JOB, action, data], capture_output=True)
        said = pickle.loads(done.stdout)
        assert (done.returncode, type(said).__name__, words in said) == (status, "Phrase", True)
