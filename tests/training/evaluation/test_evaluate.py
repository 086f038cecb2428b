from pathlib import Path

import pytest

from ictalog import Event
from ictalog.recordings.szcore import Annotation
from ictalog.simulation import background, recording_with_seizure
from ictalog_training.corpus.labelled import Labelled
from ictalog_training.evaluation.event_scores import Tally, summarise, tally_events
from support.cli import TRAIN, refusal, run_json
from support.corpora import write_bids, write_labelled
from support.eeg import CYTON


@pytest.mark.parametrize(
    ("seizures", "found", "caught", "false_alarms"),
    [
        ([(100, 40)], [(75, 5)], 1, 0),
        ([(100, 40)], [(200, 10)], 0, 1),
        ([], [(1000, 10), (1099, 11)], 0, 1),
        ([], [(1000, 700)], 0, 3),
    ],
)
def test_events_are_counted_by_szcores_rules(seizures, found, caught, false_alarms):
    item = Labelled(Path(), "p", 0, "s", 3600, tuple(Annotation(*span) for span in seizures))
    events = [Event(onset_s=at_s, duration_s=for_s, alarm_s=at_s, confidence=1, channels=()) for at_s, for_s in found]
    assert tally_events(item, events) == Tally(len(seizures), caught, false_alarms, 3600)


def test_each_person_has_one_say():
    summary = summarise({"many": Tally(40, 40, 0, 3600), "few": Tally(1, 0, 1, 3600), "none": Tally(0, 0, 0, 3600)})
    assert (summary["sensitivity"].mean, summary["sensitivity"].low, summary["sensitivity"].high) == (0.5, 0, 1)
    assert summary["false_alarms_a_day"].mean == 8


def test_a_bids_folder_is_scored_by_person(tmp_path):
    corpus = write_bids(tmp_path / "bids", [1, 2])
    write_labelled(corpus / "sub-03/sub-03_run-00_eeg.edf", background(CYTON, 128, 90), CYTON, [(40, 20)])
    write_labelled(corpus / "sub-03/sub-03_run-01_eeg.edf", recording_with_seizure(CYTON, 128, 90, 50, 30), CYTON, [])
    *people, everyone = run_json("evaluate", corpus, "--plot", tmp_path / "trade.svg", program=TRAIN)
    counts = [(row["person"], row["caught"], row["false_alarms"]) for row in people]
    assert counts == [("sub-01", 1, 0), ("sub-02", 1, 0), ("sub-03", 0, 1)]
    low, high = everyone["intervals"]["sensitivity"]
    assert low < everyone["sensitivity"] == pytest.approx(2 / 3)
    assert high == 1
    assert "False alarms a day" in (tmp_path / "trade.svg").read_text()


def test_nobody_is_scored_by_a_model_that_has_seen_them(tmp_path):
    corpus = write_bids(tmp_path / "bids", [1])
    (corpus / "dataset_description.json").write_text('{"Name": "CHB-MIT Scalp EEG Database"}')
    assert "trained on everyone" in refusal("evaluate", corpus, "--model", "default", program=TRAIN)
    rows = run_json("evaluate", write_bids(corpus, [2]), program=TRAIN)
    assert [row["person"] for row in rows] == ["chb02", None]
