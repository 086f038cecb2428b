"""Fills the templates. Every value is escaped, so a note stays text."""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING

from ictalog.durations import in_short
from ictalog.errors import IctalogError
from ictalog.language import ENGLISH, LANGUAGES, Phrase, direction, jinja_functions, translate
from ictalog.plots.axes import minutes_seconds
from ictalog.plots.svg import Svg
from ictalog.wording import DISCLAIMER

if TYPE_CHECKING:
    import jinja2


def _in_language(language: str, value: object) -> object:
    if isinstance(value, Svg):
        return value.markup(language)
    return translate(value, language) if isinstance(value, Phrase) else value


def _english(text: Phrase) -> str:
    """As plain text, which is not translated."""
    return "".join(text)


def _css_text(text: str) -> str:
    return "".join(f"\\{ord(letter):06x} " if letter in "\"'&<>\\" or letter < " " else letter for letter in text)


def _version() -> str:
    try:
        return version("ictalog")
    except PackageNotFoundError:
        return ""


@cache
def _environment(language: str) -> "jinja2.Environment":
    import jinja2  # Most nights the monitor makes no report.

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ictalog.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=partial(_in_language, language),
    )
    environment.filters |= {"duration": in_short, "clock": minutes_seconds, "css_text": _css_text}
    environment.filters["english"] = _english
    environment.globals |= {"disclaimer": DISCLAIMER, "version": _version()}
    environment.globals |= {"language": language, "direction": direction(language), **jinja_functions(language)}
    return environment


def render(template: str, language: str = ENGLISH, **values: object) -> Iterator[str]:
    """The page in pieces, so that a long one is never whole in memory. Phrases and figures are translated."""
    return _environment(language if language in LANGUAGES else ENGLISH).get_template(template).generate(values)


def save(pieces: Iterable[str], path: Path) -> None:
    """Write a report for its owner only. A failure leaves any earlier file as it was."""
    try:
        if path.exists() and not path.is_file():
            with path.open("w", encoding="utf-8", errors="replace") as device:
                device.writelines(pieces)
            return
        with NamedTemporaryFile("w", encoding="utf-8", errors="replace", dir=path.parent, delete=False) as file:
            draft = Path(file.name)
            try:
                file.writelines(pieces)
                file.close()
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise IctalogError(f"{path} cannot be written: {error.strerror}. Choose another --out.") from error
