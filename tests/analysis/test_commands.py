import json
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner

from ictalog import simulation
from ictalog.analysis.spikes.templates import triphasic
from ictalog.cli.main import main
from support.cli import run_json
from support.eeg import CYTON, write_edf

COMMANDS = ("spikes", "peculiarity", "rhythm", "histogram")
LABELS = [f"EEG {name}-REF" for name in CYTON]


def invoke(*args):
    return CliRunner().invoke(main, [*map(str, args)], catch_exceptions=False)


@pytest.fixture(scope="module")
def edf(tmp_path_factory):
    uv = simulation.background(CYTON, 250, 40)
    uv[2] += 200 * triphasic(np.arange(uv.shape[1]) / 250 - 20, 0.05)
    return write_edf(tmp_path_factory.mktemp("eeg") / "rest.edf", uv, LABELS, 250)


def test_the_json_has_the_public_keys_and_the_files_own_labels(edf):
    (spike,) = json.loads(invoke("spikes", edf, "--json").stdout)["spikes"]
    assert spike.keys() >= {"time_s", "channel", "gamma", "shape"}
    moment = json.loads(invoke("peculiarity", edf, "--json", "--exponent", 1, "--window", 8).stdout)["intervals"][0]
    assert moment.keys() >= {"onset_s", "duration_s", "channel", "view", "score"}
    assert spike["channel"] == moment["channel"] == "EEG C3-REF"
    rhythm = json.loads(invoke("rhythm", edf, "--json", "--age", 30).stdout)
    assert rhythm["channels"]["EEG O1-REF"].keys() >= {"alpha_hz", "alpha_uv", "gamma", "organisation"}
    assert [item.keys() for item in rhythm["items"].values()] == [{"value", "grade", "limits"}] * 7
    plain = json.loads(invoke("histogram", edf, "--json", "--bins", 5).stdout)
    assert ([len(plain[key]) for key in ("within", "between", "combined")], "label" in plain) == ([5, 5, 10], False)
    (classified,) = run_json("histogram", edf, "--model", "histogram-svm")
    assert (classified["label"], classified["score"]) == (None, None)
    assert "trained on other equipment" in classified["notes"][-1]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_prints_for_a_person_and_plots(name, edf, tmp_path):
    done = invoke(name, edf, "--plot", tmp_path / "plot.svg")
    assert done.exit_code == 0
    assert "could not tell" not in done.stdout
    assert "not a medical device" in done.stderr
    assert len(list(ElementTree.parse(tmp_path / "plot.svg").iter())) > 30


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.parametrize("uv", [np.zeros((8, 7500)), simulation.background(CYTON, 250, 1)], ids=["flat", "short"])
def test_each_says_that_it_could_not_tell(name, uv, tmp_path):
    path = write_edf(tmp_path / "bad.edf", uv, CYTON, 250)
    assert "could not tell" in invoke(name, path, "--plot", tmp_path / "plot.svg").stdout
    assert "could not tell" in (tmp_path / "plot.svg").read_text().lower()
    assert any("Could not tell" in note for note in json.loads(invoke(name, path, "--json").stdout)["notes"])


@pytest.mark.parametrize("name", COMMANDS)
def test_each_carries_on_past_a_bad_file(name, edf):
    done = invoke(name, "lost.edf", edf, "--json")
    assert (done.exit_code, json.loads(done.stdout)["file"]) == (1, str(edf))
    assert "lost.edf" in done.stderr


def test_a_template_is_cut_saved_and_reused(edf, tmp_path):
    cut = invoke("spikes", edf, "--cut", "C3", 20, "--save-template", tmp_path / "own.json", "--json").stdout
    assert [spike["gamma"] for spike in json.loads(cut)["spikes"]] == [1]
    assert invoke("spikes", edf, "--template", tmp_path / "own.json", "--json").stdout == cut


@pytest.mark.parametrize("flags", [["--plot"], ["--cut", "C3", 20, "--save-template"]])
def test_the_recording_is_never_written_over(edf, flags):
    before = edf.read_bytes()
    assert invoke("spikes", edf, *flags, edf).exit_code in (1, 2)
    assert edf.read_bytes() == before
