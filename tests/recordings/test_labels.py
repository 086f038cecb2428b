import pytest
from epilepsy2bids.annotations import Annotations

from ictalog import IctalogError
from ictalog.recordings.szcore import Annotation, read_labels, write_seizures
from support.files import START

SEIZURES = [Annotation(12.5, 40.25), Annotation(1234.5, 30)]
TEXT = "onset\tduration\teventType\tchannels\n"
TEXT += "12.50\t40.25\tsz\tn/a\n100.00\t5.00\tbckg\tn/a\n1234.50\t30.00\tsz_foc_a\tall\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r").encode("utf-8-sig"),
        f"Crises de Zoé\n\n{TEXT}\t\t\nTotal\t75\n".encode("cp1252"),
        TEXT.replace("\t", ";").replace(".", ",").replace("1234", "1.234"),
        TEXT.replace("\t", " , ").upper(),
        TEXT.replace("\t", "   "),
        TEXT.replace("eventType", "event").replace("sz_foc_a", "sz-foc").replace("onset", "Onset (s)"),
        "\n".join("\t".join(line.split("\t")[::-1]) for line in TEXT.split("\n")),
    ],
    ids=range(9),
)
def test_spellings(saved, content):
    assert list(read_labels(saved(content)).seizures) == SEIZURES


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((TEXT.replace("12.50", cell), "line 2") for cell in ("", "n/a", "-3", "inf", "#DIV/0!", "0:12")),
        (TEXT.replace("\tsz\t", "\t\t"), "no type"),
        (TEXT.replace("\t", ",").replace(".", ","), "decimal mark"),
        (TEXT.replace("duration", "end"), "needs the columns"),
        ("", "needs the columns"),
    ],
    ids=range(10),
)
def test_a_seizure_is_never_silently_dropped(saved, content, words):
    with pytest.raises(IctalogError, match=words):
        read_labels(saved(content))


def test_other_types_of_event_are_named(saved):
    labels = read_labels(saved(TEXT.replace("sz_foc_a", "crise")))
    assert list(labels.seizures) == SEIZURES[:1]
    assert "crise" in labels.notes[0]


@pytest.mark.parametrize("seizures", [SEIZURES, []])
def test_what_we_write_opens_in_epilepsy2bids(tmp_path, seizures):
    write_seizures(tmp_path / "a.tsv", seizures, 3600, START)
    assert Annotations.loadTsv(str(tmp_path / "a.tsv")).getEvents() == [
        (s.onset_s, s.onset_s + s.duration_s) for s in seizures
    ]
    assert list(read_labels(tmp_path / "a.tsv").seizures) == seizures
