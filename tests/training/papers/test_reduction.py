import zipfile

import numpy as np
import pytest

from ictalog import IctalogError
from ictalog.conditioning.montage import HOSPITAL
from ictalog_training.papers.bonn import COLUMNS, ROWS, read_bonn
from ictalog_training.papers.reduction import by_clusters, by_importance, importances
from support.cli import TRAIN, run_json
from support.corpora import write_bids
from support.shared import shared

CAP = tuple(dict.fromkeys(end for name in HOSPITAL for end in name.split("-")))


def test_clusters_keep_the_first_of_each_family():
    rng = np.random.default_rng(0)
    signals = rng.normal(size=(3, 500))[[0, 0, 1, 0, 2, 1]] + 0.1 * rng.normal(size=(6, 500))
    assert by_clusters(signals, 3, seed=0) == [0, 2, 4]


def test_importance_finds_the_telling_channels():
    rows = np.random.default_rng(0).normal(size=(400, 6, 3))
    assert by_importance(importances(rows, rows[:, 1, 0] + rows[:, 4, 2] > 0, seed=0), 2) == [1, 4]


def test_channels_scores_every_count_both_ways(tmp_path):
    corpus = write_bids(tmp_path / "corpus", range(2), CAP)
    rows = run_json("channels", corpus, "--features", "paper", "--plot", tmp_path / "c.svg", program=TRAIN)
    assert {(row["count"], row["reduction"]) for row in rows} == {
        (count, reduction) for count in (18, 15, 10, 8, 4, 2) for reduction in ("clusters", "importance")
    }
    assert all(len(row["channels"]) == row["count"] for row in rows)
    assert min(row["f1"] for row in rows if row["count"] == 18) > 0.7
    assert "15 by clusters" in (tmp_path / "c.svg").read_text()


@pytest.fixture
def some_of_bonn(tmp_path):
    with zipfile.ZipFile(shared("data/bonn.zip")) as whole, zipfile.ZipFile(tmp_path / "some.zip", "w") as some:
        for name in sorted(whole.namelist())[::20]:
            some.writestr(name, whole.read(name))
    return tmp_path / "some.zip"


def test_reproduce_gives_every_row_of_the_experiment(some_of_bonn):
    rows = run_json("reproduce", some_of_bonn, program=TRAIN)
    f1 = {tuple(row[key] for key in ("columns", "model", "reduction", "windowed", "split")): row["f1"] for row in rows}
    assert len(f1) == len(rows) == 2 * 3 * (2 + 2 * 4)
    assert f1[178, "knn", "none", True, "shuffled"] > 0.9
    assert f1[178, "knn", "none", True, "shuffled"] > f1[178, "knn", "none", True, "recording"]


def test_the_shuffled_uci_table_is_put_back_in_order(some_of_bonn, tmp_path):
    bonn = read_bonn(some_of_bonn)
    lines = [
        f'"X{row + 1}.V1.{number:03}",' + ",".join(f"{value:.0f}" for value in values[row]) + f",{1 if label else 4}"
        for number, (values, label) in enumerate(zip(bonn.values, bonn.is_seizure, strict=True))
        for row in range(ROWS)
    ]
    np.random.default_rng(0).shuffle(lines)
    header = '"",' + ",".join(f'"X{column + 1}"' for column in range(COLUMNS)) + ',"y"'
    (tmp_path / "uci.csv").write_text("\r\n".join([header, *lines]))
    table = read_bonn(tmp_path / "uci.csv")
    assert np.array_equal(table.values, bonn.values)
    assert np.array_equal(table.is_seizure, bonn.is_seizure)
    (tmp_path / "uci.csv").write_text("\n".join([header, *lines[5:]]))
    with pytest.raises(IctalogError, match="incomplete"):
        read_bonn(tmp_path / "uci.csv")
