"""The diary, for a person at a terminal."""

from collections.abc import Sequence
from datetime import UTC, datetime

import click

from ictalog.cli.output import print_json, printable
from ictalog.clock import in_words
from ictalog.diary import Diary, Entry, Kind, Purpose, export
from ictalog.wording import DISCLAIMER

_LOSSES_SHOWN = 3


def describe(diary: Diary, entry: Entry) -> str:
    length = f"{entry.duration_s:.0f}{'+' if entry.interrupted else ''} s" if entry.duration_s else ""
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


def summarise(diary: Diary, entries: Sequence[Entry], since: datetime | None, before: datetime | None) -> list[str]:
    """A list of entries says nothing without the time for which nobody was watching."""
    lines = [] if entries else [f"The diary in {diary.data_dir} has no entries{' then' if since or before else ''}."]
    if extent := diary.extent(datetime.now(UTC)):
        start = since or extent[0]
        coverage = diary.coverage(start, min(filter(None, (before, max(datetime.now(UTC), extent[1])))))
        lines.append(
            f"From {start.astimezone():%Y-%m-%d %H:%M}: watched for {in_words(coverage.watched_s)}, "
            f"not watched for {in_words(coverage.unwatched_s)}."
        )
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
