import json

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

import ictalog
from ictalog.simulation import recording_with_seizure
from ictalog_training.classifiers import CLASSIFIERS
from ictalog_training.corpus import read_corpus
from ictalog_training.examples import View, make_examples
from ictalog_training.export import export_classifier
from ictalog_training.scenes.pieces import cut_corpus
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
    trained_on = json.loads((tmp_path / "m" / "model.json").read_text())["trained_on"]
    assert list(trained_on["people_by_source"].values()) == ["sub-00, sub-01"]
    assert "Shams alarmed" in (tmp_path / "m" / "README.md").read_text()


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_every_classifier_exports_and_the_seed_fixes_it(name):
    rows = np.random.default_rng(0).normal(size=(600, 6)).astype(np.float32)
    first, second = (export_classifier(CLASSIFIERS[name].fit(rows, rows[:, 0] > 0, 1), rows) for _ in range(2))
    assert first == second


def test_a_scene_joins_only_people_of_one_fold_and_features_are_cached(corpus, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr("ictalog_training.parallel.JOBS", 1)
    items = read_corpus(corpus)
    examples = make_examples(cut_corpus(items), View(), 10, seed=0)
    assert {(e.person, e.fold) for e in examples} == {(item.person, item.fold) for item in items}
    monkeypatch.delattr("ictalog_training.examples.example_of")
    again = make_examples(cut_corpus(items), View(), 10, seed=0)
    assert all(np.array_equal(first.rows, second.rows) for first, second in zip(examples, again, strict=True))


def test_bad_input_gets_one_message(corpus, tmp_path):
    assert "no EDF" in refusal("fit", tmp_path, "--out", tmp_path / "model", program=TRAIN)
    assert "no fold 9" in refusal("fit", corpus, "--out", tmp_path / "model", "--without-fold", 9, program=TRAIN)
    (tmp_path / "README.md").write_text("mine")
    assert "new folder" in refusal("fit", corpus, "--out", tmp_path, program=TRAIN)


def test_a_person_in_two_folds_is_refused(tmp_path):
    files = [path.relative_to(tmp_path) for path in write_bids(tmp_path, [1]).rglob("*.edf")]
    rows = [f"{file};Ann;{fold}" for fold, file in enumerate(files)]
    (tmp_path / "index.csv").write_text("\n".join(["My corpus", "File;Person;Fold", *rows]), encoding="utf-16")
    with pytest.raises(ictalog.IctalogError, match="Ann in fold"):
        read_corpus(tmp_path)


def test_the_index_cannot_split_a_person_by_a_slip(tmp_path):
    first, second, *_ = (path.relative_to(tmp_path) for path in sorted(write_bids(tmp_path, [1]).rglob("*.edf")))
    index = tmp_path / "index.csv"
    index.write_text(f"file,person\n{first},Ann\n{second},ann.\n")
    assert [labelled.person for labelled in read_corpus(tmp_path)[:2]] == ["Ann", "Ann"]
    for text, cause in [(f"file,patient\n{first},Ann", "no column 'person'"), (f"file,person\n{first},", "Row 2")]:
        index.write_text(text)
        with pytest.raises(ictalog.IctalogError, match=cause):
            read_corpus(tmp_path)


def test_an_export_that_disagrees_is_refused():
    rows = np.random.default_rng(0).normal(size=(50, 3))
    classifier = LogisticRegression().fit(rows, rows[:, 0] > 0)
    export_classifier(classifier, rows)
    classifier.predict_proba = lambda rows: np.full((len(rows), 2), 0.5)
    with pytest.raises(ictalog.IctalogError, match="disagree"):
        export_classifier(classifier, rows)
