import pytest

import ictalog
from ictalog_training.corpus.labelled import read_corpus
from support.corpora import write_bids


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
