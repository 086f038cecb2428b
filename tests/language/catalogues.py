"""`make translations`: brings each catalogue up to date with the source, compiles it, and says what is left to do."""

import ast
import io
import json
import sys
from functools import cache
from gettext import c2py
from pathlib import Path
from string import Formatter

from babel import Locale
from babel.messages import mofile, pofile
from babel.messages.catalog import Catalog
from babel.messages.extract import extract

from ictalog.language.catalogue import DOMAIN, ENGLISH, LANGUAGES, LOCALES

SOURCE = LOCALES.parent
TRANSLATED = [code for code in LANGUAGES if code != ENGLISH]
_EXTRACTORS = {
    ".js": ("javascript", {"t": (1,), "tn": (1, 2)}, {"parse_template_string": True, "template_string": True}),
    ".html": ("jinja2.ext:babel_extract", {"_": (1,), "ngettext": (1, 2)}, {"silent": "false"}),
}
_HEADER = "# Model-made: no native speaker has checked it. docs/developers/languages.md says how to correct it."
# gettext numbers a language's plural forms, and a browser names them. These counts reach every form of each.
_COUNTS = [*range(200), 1_000_000]


@cache
def source_strings():
    """Each English string, or pair of singular and plural, with the files that use it."""
    found = {}
    for path in sorted(path for path in SOURCE.rglob("*") if path.suffix in (".py", *_EXTRACTORS)):
        for text in _python_strings(path) if path.suffix == ".py" else _page_strings(path):
            found.setdefault(text, set()).add(path.relative_to(SOURCE).as_posix())
    return found


def _page_strings(path):
    method, keywords, options = _EXTRACTORS[path.suffix]
    with path.open("rb") as file:
        return [text for _, text, _, _ in extract(method, file, keywords, options=options)]


def _python_strings(path):
    """Babel's own reader passes over text that is not a literal, which would then stay in English unnoticed."""
    if path.parent.name == "language":
        return
    calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        if count := {"phrase": 1, "plural": 2}.get(getattr(call.func, "id", None)):
            assert all(isinstance(text, ast.Constant) for text in call.args[:count]), f"{path}:{call.lineno}"
            texts = tuple(text.value for text in call.args[:count])
            yield texts if count > 1 else texts[0]


def po_path(language):
    return LOCALES / language / "LC_MESSAGES" / f"{DOMAIN}.po"


def read(language):
    if not po_path(language).exists():
        return Catalog(locale=language, project=DOMAIN, fuzzy=False)
    with po_path(language).open("rb") as file:
        return pofile.read_po(file, abort_invalid=True)


def forms(text):
    return list(text) if isinstance(text, tuple | list) else [text]


def placeholders(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


def faults(catalogue):
    """What is missing, stale or unusable, one line each."""
    messages = {message.id: message for message in catalogue if message.id}
    yield from (f"missing: {text}" for text in source_strings() if text not in messages)
    for text, message in messages.items():
        wanted = placeholders(forms(text)[-1])
        # A form for exactly one or two may say so in words.
        optional = {item for item in wanted if item[0] == "count" and message.pluralizable}
        if text not in source_strings():
            yield f"stale: {text}"
        elif message.fuzzy or not all(forms(message.string)):
            yield f"not translated: {text}"
        elif any(not wanted - optional <= placeholders(form) <= wanted for form in forms(message.string)):
            yield f"its {{names}} differ from the English: {text}"


def compiled(catalogue):
    """The files that the product reads, by their paths."""
    binary = io.BytesIO()
    mofile.write_mo(binary, catalogue)
    language = str(catalogue.locale)
    page = json.dumps(_for_browser(catalogue), ensure_ascii=False, indent=0, sort_keys=True) + "\n"
    return {po_path(language).with_suffix(".mo"): binary.getvalue(), LOCALES / language / "page.json": page.encode()}


def _for_browser(catalogue):
    form_number, category = c2py(catalogue.plural_expr), Locale.parse(catalogue.locale).plural_form
    numbers = {category(count): form_number(count) for count in _COUNTS}
    strings = {}
    for message in catalogue:
        in_page = any(Path(name).suffix == ".js" for name in source_strings().get(message.id, ()))
        if in_page and not message.fuzzy and all(forms(message.string)):
            plurals = message.pluralizable and {name: message.string[number] for name, number in numbers.items()}
            strings[forms(message.id)[0]] = plurals or message.string
    return strings


def updated(old):
    new = Catalog(locale=old.locale, project=DOMAIN, header_comment=_HEADER, fuzzy=False)
    # The old dates are kept, so that a run which changes no string changes no file.
    new.creation_date = new.revision_date = old.creation_date
    new.msgid_bugs_address, new.last_translator, new.language_team = "none", "model-made", "none"
    for text, files in source_strings().items():
        kept = old.get(forms(text)[0])
        is_same = kept is not None and kept.id == text
        blank = ("",) * new.num_plurals if isinstance(text, tuple) else ""
        flags = ["fuzzy"] if is_same and kept.fuzzy else []
        new.add(text, kept.string if is_same else blank, [(name, None) for name in sorted(files)], flags)
    return new


def write(catalogue):
    language = str(catalogue.locale)
    po_path(language).parent.mkdir(parents=True, exist_ok=True)
    with po_path(language).open("wb") as file:
        pofile.write_po(file, catalogue, width=120)
    for path, content in compiled(read(language)).items():
        path.write_bytes(content)


def main():
    left = []
    for language in TRANSLATED:
        write(updated(read(language)))
        left += [f"{language}: {fault}" for fault in faults(read(language))]
    print("\n".join(left) or "Every string is translated.")
    return bool(left)


if __name__ == "__main__":
    sys.exit(main())
