import json

import numpy as np

from ictalog.recordings.szcore import Annotation, read_labels, write_seizures
from ictalog.simulation import background, recording_with_seizure
from support.cli import refusal, run, run_json
from support.eeg import CYTON, write_edf


def seizure_file(path):
    return write_edf(path, recording_with_seizure(CYTON, 200, 80, onset_s=30, seizure_s=25), CYTON, 200)


def test_out_writes_the_events_as_szcore(tmp_path):
    (found,) = run_json("detect", seizure_file(tmp_path / "night_eeg.edf"), "--out", tmp_path / "out")
    (row,) = read_labels(tmp_path / "out" / "night_events.tsv").seizures
    assert (row.onset_s, row.duration_s) == (found["events"][0]["onset_s"], found["events"][0]["duration_s"])


def test_a_file_that_is_not_eeg_gets_one_message(tmp_path):
    (tmp_path / "letter.edf").write_text("Dear doctor,\n" * 100)
    assert "letter.edf" in refusal("detect", tmp_path / "letter.edf")


def test_a_bad_file_does_not_stop_the_rest(tmp_path):
    done = run("detect", "--json", tmp_path / "absent.edf", seizure_file(tmp_path / "good.edf"))
    assert done.returncode == 1
    assert len(json.loads(done.stdout)["events"]) == 1


def test_many_files_share_the_cores_and_keep_their_order(tmp_path):
    long = write_edf(tmp_path / "long.edf", np.tile(background(CYTON, 2000, 10), 30), CYTON, 2000)
    files = [long, seizure_file(tmp_path / "short.edf"), tmp_path / "absent.edf", long]
    done = run("detect", "--json", *files)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [result["file"] for result in results] == [str(file) for file in files if file.exists()]
    assert results[1] == run_json("detect", files[1])[0]
    assert (done.returncode, done.stderr.count("Error:")) == (1, 1)


def test_namesakes_keep_their_folders(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
    run_json("detect", *(seizure_file(tmp_path / name / "night.edf") for name in "ab"), "--out", tmp_path / "out")
    assert [len(read_labels(tmp_path / "out" / name / "night.tsv").seizures) for name in "ab"] == [1, 1]


def test_a_persons_labels_are_not_written_over(tmp_path):
    file = seizure_file(tmp_path / "night.edf")
    for _ in range(2):
        run_json("detect", file, "--out", tmp_path)
    write_seizures(tmp_path / "night.tsv", [Annotation(1, 2)], 80, None)
    assert "written over" in refusal("detect", file, "--out", tmp_path)
    assert read_labels(tmp_path / "night.tsv").seizures[0].onset_s == 1
