"""`make manual`: writes the page that lists every command and flag, from the commands themselves."""

import click

from ictalog.cli.main import main as ictalog
from ictalog_training.cli import main as ictalog_train
from support.shared import ROOT

PAGE = ROOT / "docs/reference/flags.md"
_TOP = """# Every command and flag

`make manual` writes this page from the code. [Commands](commands.md) says what they share.
"""


def _cell(text):
    return text.replace("|", "\\|")


def _sections(name, command):
    context = click.Context(command, info_name=name)
    usage = " ".join([name, *(piece for piece in command.collect_usage_pieces(context) if piece != "[OPTIONS]")])
    flags = [record for flag in command.params if (record := flag.get_help_record(context))]
    for argument in command.params:
        if isinstance(argument, click.Argument) and isinstance(argument.type, click.Choice):
            choices = ", ".join(f"`{choice}`" for choice in argument.type.choices)
            flags = [(flag, about or f"One of {choices}") for flag, about in flags]
    rows = [f"| `{_cell(flag)}` | {_cell(about)} |" for flag, about in flags]
    table = "\n".join(["", "| Flag | Meaning |", "|---|---|", *rows, ""]) if rows else ""
    yield f"## `{usage}`\n\n{command.get_short_help_str(300)}\n{table}"
    for child in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _sections(f"{name} {child}", command.get_command(context, child))


def text():
    return "\n".join([_TOP, *_sections("ictalog", ictalog), *_sections("ictalog-train", ictalog_train)])


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
