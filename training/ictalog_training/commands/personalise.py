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
    from ictalog_training.personal.tuning import Outcome

_RESTART = "Restart the monitor for this to take effect (for the service: sudo systemctl restart ictalog)."
_KINDS = {"seizure": "Confirmed seizures", "false_alarm": "False alarms", "ordinary": "Ordinary EEG"}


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
    """Tune the detector to the wearer, from the diary's reviewed events."""
    from ictalog.detection.model import load_model
    from ictalog.settings import chosen_data_dir, load_settings
    from ictalog_training.feedback import progress
    from ictalog_training.personal import installing

    data_dir = chosen_data_dir(data_dir)
    if undo:
        now = "the earlier personal model" if installing.undo(data_dir) else "the general model"
        click.echo(f"Went back to {now}. {_RESTART}", err=as_json)
        return
    from ictalog_training.personal.from_diary import diary_groups
    from ictalog_training.personal.tuning import Outcome, Tuner, alarm_delay_s

    saved = load_settings().detection
    base, sensitivity = load_model(model or saved.model), sensitivity or saved.sensitivity
    groups = diary_groups(data_dir)
    clip_count = sum(len(group.clips) for group in groups)
    tuner = Tuner(base, groups, seed)
    outcomes = list(progress(tuner.left_out(sensitivity), "Checking on clips left out", clip_count))
    check = _show(outcomes, as_json)
    onnx = tuner.fit()
    tuned, in_use = tuner.with_graph(onnx), installing.installed(data_dir)
    final = []
    for outcome in outcomes:
        if outcome.clip.kind == "seizure":
            after_s = alarm_delay_s(tuned, outcome.clip, sensitivity)
            final.append(Outcome(outcome.clip, outcome.before_s, after_s))
            if in_use:
                final.append(Outcome(outcome.clip, alarm_delay_s(in_use, outcome.clip, sensitivity), after_s))
    _refuse_if_worse(outcomes, final)
    if not dry_run:
        folder = installing.install(base, onnx, data_dir, check)
        click.echo(f"Installed. {_RESTART} --undo takes it back.", err=as_json)
        if saved.model != "default":
            print_note(f"The settings name the model '{saved.model}', which comes first. Set model to {folder}.")


def _show(outcomes: Sequence["Outcome"], as_json: bool) -> str:
    lines = ["| Left out of tuning | Clips | Alarms before | Alarms after |", "|---|---|---|---|"]
    for kind, title in _KINDS.items():
        own = [outcome for outcome in outcomes if outcome.clip.kind == kind]
        before, after = sum(o.before_s is not None for o in own), sum(o.after_s is not None for o in own)
        lines.append(f"| {title} | {len(own)} | {before} | {after} |")
        if as_json:
            print_json({"kind": kind, "clips": len(own), "alarms_before": before, "alarms_after": after})
        else:
            click.echo(f"{title}, {len(own)} clips left out in turn: {before} alarmed before tuning, {after} after")
    return "\n".join(lines)


def _refuse_if_worse(left_out: Sequence["Outcome"], final: Sequence["Outcome"]) -> None:
    remedy = "Nothing was installed. Check the verdicts and times in the diary, or try again when it holds more."
    if lost := sorted({outcome.clip.name for outcome in (*left_out, *final) if outcome.lost}):
        raise IctalogError(f"The tuned model misses the confirmed seizure of {' and of '.join(lost)}. {remedy}")
    change = [((o.after_s is not None) - (o.before_s is not None), o.clip.kind == "seizure") for o in left_out]
    if sum(step for step, seizure in change if not seizure) > sum(step for step, seizure in change if seizure):
        raise IctalogError(f"The tuned model adds more false alarms than it catches further seizures. {remedy}")
