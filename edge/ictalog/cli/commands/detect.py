"""ictalog detect"""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ictalog.cli.options import json_option, model_option, read_options, sensitivity_option
from ictalog.cli.output import clock_time, print_error, print_json, print_note, printable
from ictalog.errors import IctalogError
from ictalog.wording import DISCLAIMER, NO_PATTERN

if TYPE_CHECKING:
    from ictalog.detection.whole_recording import Detection


@click.command("detect")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@model_option
@sensitivity_option
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Write SzCORE TSV files here.")
@read_options
@json_option
def command(
    files: tuple[str, ...],
    model: str | None,
    sensitivity: str | None,
    out: Path | None,
    channels: tuple[str, ...] | None,
    rate_hz: float | None,
    unit: str | None,
    invert: bool,
    as_json: bool,
) -> None:
    """Find seizure patterns and spike-wave bursts in EEG files."""
    from ictalog.process_memory import loading_for_good

    with loading_for_good():
        from ictalog.cli.files.detection import Job, detect_files

    job = Job(
        model=model or "default",
        sensitivity=sensitivity or "normal",
        channels=channels,
        rate_hz=rate_hz,
        unit=unit,
        invert=invert,
    )
    outcomes = detect_files(files, job)
    failed = False
    paths = _label_paths(files, out) if out else {}
    for file, outcome in zip(files, outcomes, strict=True):
        if isinstance(outcome, IctalogError):
            print_error(str(outcome))
            failed = True
            continue
        found, start = outcome
        if out:
            from ictalog.recordings import szcore

            rows = [szcore.Annotation(e.onset_s, e.duration_s, e.confidence, e.channels) for e in found.events]
            paths[file].parent.mkdir(parents=True, exist_ok=True)
            szcore.write_seizures(paths[file], rows, found.duration_s, start)
        if as_json:
            print_json({"file": file, **asdict(found)})
        else:
            _describe(file, found)
    if not as_json:
        click.echo(DISCLAIMER, err=True)
    if failed:
        raise SystemExit(1)


def _label_paths(files: tuple[str, ...], out: Path) -> dict[str, Path]:
    """Where each file's TSV goes. Namesakes keep their folders, and an expert's labels are never written over."""
    from ictalog.recordings.szcore import annotations_name

    sources = {file: Path(file).absolute() for file in files}
    paths = {file: out / annotations_name(source) for file, source in sources.items()}
    if len(set(paths.values())) < len(set(sources.values())):
        common = os.path.commonpath([source.resolve().parent for source in sources.values()])
        paths = {file: out / sources[file].resolve().parent.relative_to(common) / paths[file].name for file in files}
    if len(set(paths.values())) < len({source.resolve() for source in sources.values()}):
        raise IctalogError("Two files in one folder differ only in their extension. Give each an --out of its own.")
    for file, path in paths.items():
        if path.exists() and path.resolve().parent == sources[file].resolve().parent and _is_marked_by_a_person(path):
            raise IctalogError(f"{path} holds labels that would be written over. Choose another --out.")
    out.mkdir(parents=True, exist_ok=True)
    return paths


def _is_marked_by_a_person(path: Path) -> bool:
    """A detector's rows give a confidence."""
    rows = [line.split(b"\t") for line in path.read_bytes().splitlines()[1:]]
    return not all(len(row) > 3 and (row[2] == b"bckg" or row[3] != b"n/a") for row in rows)


def _describe(file: str, found: "Detection") -> None:
    click.echo(f"{printable(file)}: {clock_time(found.duration_s)} long, {found.usable_fraction:.0%} usable")
    for note in found.notes:
        print_note(note)
    for event in found.events:
        click.echo(
            f"  seizure pattern at {clock_time(event.onset_s)} for {event.duration_s:.0f} s, "
            f"alarm at {clock_time(event.alarm_s)}, strongest on {printable(', '.join(event.channels))}"
        )
    for burst in found.bursts:
        click.echo(
            f"  spike-wave burst at {clock_time(burst.onset_s)} for {burst.duration_s:.0f} s, "
            f"{burst.frequency_hz:.1f} Hz, clearest on {printable(', '.join(burst.channels))}"
        )
    if not (found.events or found.bursts):
        click.echo(f"  {NO_PATTERN}" if found.usable_fraction else "  could not tell: there is no usable EEG")
