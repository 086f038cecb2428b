"""The diary, for a person at a terminal."""

from collections.abc import Sequence
from datetime import UTC, datetime

import click

from ictalog.cli.output import print_json, printable
from ictalog.diary import Diary, Dose, Entry, Kind, Medicine, Purpose, export
from ictalog.durations import in_words
from ictalog.wording import DISCLAIMER

_LOSSES_SHOWN = 3


def describe(diary: Diary, entry: Entry) -> str:
    length = f"{entry.duration_s:.0f}{'+' if entry.at_least else ''} s" if entry.duration_s else ""
    remarks = (
        diary.detector_saw(entry) if entry.kind == Kind.MARKED else "",
        "signal lost" if entry.signal_lost else "",
        "the clock may have been wrong" if entry.clock_doubtful else "",
        "from a replayed file" if entry.device == "replay" else "",
        *(entry.seizure_type, entry.triggers, entry.medicine, entry.note),
    )
    verdict = entry.verdict.replace("_", " ")
    line = f"{entry.id:4}  {entry.start.astimezone():%Y-%m-%d %H:%M:%S}  {entry.kind:8}  {length:>6}  {verdict:11}"
    return f"{line}  {printable('; '.join(filter(None, remarks)))}".rstrip()


def describe_medicine(medicine: Medicine) -> str:
    steps = [
        f"{medicine.first_dose} from {medicine.start}".strip(),
        *(f"{change.dose} from {change.day}" for change in medicine.changes),
        f"stopped on {medicine.stop}" if medicine.stop else "",
        medicine.note,
    ]
    return printable(f"{medicine.id:4}  {medicine.name}: {'; '.join(filter(None, steps))}")


def describe_dose(dose: Dose) -> str:
    texts = "; ".join(filter(None, (dose.name, dose.dose, dose.note)))
    return printable(f"{dose.id:4}  {dose.at.astimezone():%Y-%m-%d %H:%M}  {dose.kind}  {texts}")


def summarise(diary: Diary, entries: Sequence[Entry], since: datetime | None, before: datetime | None) -> list[str]:
    """A list of entries says nothing without the time for which nobody was watching."""
    lines = [] if entries else [f"The diary in {diary.data_dir} has no entries{' then' if since or before else ''}."]
    if extent := diary.extent(datetime.now(UTC)):
        start = since or extent[0]
        end = min(filter(None, (before, max(datetime.now(UTC), extent[1]))))
        coverage = diary.coverage(start, end)
        lines.append(
            f"From {start.astimezone():%Y-%m-%d %H:%M}: watched for {in_words(coverage.watched_s)}, "
            f"not watched for {in_words(coverage.unwatched_s)}."
        )
        if bursts := sum(hour.count for hour in diary.burst_hours(start, end)):
            lines.append(f"Spike-wave bursts, which are counted and not listed: {bursts}.")
        if losses := diary.kept(Purpose.SIGNAL_LOST, since, before):
            lines.append(f"Sudden losses of signal whose EEG is kept: {len(losses)}. The latest:")
            lines += [
                f"      {clip.start.astimezone():%Y-%m-%d %H:%M}  {clip.path}" for clip in losses[-_LOSSES_SHOWN:]
            ]
        lines.append(DISCLAIMER)
    return lines


def print_entry(diary: Diary, entry: Entry, as_json: bool) -> None:
    if as_json:
        print_json(export.as_json(diary, entry))
    else:
        click.echo(describe(diary, entry))
