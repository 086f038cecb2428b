import numpy as np

from ictalog_training.corpus.labelled import read_corpus
from ictalog_training.scenes.examples import View, make_examples
from ictalog_training.scenes.pieces import cut_corpus
from support.corpora import write_bids


def test_a_scene_joins_only_people_of_one_fold_and_features_are_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr("ictalog_training.parallel.JOBS", 1)
    items = read_corpus(write_bids(tmp_path / "corpus", range(3)))
    examples = make_examples(cut_corpus(items), View(), 10, seed=0)
    assert {(e.person, e.fold) for e in examples} == {(item.person, item.fold) for item in items}
    monkeypatch.delattr("ictalog_training.scenes.examples.example_of")
    again = make_examples(cut_corpus(items), View(), 10, seed=0)
    assert all(np.array_equal(first.rows, second.rows) for first, second in zip(examples, again, strict=True))
