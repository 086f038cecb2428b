import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from joblib import parallel_config

from ictalog import Recording, simulation
from ictalog.analysis.histogram import correlation_histogram
from ictalog.analysis.signal import Excerpt
from ictalog.inference.graph import Graph
from ictalog.recordings.szcore import Annotation, write_seizures
from ictalog_training.cli import main
from ictalog_training.histogram import svm
from ictalog_training.histogram.baseline import pair_indices
from ictalog_training.histogram.labels import read_table
from support.eeg import write_edf

LABELS = ("C3", "C4", "O1", "O2")
# The slow wave that each group's channels carry, and with which sign.
GROUPS = {("FS", ""): (0, 0, 0, 0), ("AESD", "none"): (1, 1, 0, 0), ("AESD", "harm"): (1, 1, -1, -1)}


def child(signs, seed):
    wave = 60 * np.sin(2 * np.pi * 2 * np.arange(3000) / 100)
    return simulation.background(LABELS, 100, 30, seed) + np.outer(signs, wave)


def train(*args):
    with parallel_config("sequential"):
        return CliRunner().invoke(main, ["histogram", *map(str, args), "--draws", "1000"], catch_exceptions=False)


@pytest.fixture(scope="module")
def clinic(tmp_path_factory):
    folder, lines = tmp_path_factory.mktemp("clinic"), ["file,person,condition,outcome"]
    for seed, ((condition, outcome), signs) in enumerate(list(GROUPS.items()) * 4):
        write_edf(folder / f"{seed}.edf", child(signs, seed), LABELS, 100)
        lines.append(f"{seed}.edf,p{seed},{condition},{outcome}")
    (folder / "labels.csv").write_text("\n".join(lines))
    return folder / "labels.csv"


def test_two_stages_are_trained_studied_and_run_on_new_people(clinic, tmp_path):
    model, study = tmp_path / "ward", tmp_path / "study"
    done = train(clinic, "--out", model, "--positive", "aesd", "--positive-outcome", "harm", "--study", study)
    assert done.exit_code == 0, done.output
    condition, outcome = json.loads((study / "study.json").read_text())["stages"]
    assert [(s["score"]["correct"], s["score"]["people"]) for s in (condition, outcome)] == [(12, 12), (8, 8)]
    assert [s["sampling"]["snippet_s"] for s in (condition, outcome)] == [0.5, 1]
    assert len(condition["sweep"]) == 45
    assert condition["baseline"]["layout"] == "each pair"
    assert condition["telling_bins"][-1]["pairs"][0]["channels"] == ["C3", "C4"]
    # The outcome shows only on the occipital channels, so dropping them must cost it.
    assert outcome["dropped"][-1]["balanced_accuracy"] <= 0.75
    assert len([ElementTree.parse(path) for path in study.glob("*.svg")]) == 6
    assert "AESD against FS: balanced accuracy 1.00" in (model / "README.md").read_text()
    for (label, outcome), signs in GROUPS.items():
        found = correlation_histogram(Recording.from_array(child(signs, 99), LABELS, 100), model=model)
        assert (found.label, found.outcome) == (label, outcome or None)


def test_a_clinics_model_declines_what_it_was_not_trained_on(clinic, tmp_path):
    done = train(clinic, "--out", tmp_path / "ward", "--positive", "aesd", "--positive-outcome", "harm")
    assert "Warning" not in done.stderr
    uv = child((1, 1, 0, 0), 99)
    for recording, cause in (
        (Recording.from_array(uv, ("F3", "F4", "O1", "O2"), 100), "other equipment"),
        (Recording.from_array(uv.repeat(2, axis=1), LABELS, 200), "other equipment"),
        (Recording.from_array(uv[[0, 0, 0, 0]] + uv / 10, LABELS, 100), "unlike any"),
    ):
        found = correlation_histogram(recording, model=tmp_path / "ward")
        assert (found.label, found.score, cause in found.notes[-1]) == (None, None, True)


@pytest.mark.parametrize(
    ("differing", "labels", "rate_hz", "days"),
    [
        (None, LABELS, 100, range(1, 10, 2)),
        ("equipment", ("F3", "F4", "O1", "O2"), 100, range(1, 10, 2)),
        ("rate", LABELS, 200, range(1, 10, 2)),
        ("recording day", LABELS, 100, [5] * 5),
        ("recording day", LABELS, 100, range(20, 25)),
    ],
)
def test_it_warns_when_the_classes_were_recorded_differently(tmp_path, differing, labels, rate_hz, days):
    lines = ["file,person,condition,day"]
    for seed, day in enumerate([*range(2, 11, 2), *days]):
        names, rate = (LABELS, 100) if seed < 5 else (labels, rate_hz)
        write_edf(tmp_path / f"{seed}.edf", simulation.background(names, rate, 10, seed), names, rate)
        lines.append(f"{seed}.edf,p{seed},{'AB'[seed // 5]},2024-05-{day:02}")
    (tmp_path / "labels.csv").write_text("\n".join(lines))
    done = train(tmp_path / "labels.csv", "--out", tmp_path / "model", "--positive", "B")
    for text in (done.stderr, (tmp_path / "model/README.md").read_text()):
        assert re.findall(r"differ in ([a-z ]+),", text) == [differing] * bool(differing)


def test_a_seizure_corpus_trains_one_stage(tmp_path):
    for seed in range(3):
        (folder := tmp_path / "corpus" / f"p{seed}").mkdir(parents=True)
        write_edf(folder / "a.edf", simulation.recording_with_seizure(LABELS, 100, 70, 20, 30, seed), LABELS, 100)
        write_seizures(folder / "a.tsv", [Annotation(20, 30)], 70, None)
    (stage,) = json.loads(train(tmp_path / "corpus", "--out", tmp_path / "model", "--json").stdout)["stages"]
    assert (stage["positive"], stage["score"]["correct"], stage["score"]["examples"]) == ("seizure", 9, 9)
    assert "not an encephalopathy model" in (tmp_path / "model/README.md").read_text()


def test_labels_that_only_follow_the_person_score_at_chance():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(30, 40)).repeat(5, axis=0) + rng.normal(0, 0.01, (150, 40))
    truth, people = np.arange(150) < 75, [str(row // 5) for row in range(150)]
    fitted = svm.fit(rows, truth, people)
    assert fitted.score(rows, truth) > 0.95
    assert svm.leave_one_out(rows, truth, people).balanced_accuracy < 0.7
    scores = Graph(svm.export(fitted, rows)).run(rows)[:, 1]
    np.testing.assert_allclose(scores, 1 / (1 + np.exp(-fitted.decision_function(rows))), atol=1e-4)


def test_the_baseline_matches_a_direct_cross_correlation():
    a = np.random.default_rng(0).normal(0, 20, 2000)
    uv, lags_s = np.array([np.roll(a, 30), a]), np.arange(-500, 501) / 100
    r = np.abs(np.correlate(*uv, "full")[1499:2500]) / np.sum(a**2)
    direct = [r.max(), 0.3, np.average(lags_s, weights=r), r.sum() / r.max() / 100, np.average(lags_s**2, weights=r)]
    np.testing.assert_allclose(pair_indices(Excerpt(0, uv, *np.ones((2, *uv.shape), bool)), 350), [direct])


def test_a_spreadsheets_table_is_read(tmp_path):
    text = "Labels\r\nFile; Person ;Condition;Start (s)\r\nb\\é.edf;Zoë;AESD;1,5\r\n;;;\r\nc.edf;zoë;aesd.;\r\n"
    (tmp_path / "labels.csv").write_text(text, "utf-16")
    first, second = read_table(tmp_path / "labels.csv")
    assert (first.path, first.start_s) == (tmp_path / "b/é.edf", 1.5)
    assert (second.person, second.condition, second.start_s) == ("Zoë", "AESD", None)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "no column 'file'"),
        ("file,person,condition", "lists no recordings"),
        ("file,person,condition\n0.edf,,A", "Row 2"),
        ("file,person,condition\n0.edf,a,A\n1.edf,b,A", "fewer than two kinds"),
        ("file,person,condition\n0.edf,a,B\n1.edf,b,C", "--positive, as one of: B, C"),
        ("file,person,condition\n0.edf,a,A\nlost.edf,b,B", "lost.edf"),
        ("file,person,condition\n0.edf,a,A\n1.edf,b,B\n2.edf,b,B", "at least 2 of each"),
        ("file,person,condition,outcome\n0.edf,a,A,x\n1.edf,b,A,y\n2.edf,c,B", "--positive-outcome"),
    ],
)
def test_labels_that_cannot_be_trained_on_are_refused(clinic, tmp_path, table, cause):
    clinic.with_name("bad.csv").write_text(table)
    done = train(clinic.with_name("bad.csv"), "--out", tmp_path / "model", "--positive", "A")
    assert done.exit_code == 1
    assert cause in done.stderr
    assert not (tmp_path / "model/model.json").exists()
