"""Puts a personal model where the monitor finds it, and takes it back."""

import os
import shutil
from pathlib import Path

from ictalog.detection import false_alarm_memory
from ictalog.detection.model import PERSONAL_GRAPH, SeizureModel, load_model
from ictalog.diary.folder import PERSONAL_MODEL
from ictalog.errors import IctalogError
from ictalog.inference.folder import write_folder
from ictalog.language import phrase
from ictalog.wording import DISCLAIMER
from ictalog_training.personal.clips import TITLES, counted
from ictalog_training.personal.personalising import Tuning

_LIMIT = "It was tuned to one wearer on few clips, so its accuracy is known only roughly. Use it for nobody else."


def _folders(data_dir: Path) -> tuple[Path, Path]:
    return data_dir / PERSONAL_MODEL, data_dir / f"{PERSONAL_MODEL}.previous"


def installed(data_dir: Path) -> SeizureModel | None:
    try:
        return load_model(_folders(data_dir)[0])
    except IctalogError:
        return None


def install(tuning: Tuning, data_dir: Path) -> Path:
    """The folder holds the general graphs too, so an upgrade of ictalog leaves it as it was checked."""
    current, previous = _folders(data_dir)
    new = current.with_suffix(".new")
    base = tuning.model.folder
    manifest = {key: value for key, value in base.manifest.items() if key != "sha256"} | {
        "name": "personal",
        "summary": f"the model '{base.name}', tuned to this wearer",
        "limits": [_LIMIT, *base.manifest.get("limits", ())],
    }
    graphs = {name: (base.path / name).read_bytes() for name in base.manifest["sha256"]}
    if tuning.classifier:
        graphs[PERSONAL_GRAPH] = tuning.classifier
    shutil.rmtree(new, ignore_errors=True)
    new.mkdir(mode=0o700)
    if tuning.model.memory:
        manifest[false_alarm_memory.KEY], packed = tuning.model.memory.packed()
        (new / false_alarm_memory.FILE).write_bytes(packed)
    write_folder(new, manifest, graphs, _card(tuning))
    for file in new.iterdir():
        file.chmod(0o600)
        with file.open("rb") as written:
            os.fsync(written.fileno())
    shutil.rmtree(previous, ignore_errors=True)
    if current.exists():
        current.rename(previous)
    return new.rename(current)


def _card(tuning: Tuning) -> str:
    table = ["| Left out of tuning | Clips | Alarms before | Alarms after |", "|---|---|---|---|"]
    table += [
        f"| {TITLES[kind]} | {clips} | {before} | {after} |" for kind, clips, before, after in counted(tuning.unseen)
    ]
    about = f"The model '{tuning.model.name}', tuned to one wearer. {_LIMIT}"
    return "\n\n".join(["# personal", about, "\n".join(table), DISCLAIMER]) + "\n"


def undo(data_dir: Path) -> bool:
    """Go back one step. True if an earlier personal model is now in use, and False if the general one is."""
    current, previous = _folders(data_dir)
    if not current.exists():
        raise IctalogError(phrase("There is no personal model, so there is nothing to undo."))
    shutil.rmtree(current)
    if previous.exists():
        previous.rename(current)
    return current.exists()
