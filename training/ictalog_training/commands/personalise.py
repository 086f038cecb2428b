"""ictalog-train personalise"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ictalog.cli.options import data_option, json_option, model_option, sensitivity_option
from ictalog.cli.output import print_json, print_note
from ictalog.errors import IctalogError
from ictalog_training.commands._options import seed_option

if TYPE_CHECKING:
    from ictalog_training.personal.clips import Outcome

_RESTART = "Restart the monitor for this to take effect (for the service: sudo systemctl restart ictalog)."


@click.command("personalise")
@data_option
@model_option
@sensitivity_option
@click.option("--dry-run", is_flag=True, help="Show before and after, and install nothing.")
@click.option("--undo", is_flag=True, help="Go back to the model that was in use before.")
@seed_option
@json_option
def command(
    data_dir: Path | None,
    model: str | None,
    sensitivity: str | None,
    dry_run: bool,
    undo: bool,
    seed: int,
    as_json: bool,
) -> None:
    """Tune the detector to the wearer, from the diary's false alarms and confirmed seizures."""
    from ictalog.detection.model import load_model
    from ictalog.settings import chosen_data_dir, load_settings
    from ictalog_training.personal import installing
    from ictalog_training.personal.from_diary import diary_clips
    from ictalog_training.personal.personalising import tune

    data_dir = chosen_data_dir(data_dir)
    if undo:
        now = "the earlier personal model" if installing.undo(data_dir) else "the general model"
        click.echo(f"Went back to {now}. {_RESTART}", err=as_json)
        return
    settings = load_settings()
    saved = settings.detection
    clips = diary_clips(data_dir, settings.headset)
    base = load_model(model or saved.model)
    tuning = tune(base, clips, installing.installed(data_dir), sensitivity or saved.sensitivity, seed)
    _show(tuning.unseen, as_json)
    if tuning.refusal:
        raise IctalogError(tuning.refusal)
    if not dry_run:
        folder = installing.install(tuning, data_dir)
        click.echo(f"Installed. {_RESTART} --undo takes it back.", err=as_json)
        if saved.model != "default":
            print_note(f"The settings name the model '{saved.model}', which comes first. Set model to {folder}.")


def _show(outcomes: Sequence["Outcome"], as_json: bool) -> None:
    from ictalog_training.personal.clips import TITLES, counted

    for kind, clips, before, after in counted(outcomes):
        if as_json:
            print_json({"kind": kind, "clips": clips, "alarms_before": before, "alarms_after": after})
        else:
            click.echo(f"{TITLES[kind]}, {clips} clips left out of tuning: {before} alarmed before, {after} after")
