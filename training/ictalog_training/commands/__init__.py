"""One thin module per command, named after it. Those that start with an underscore are shared by them.

Only this package prints. Heavy imports belong inside each command's function.
"""

import click

from ictalog_training.commands._group import TrainingGroup


@click.group("ictalog-train", cls=TrainingGroup, package=__name__)
@click.version_option(package_name="ictalog")
def main() -> None:
    """Train and score ictalog's models."""
