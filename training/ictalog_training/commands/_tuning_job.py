"""Tuning for the page, in a process of its own: python -m ictalog_training.commands._tuning_job tune|undo DATA_DIR

It writes one pickled Phrase that says what happened. It exits with 0 if the model changed, and with 3 if not.
"""

import os
import pickle
import re
import sys
from contextlib import suppress
from pathlib import Path

from ictalog.cli.group import use_one_blas_thread
from ictalog.errors import IctalogError
from ictalog.language import phrase, sentences

_REFUSED = 3
# With a margin over the peaks that were measured.
_LEAST_FREE_MIB, _FREE_MIB_FOR_A_CLASSIFIER = 130, 450


def _give_way_to_the_monitor() -> None:
    use_one_blas_thread()
    os.nice(10)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")


def _free_mib() -> float:
    with suppress(OSError):
        if found := re.search(r"MemAvailable:\s*(\d+)", Path("/proc/meminfo").read_text()):
            return int(found[1]) / 1024
    return float("inf")


def _tune(data_dir: Path) -> str:
    if (free_mib := _free_mib()) < _LEAST_FREE_MIB:
        raise IctalogError(phrase("This computer has too little free memory to tune the detector."))
    from ictalog.detection.model import load_model
    from ictalog.settings import DetectionSettings, load_for_watching
    from ictalog_training.personal import installing
    from ictalog_training.personal.from_diary import diary_clips
    from ictalog_training.personal.personalising import tune

    settings, _ = load_for_watching(remember=False)
    if settings.detection.model != DetectionSettings().model:
        raise IctalogError(phrase("The settings name another model, so a tuned one would not be used."))
    tuning = tune(
        load_model(settings.detection.model),
        diary_clips(data_dir, settings.headset),
        installing.installed(data_dir),
        settings.detection.sensitivity,
        may_fit_classifier=free_mib >= _FREE_MIB_FOR_A_CLASSIFIER,
    )
    if tuning.refusal:
        raise IctalogError(tuning.refusal)
    installing.install(tuning, data_dir)
    return sentences(
        phrase("The detector is now tuned to the wearer."),
        phrase("It may miss a seizure that looks like a false alarm. If it does, undo the tuning."),
    )


def _undo(data_dir: Path) -> str:
    from ictalog_training.personal import installing

    if installing.undo(data_dir):
        return phrase("The earlier tuning is in use again.")
    return phrase("The general model is in use again.")


def main(action: str, data_dir: str) -> int:
    _give_way_to_the_monitor()
    try:
        said = {"tune": _tune, "undo": _undo}[action](Path(data_dir))
        status = 0
    except IctalogError as error:
        said = str(error)
        status = _REFUSED
    except OSError:
        said = phrase("The tuned model could not be saved. Check the free space.")
        status = _REFUSED
    sys.stdout.buffer.write(pickle.dumps(said))
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
