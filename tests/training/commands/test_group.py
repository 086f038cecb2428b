from support.cli import TRAIN, run
from support.corpora import write_bids


def test_only_commands_are_listed():
    listed = [line.split()[0] for line in run("--help", program=TRAIN).stdout.partition("Commands:\n")[2].splitlines()]
    assert "fit" in listed
    assert not [name for name in listed if name.startswith("_")]


def test_notes_reach_a_pipe_and_progress_bars_do_not(tmp_path):
    (tmp_path / "index.csv").write_text("file,person\nother.edf,Ann\n")
    done = run("evaluate", write_bids(tmp_path, [1]), program=TRAIN)
    assert done.returncode == 0, done.stderr
    assert "index.csv does not list" in done.stderr
    assert all(line.startswith("Note: ") for line in done.stderr.splitlines())
