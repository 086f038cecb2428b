"""Every `ictalog` command in the manual must parse. Those that need no hardware, root or corpus are also run."""

import re
import shutil
from datetime import UTC, datetime
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from ictalog.cli.main import main as ictalog
from ictalog.diary import Diary
from ictalog.folders import default_data_dir
from ictalog.settings.reading import parse_settings
from ictalog.simulation import recording_with_seizure
from ictalog_training.cli import main as ictalog_train
from manual import command_reference
from manual.pages import PAGES, examples, name_of, shell_commands
from support.diaries import fill
from support.eeg import write_edf

PROGRAMS = {"ictalog": ictalog, "ictalog-train": ictalog_train}
RUNNABLE = {
    *("info", "detect", "models", "spikes", "peculiarity", "rhythm", "histogram", "report"),
    *("log", "mark", "medicines", "backup", "restore", "pair"),
}
TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
# Words that stand for something of the reader's own: a place on their computer, a model that they trained, a name.
_READERS_OWN = re.compile(r"^/|\$|^my-|^[A-Z_]{2,}$|\.(csv|txt|vhdr)$")


def commands_of(page):
    return [words for words in shell_commands(page) if words[0] in PROGRAMS]


def parse(command, words):
    """Raises click.UsageError for a command or flag that does not exist. Values are not looked at."""
    context = click.Context(command, allow_interspersed_args=not isinstance(command, click.Group))
    _, rest, _ = command.make_parser(context).parse_args(list(words))
    if isinstance(command, click.Group) and rest:
        _, child, rest = command.resolve_command(context, rest)
        parse(child, rest)
    elif rest:
        raise click.UsageError(f"too many words: {rest}")


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    uv = recording_with_seizure(TEN_TWENTY, 128, 130, 90, 25)
    return write_edf(tmp_path_factory.mktemp("manual") / "simulated.edf", uv, TEN_TWENTY, 128)


@pytest.fixture
def readers_folder(page, recording, tmp_path, monkeypatch):
    """It holds a recording under each name that the page uses, and the diary has some entries."""
    monkeypatch.chdir(tmp_path)
    for name in set(re.findall(r"(?<![\w/*-])\w[\w/*-]*\.edf", page.read_text(encoding="utf-8"))):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(recording, name)
    with Diary(default_data_dir()) as diary:
        fill(diary, datetime.now(UTC), days=20, entries=15)


def test_a_wrong_flag_or_command_would_be_noticed():
    for words in (["detect", "night.edf", "--sensitivty", "high"], ["log", "amend"], ["doctor", "now"]):
        with pytest.raises(click.UsageError):
            parse(ictalog, words)


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)], ids=name_of)
def test_commands(page, readers_folder):
    for program, *words in commands_of(page):
        parse(PROGRAMS[program], words)
        if program != "ictalog" or any(_READERS_OWN.search(word) for word in words):
            continue
        if words[0] == "restore":
            words += ["--data", "new-diary"]
        elif words[-1].startswith("replay:"):
            words += ["--speed", "0", "--listen", "off"]
        elif words[0] not in RUNNABLE:
            continue
        done = CliRunner().invoke(ictalog, words, input="y\n", catch_exceptions=False)
        assert done.exit_code == 0, (words, done.output)


# The example of a new headset is run against an emulator, with the other tests of headsets.
_WITH_PYTHON = [page for page in PAGES if examples(page, "python") and page.name != "adding-a-headset.md"]


@pytest.mark.parametrize("page", _WITH_PYTHON, ids=name_of)
def test_python_examples(page, readers_folder, capsys):
    exec("\n".join(examples(page, "python")), {})
    assert capsys.readouterr().out


def test_settings_examples():
    texts = [text for page in PAGES for text in examples(page, "toml")]
    assert texts
    for text in texts:
        parse_settings(text if text.startswith("version") else f"version = 1\n{text}")


def test_the_page_of_flags_is_up_to_date():
    assert command_reference.PAGE.read_text(encoding="utf-8") == command_reference.text(), "run `make manual`"
