"""Hands a clinic or research file to its library, and turns whatever goes wrong into a clear message."""

import io
import logging
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from ictalog.errors import IctalogError, missing_extra
from ictalog.recordings.contents import Contents
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.research.signatures import XDF, Format

_LIBRARIES = ("mne", "pyxdf")


def open_research(path: Path, format: Format, given: Sequence[str] | None, given_hz: float | None) -> Contents:
    try:
        if format is XDF:
            from ictalog.recordings.research.xdf import open_xdf as open_file
        else:
            from ictalog.recordings.research.mne_adapter import open_raw as open_file
    except ImportError:
        raise UnreadableError(f"is in the {format.name} format. {missing_extra('formats', 'Reading it')}") from None
    try:
        with _quiet():
            return open_file(path, format, given, given_hz)
    except (UnreadableError, IctalogError):
        raise
    except Exception as error:  # The libraries' parsers raise whatever a damaged file happens to cause.
        raise UnreadableError(_why_not_read(path, format, error)) from error


@contextmanager
def _quiet() -> Iterator[None]:
    """The libraries would print to standard output, and their tracebacks to standard error."""
    loggers = [logging.getLogger(name) for name in (*_LIBRARIES, "pyxdf.pyxdf")]
    were_disabled = [logger.disabled for logger in loggers]
    try:
        for logger in loggers:
            logger.disabled = True
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            yield
    finally:
        for logger, was_disabled in zip(loggers, were_disabled, strict=True):
            logger.disabled = was_disabled


def _why_not_read(path: Path, format: Format, error: Exception) -> str:
    cause = " ".join(str(error).split())[:200] or type(error).__name__
    if isinstance(error, MemoryError):
        return f"is in the {format.name} format, and too large for this computer's memory. Export it as EDF."
    if isinstance(error, FileNotFoundError):
        remedy = "Keep all of the recording's files in one folder, under their own names."
    elif not path.name.lower().removesuffix(".gz").endswith(format.suffixes):
        remedy = f"Give the recording's {format.suffixes[0]} file, or export it as EDF."
    else:
        remedy = "Copy all of the recording's files again, or export it as EDF."
    return f"is in the {format.name} format, but cannot be read ({cause}). {remedy}"
