"""Finds the commands, shows their notes and progress, and names the extra that they need."""

import sys
from collections.abc import Iterable
from typing import Any

import click

from ictalog.cli.group import PackageGroup
from ictalog.cli.output import print_note
from ictalog.errors import missing_extra
from ictalog_training.feedback import Item, told_to

_EXTRA_PACKAGES = {
    "joblib",
    "matplotlib",
    "onnx",
    "scipy",
    "skl2onnx",
    "sklearn",
    "threadpoolctl",
    "timescoring",
}


class _Terminal:
    def note(self, text: str) -> None:
        print_note(text)

    def progress(self, items: Iterable[Item], description: str, total: int | None) -> Iterable[Item]:
        if not sys.stderr.isatty():
            return items
        from rich.console import Console
        from rich.progress import track

        return track(items, description, total=total, console=Console(stderr=True))


class TrainingGroup(PackageGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in super().list_commands(ctx) if not name.startswith("_")]

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with told_to(_Terminal()):
                return super().invoke(ctx)
        except ModuleNotFoundError as error:
            if (error.name or "").partition(".")[0] not in _EXTRA_PACKAGES:
                raise
            raise click.ClickException(str(missing_extra("train", "Training"))) from error
