"""ictalog alarm"""

from pathlib import Path

import click

from ictalog.cli.options import FiniteRange, data_option, json_option

_ACTIONS = {
    "status": "status",
    "acknowledge": "acknowledge",
    "false": "false_alarm",
    "over": "over",
    "pause": "pause",
    "standby": "standby",
    "resume": "resume",
    "test": "test_alarm",
}
_KEYS = ("state", "reason", "sound", "unanswered", "is_test", "entry_id", "escalation", "instructions", "fault")
# A monitor that has not been restarted since an upgrade does not give these.
_LATER_KEYS = ("timer_s", "cannot_ring", "electrodes_off")


@click.command("alarm")
@click.argument("action", type=click.Choice(list(_ACTIONS)), default="status", metavar="[ACTION]")
@data_option
@click.option(
    "--minutes", type=FiniteRange(0, 120, min_open=True), metavar="N", help="A pause's length; 15 if not given."
)
@click.option("--only-faults", is_flag=True, help="Let seizure alarms sound during the pause.")
@json_option
def command(action: str, data_dir: Path | None, minutes: float | None, only_faults: bool, as_json: bool) -> None:
    """Ask or answer the running monitor.

    \b
    status       what it is doing
    acknowledge  someone is there: stop the sound
    false        it was a false alarm: stop it, and say so in the diary
    over         the seizure has stopped: end its timer
    pause        no sound for some minutes; the diary is still kept
    standby      finished for today, until the headset is back on
    resume       end a pause or a standby
    test         sound a test alarm, until it is acknowledged
    """
    from ictalog.cli.output import print_json, printable
    from ictalog.durations import in_short
    from ictalog.monitor.remote import ask
    from ictalog.settings import load_for_watching

    if action != "pause" and (minutes or only_faults):
        raise click.UsageError("--minutes and --only-faults go with 'pause'.")
    pause = {"duration_s": 60 * (minutes or 15), "silenced": "faults" if only_faults else "all"}
    # Answering an alarm never depends on the settings being right.
    data_dir = data_dir or load_for_watching(remember=False)[0].data_dir
    status = ask(data_dir, _ACTIONS[action], **(pause if action == "pause" else {}))
    paused = status["pause"] and status["pause"]["text"]
    notices = [notice["text"] for notice in status["notices"]]
    if as_json:
        print_json({key: status.get(key) for key in _KEYS + _LATER_KEYS} | {"pause": paused, "notices": notices})
        return
    beneath = status["fault"] if status["fault"] != status["reason"] else None
    heading = f"{status['state'].upper()}: {status['reason']}"
    timer = None if status.get("timer_s") is None else f"The seizure began {in_short(status['timer_s'])} ago."
    lines = heading, timer, status["escalation"], status["instructions"], beneath, paused, *notices
    for line in filter(None, lines):
        click.echo(printable(line))
