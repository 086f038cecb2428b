"""Which model a monitor uses."""

from pathlib import Path

from ictalog.detection.model import SeizureModel, load_model
from ictalog.diary.folder import PERSONAL_MODEL
from ictalog.language import phrase, sentences
from ictalog.monitor.status import Notice
from ictalog.settings import DetectionSettings

_DEFAULT = DetectionSettings().model
_PERSONAL = Notice("model", phrase("The wearer's personal model is in use."))


def model_for_visitors(wearers: SeizureModel, data_dir: Path) -> SeizureModel | None:
    """The default, if `wearers` is tuned to one person and so could miss another's seizure."""
    is_personal = wearers.folder.path.resolve() == (data_dir / PERSONAL_MODEL).resolve()
    return load_model(_DEFAULT) if is_personal else None


def choose_model(flag: str | None, settings: DetectionSettings, data_dir: Path) -> tuple[SeizureModel, list[Notice]]:
    """--model, else a model named in the settings, else the wearer's personal model, else the default.

    Only --model is refused when damaged. Nobody is there to read a refusal when the service starts at boot.
    """
    if flag:
        return load_model(flag), []
    personal = data_dir / PERSONAL_MODEL
    try:
        if settings.model != _DEFAULT:
            return load_model(settings.model), []
        if personal.exists() or personal.is_symlink():
            return load_model(personal), [_PERSONAL]
    except OSError:
        pass  # A data folder that cannot be read is reported with the diary.
    except Exception as error:  # Nothing on disk may prevent watching.
        text = sentences(phrase("The default model is in use instead."), str(error))
        return load_model(_DEFAULT), [Notice("model", text, urgent=True)]
    return load_model(_DEFAULT), []
