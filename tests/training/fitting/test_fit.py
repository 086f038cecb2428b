import json

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

import ictalog
from ictalog.simulation import recording_with_seizure
from ictalog_training.fitting.classifiers import CLASSIFIERS
from ictalog_training.fitting.export import export_classifier
from support.cli import TRAIN, refusal, run
from support.corpora import write_bids
from support.eeg import CYTON

PAIRS = "Fp1-C3,C3-P7,P7-O1,C4-P8"


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write_bids(tmp_path_factory.mktemp("corpus"), range(3))


@pytest.mark.parametrize(
    "options", [(), ("--classifier", "forest", "--features", "paper", "--channels", PAIRS)], ids=["default", "paper"]
)
def test_a_fitted_model_finds_a_new_persons_seizure(corpus, tmp_path, options):
    done = run("fit", corpus, "--out", tmp_path / "m", "--scenes", 40, "--without-fold", 2, *options, program=TRAIN)
    assert done.returncode == 0, done.stderr
    unseen = ictalog.Recording.from_array(recording_with_seizure(CYTON, 250, 90, 40, 30, seed=9), CYTON, 250)
    (event,) = ictalog.detect(unseen, model=tmp_path / "m").events
    assert 40 < event.alarm_s < 65
    manifest = json.loads((tmp_path / "m" / "model.json").read_text())
    assert ("background_offsets" in manifest) == (not options)
    trained_on = manifest["trained_on"]
    assert list(trained_on["people_by_source"].values()) == ["sub-00, sub-01"]
    assert "Shams alarmed" in (tmp_path / "m" / "README.md").read_text()


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_every_classifier_exports_and_the_seed_fixes_it(name):
    rows = np.random.default_rng(0).normal(size=(600, 6)).astype(np.float32)
    first, second = (export_classifier(CLASSIFIERS[name].fit(rows, rows[:, 0] > 0, 1), rows) for _ in range(2))
    assert first == second


def test_bad_input_gets_one_message(corpus, tmp_path):
    assert "no EDF" in refusal("fit", tmp_path, "--out", tmp_path / "model", program=TRAIN)
    assert "no fold 9" in refusal("fit", corpus, "--out", tmp_path / "model", "--without-fold", 9, program=TRAIN)
    (tmp_path / "README.md").write_text("mine")
    assert "new folder" in refusal("fit", corpus, "--out", tmp_path, program=TRAIN)


def test_an_export_that_disagrees_is_refused():
    rows = np.random.default_rng(0).normal(size=(50, 3))
    classifier = LogisticRegression().fit(rows, rows[:, 0] > 0)
    export_classifier(classifier, rows)
    classifier.predict_proba = lambda rows: np.full((len(rows), 2), 0.5)
    with pytest.raises(ictalog.IctalogError, match="disagree"):
        export_classifier(classifier, rows)
