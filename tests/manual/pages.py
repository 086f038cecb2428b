"""The manual's pages, and the examples in them."""

import re
import shlex

from support.shared import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("models/*/*/README.md")])
_FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)
_ENDS_A_COMMAND = {"&&", ">", "|", ";"}


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


def examples(page, language):
    return [code for kind, code in _FENCE.findall(page.read_text(encoding="utf-8")) if kind == language]


def shell_commands(page):
    """Each command of the page's shell examples as a list of words, without `sudo` or its program's folder."""
    for line in "\n".join(examples(page, "sh")).replace("\\\n", " ").splitlines():
        words = []
        # The line for Windows has a backslash that escapes nothing, and $(...) is one word.
        plain = re.sub(r"\$\(.*?\)", "$WORD", line).replace(":\\ ", ": ")
        for word in [*shlex.split(plain, comments=True), ";"]:
            if word in _ENDS_A_COMMAND:
                yield from [words] if words else []
                words = []
            elif words:
                words.append(word)
            elif word != "sudo" and "=" not in word:
                words.append(word.rpartition("/")[2])
