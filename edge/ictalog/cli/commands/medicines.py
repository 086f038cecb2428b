"""ictalog medicines, and its subcommands."""

from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.diary.options import open_diary, read_diary, when
from ictalog.cli.options import data_option, json_option
from ictalog.cli.output import print_json

if TYPE_CHECKING:
    from ictalog.diary import Medicine


def _day(ctx: click.Context, param: click.Parameter, text: str | None) -> date | None:
    try:
        return date.fromisoformat(text.strip()) if text is not None else None
    except ValueError:
        raise click.BadParameter(f"'{text}' is not a date. Write it as 2027-03-31.") from None


def _today() -> date:
    return datetime.now(UTC).astimezone().date()


_medicine_argument = click.argument("medicine_id", metavar="ID", type=int)
_day_option = click.option("--on", "day", callback=_day, metavar="DATE", help="From which day; today unless given.")
_note_option = click.option("--note", metavar="TEXT", help="Anything else.")


def _print(medicine: "Medicine", as_json: bool) -> None:
    from ictalog.cli.diary.lines import describe_medicine
    from ictalog.diary.export import medicine_as_json

    if as_json:
        print_json(medicine_as_json(medicine))
    else:
        click.echo(describe_medicine(medicine))


@click.group("medicines", invoke_without_command=True)
@data_option
@json_option
def command(data_dir: Path | None, as_json: bool) -> None:
    """List and record medicines, and missed or rescue doses."""
    if click.get_current_context().invoked_subcommand:
        return
    from ictalog.cli.diary.lines import describe_dose
    from ictalog.diary.export import dose_as_json, medicine_as_json

    diary = read_diary(data_dir)
    medicines = diary.medicines.all()
    doses = diary.medicines.doses()
    if as_json:
        print_json({"medicines": list(map(medicine_as_json, medicines)), "doses": list(map(dose_as_json, doses))})
        return
    for medicine in medicines:
        _print(medicine, as_json=False)
    if not medicines:
        click.echo("No medicine is recorded. Add one with: ictalog medicines add NAME DOSE --start DATE")
    if doses:
        click.echo("\n".join(["Missed and rescue doses:", *map(describe_dose, doses)]))


@command.command("add")
@click.argument("name")
@click.argument("dose")
@click.option("--start", callback=_day, metavar="DATE", help="Its first day; today unless given.")
@click.option("--stop", callback=_day, metavar="DATE", help="The first day without it, if it is no longer taken.")
@_note_option
@data_option
@json_option
def add(
    name: str, dose: str, start: date | None, stop: date | None, note: str | None, data_dir: Path | None, as_json: bool
) -> None:
    """Record a medicine. Write DOSE as the doctor did."""
    medicines = open_diary(data_dir, create=True).medicines
    _print(medicines.add(name, dose, start or _today(), stop=stop, note=note or ""), as_json)


@command.command("change")
@_medicine_argument
@click.argument("dose", required=False)
@_day_option
@click.option("--undo", is_flag=True, help="Remove that day's change.")
@data_option
@json_option
def change(
    medicine_id: int, dose: str | None, day: date | None, undo: bool, data_dir: Path | None, as_json: bool
) -> None:
    """Record a new dose."""
    if undo == (dose is not None):
        raise click.UsageError("Give either the new DOSE or --undo.")
    medicines = open_diary(data_dir).medicines
    day = day or _today()
    if dose is None:
        _print(medicines.remove_change(medicine_id, day), as_json)
    else:
        _print(medicines.change_dose(medicine_id, dose, day), as_json)


@command.command("stop")
@_medicine_argument
@_day_option
@click.option("--undo", is_flag=True, help="It is still taken.")
@data_option
@json_option
def stop(medicine_id: int, day: date | None, undo: bool, data_dir: Path | None, as_json: bool) -> None:
    """Record that a medicine is no longer taken."""
    _print(open_diary(data_dir).medicines.stop(medicine_id, None if undo else day or _today()), as_json)


@command.command("edit")
@_medicine_argument
@click.option("--name", metavar="TEXT", help="Its name.")
@click.option("--dose", metavar="TEXT", help="The dose at which it was started.")
@click.option("--start", callback=_day, metavar="DATE", help="Its first day.")
@_note_option
@data_option
@json_option
def edit(medicine_id: int, data_dir: Path | None, as_json: bool, **details: Any) -> None:
    """Correct what was written at first."""
    _print(open_diary(data_dir).medicines.edit(medicine_id, **details), as_json)


def _add_dose_command(kind: str, summary: str) -> None:
    @command.command(kind, help=summary)
    @click.argument("name")
    @click.option("--at", callback=when, metavar="WHEN", help="Such as '2027-03-31 21:45'; now unless given.")
    @click.option("--dose", default="", metavar="TEXT", help="How much.")
    @_note_option
    @data_option
    @json_option
    def note_dose(
        name: str, at: datetime | None, dose: str, note: str | None, data_dir: Path | None, as_json: bool
    ) -> None:
        from ictalog.cli.diary.lines import describe_dose
        from ictalog.diary.export import dose_as_json

        medicines = open_diary(data_dir, create=True).medicines
        noted = medicines.note_dose(kind, name, at or datetime.now(UTC), dose=dose, note=note or "")
        if as_json:
            print_json(dose_as_json(noted))
        else:
            click.echo(describe_dose(noted))


_add_dose_command("missed", "Record a dose that was not taken.")
_add_dose_command("rescue", "Record a dose of rescue medicine.")


@command.command("delete")
@click.argument("number", metavar="ID", type=int)
@click.option("--dose", "is_dose", is_flag=True, help="ID is that of a missed or rescue dose.")
@data_option
@click.confirmation_option(prompt="Delete it for good?")
def delete(number: int, is_dose: bool, data_dir: Path | None) -> None:
    """Delete what was recorded by mistake."""
    medicines = open_diary(data_dir).medicines
    if is_dose:
        medicines.delete_dose(number)
    else:
        medicines.delete(number)
    click.echo(f"{'Dose' if is_dose else 'Medicine'} {number} is deleted.")
