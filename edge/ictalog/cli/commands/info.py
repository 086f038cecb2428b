"""ictalog info"""

import math
from typing import TYPE_CHECKING

import click

from ictalog.cli.options import json_option, read_options
from ictalog.cli.output import clock_time, print_error, print_json, print_note, printable
from ictalog.errors import IctalogError

if TYPE_CHECKING:
    from ictalog.recordings.reader import Examined

_FORMAT_NAMES = {
    "brainflow_csv": "BrainFlow CSV",
    "brainvision": "BrainVision",
    "enobio_easy": "Enobio text",
    "muse_osc_log": "Muse OSC log",
    "neuroscan": "Neuroscan",
    "neurosity_csv": "Neurosity CSV",
    "nihon_kohden": "Nihon Kohden",
    "persyst": "Persyst",
    "unicorn_csv": "Unicorn CSV",
    "emotiv_csv": "Emotiv CSV",
    "mindmonitor_csv": "Mind Monitor CSV",
    "muselsl_csv": "muse-lsl CSV",
    "neurosky_csv": "NeuroSky CSV",
    "openbci_gui": "OpenBCI GUI text",
    "openbci_sd_hex": "Cyton SD-card log",
    "plain_csv": "plain CSV or TSV",
}


@click.command("info")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@read_options
@json_option
def command(
    files: tuple[str, ...],
    channels: tuple[str, ...] | None,
    rate_hz: float | None,
    unit: str | None,
    invert: bool,
    as_json: bool,
) -> None:
    """Show what ictalog understands of an EEG file."""
    from ictalog.recordings.reader import examine

    failed = False
    for file in files:
        try:
            examined = examine(file, channels=channels, rate_hz=rate_hz, unit=unit, invert=invert)
        except IctalogError as error:
            print_error(str(error))
            failed = True
        else:
            (_print_json if as_json else _describe)(file, examined)
    if failed:
        raise SystemExit(1)


def _print_json(file: str, examined: "Examined") -> None:
    recording = examined.recording
    first_uv: dict[str, list[float | None]] = {}
    for label, samples in zip(recording.labels, examined.first_uv.tolist(), strict=True):
        first_uv.setdefault(label, [round(uv, 4) if math.isfinite(uv) else None for uv in samples])
    print_json(
        {
            "file": file,
            "format": recording.format,
            "eeg_channels": [] if examined.refusal else recording.labels,
            "ignored_channels": recording.ignored_channels,
            "rate_hz": recording.rate_hz,
            "duration_s": recording.duration_s,
            "span_s": recording.span_s,
            "start": recording.start.isoformat() if recording.start else None,
            "first_uv": first_uv,
            "notes": recording.notes,
        }
    )


def _describe(file: str, examined: "Examined") -> None:
    recording = examined.recording
    length = clock_time(recording.duration_s)
    if clock_time(recording.span_s) != length:
        length += f" recorded, over {clock_time(recording.span_s)}"
    facts = {
        "Format": _FORMAT_NAMES.get(recording.format, recording.format.upper()),
        "Start": f"{recording.start:%Y-%m-%d %H:%M:%S %Z}".strip() if recording.start else "not known",
        "Length": length,
        "Rate": f"{recording.rate_hz:g} Hz",
        "EEG": _channels(() if examined.refusal else recording.labels),
        "Set aside": _channels(recording.ignored_channels),
    }
    click.echo(printable(file))
    for name, fact in facts.items():
        click.echo(click.wrap_text(printable(fact), 100, f"  {name:<11}", " " * 13))
    for note in recording.notes:
        print_note(note)


def _channels(labels: tuple[str, ...]) -> str:
    return f"{len(labels)}: {', '.join(labels)}" if labels else "none"
