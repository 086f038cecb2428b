import pytest
from epilepsy2bids.annotations import Annotations

from ictalog import IctalogError, Recording
from ictalog.recordings.szcore import Annotation, read_labels, write_seizures
from ictalog_training.corpus.labelled import read_corpus
from support.files import START, brainlike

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


@pytest.mark.parametrize(
    "content",
    [
        "onset (min)\tduration (min)\teventType\n1\t0.5\tsz\n",
        "onset_ms,duration_ms,eventType\n60000,30000,sz\n",
        "Onset [min];Duration [s];Type\n1,0;30;sz\n",
        "Onset in minutes\tDuration in minutes\tevent\n1\t0.5\tsz\n",
        "onset\tduration\teventType\n1 min\t30000ms\tsz\n",
        "onset\tduration\teventType\nmin\tmin\t\n1\t0.5\tsz\n",
        "# All times are in minutes\nonset\tduration\teventType\n1\t0.5\tsz\n",
        "onset (min)  duration (min)  eventType\n1  0.5  sz\n",
    ],
    ids=range(8),
)
def test_other_units_are_converted(saved, content):
    assert read_labels(saved(content)).seizures == (Annotation(60, 30),)


def test_the_unit_may_be_in_a_bids_sidecar(saved):
    saved('{"onset": {"Units": "ms"}, "duration": {"Units": "ms"}}', "a.json")
    assert read_labels(saved("onset\tduration\ttrial_type\n60000\t30000\tsz\n", "a.tsv")).seizures == (
        Annotation(60, 30),
    )


@pytest.mark.parametrize(
    "content",
    [
        "onset (samples)\tduration (samples)\teventType\n256\t512\tsz\n",
        "onset (min)\tduration\teventType\n1\t30\tsz\n",
        "onset\tduration\teventType\n60000\t30000\tsz\n",
        "onset\tduration\teventType\trecordingDuration\n60000\t9000\tsz\t3600\n",
        "onset\tduration\teventType\tunit\n1\t0.5\tsz\tmin\n9\t0.5\tsz\t\n",
        "onset\tduration\teventType\tunit\n256\t512\tsz\tsamples\n",
    ],
    ids=range(6),
)
def test_a_doubtful_unit_is_refused(saved, content):
    with pytest.raises(IctalogError, match="seconds"):
        read_labels(saved(content))


@pytest.mark.parametrize(
    "kind", ["seizure-free", "Seizure free", "sz_free", "seizureless", "seizure: no", "no seizure"]
)
def test_the_absence_of_a_seizure_is_no_seizure(saved, kind):
    labels = read_labels(saved(f"onset\tduration\teventType\n0\t60\t{kind}\n60\t40\tsz_gen_nm\n"))
    assert labels.seizures == (Annotation(60, 40),)


HEADER = "onset\tduration\teventType"


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}\n1\t0.5\tsz\n# times in minutes\n",
        f"# Zeiten in Minuten\n{HEADER}\n1\t0.5\tsz\n",
        f"{HEADER}\tunit\n1\t0.5\tsz\tmin\n",
        f"{HEADER}\tonset_unit\tduration_unit\n1\t30000\tsz\tmin\tms\n",
        f"# Recording duration in minutes: 60\n# Lasted 3.5 minutes\n{HEADER}\tunit\n60\t30\tsz\tn/a\n",
    ],
    ids=range(5),
)
def test_the_unit_may_be_in_a_remark_or_a_column(saved, content):
    assert read_labels(saved(content)).seizures == (Annotation(60, 30),)


@pytest.mark.parametrize("remark", ["onset in minutes, duration in seconds", "All given as minutes"])
def test_a_remark_that_leaves_the_unit_in_doubt_is_refused(saved, remark):
    with pytest.raises(IctalogError, match="both headings"):
        read_labels(saved(f"# {remark}\n{HEADER}\n1\t30\tsz\n"))


def test_a_corpus_refuses_a_seizure_after_its_recordings_end(saved, tmp_path):
    Recording.from_array(brainlike(1, 1280), ["C3"], 128).save(tmp_path / "a.edf")
    labels = saved(f"{HEADER}\n9\t30\tsz\n", "a.tsv")
    assert "beyond the recording's end" in read_labels(labels, 10).notes[0]
    saved(f"{HEADER}\n9000\t500\tsz\n", "a.tsv")
    with pytest.raises(IctalogError, match=r"line 2.*after the recording's end"):
        read_corpus(tmp_path)
