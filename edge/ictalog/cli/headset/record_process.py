"""Runs a recording in a terminal: checks the file's name, opens the source, obeys signals and sums up."""

import os
import signal
from contextlib import closing
from datetime import datetime
from pathlib import Path

import click

from ictalog.cli.headset.options import source_options
from ictalog.cli.headset.record_display import RecordingDisplay
from ictalog.cli.headset.record_file import RecordedFile, Recorder
from ictalog.cli.options import ReadOptions
from ictalog.cli.output import clock_time, print_json, print_note, printable
from ictalog.clock import Clock
from ictalog.errors import IctalogError
from ictalog.monitor.stream.replay import ReplaySource
from ictalog.recordings.reader import read
from ictalog.recordings.writer import check_name
from ictalog.settings.file import load_settings
from ictalog_bridge.registry import open_headset
from ictalog_bridge.stream import Source

_POOR_BELOW = 0.8
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def record(
    source: str | None, options: ReadOptions, out: Path, duration_s: float | None, force: bool, as_json: bool
) -> None:
    _check_destination(out, force)
    # Until there is something to save, any of these unwinds as Ctrl-C does, which stops the board.
    stop_signals = [number for number in _STOP_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
    for number in stop_signals:
        signal.signal(number, signal.default_int_handler)
    stream, start = _open(source, options, out)
    with closing(stream), RecordingDisplay(duration_s) as display:
        recorder = Recorder(stream, out, duration_s, start, display)
        for number in stop_signals:
            signal.signal(number, lambda *_: recorder.stopping.set())
        try:
            recorder.run()
        except OSError as error:
            kept = " What came before is saved in it." if recorder.file else ""
            raise IctalogError(f"{out} cannot be written: {error.strerror}.{kept} Check the disk's space.") from error
        finally:
            if recorder.file:
                recorder.file.writer.close()
    if not recorder.file:
        raise IctalogError("No EEG had come yet, so nothing was saved. Start again, and wait for the progress bar.")
    _summarise(recorder.file, out, as_json)


def _check_destination(out: Path, force: bool) -> None:
    check_name(out)
    if out.is_dir():
        raise IctalogError(f"{out} is a folder. Give the name of a file.")
    if out.exists() and out.stat().st_size and not force:
        raise IctalogError(f"{out} exists already. Choose another name, or add --force to replace it.")
    if not (out.parent.is_dir() and os.access(out.parent, os.W_OK)):
        raise IctalogError(f"The folder {out.parent} does not exist or cannot be written to. Choose another.")


def _open(source: str | None, given: ReadOptions, out: Path) -> tuple[Source, datetime | None]:
    """The source, and the time of its first sample if that is not now."""
    saved = load_settings().headset
    if not (source := source or saved.source):
        raise IctalogError("No headset is saved. Give a SOURCE, as 'ictalog scan' prints it.")
    options = source_options(source, saved, given)
    if not source.startswith("replay:"):
        click.echo(f"Starting {printable(source)}...", err=True)
        return open_headset(source, options), None
    file = source.removeprefix("replay:")
    recording = read(file, channels=options.channels, rate_hz=options.rate_hz, unit=options.unit, invert=options.invert)
    if out.exists() and out.samefile(file):
        raise IctalogError(f"{out} is the file being replayed. Choose another name.")
    return ReplaySource(recording, 0, Clock()), recording.start


def _summarise(file: RecordedFile, out: Path, as_json: bool) -> None:
    good = file.contact.good_fractions()
    notes = list(file.writer.notes)
    if file.missing_s:
        notes.append(f"{file.missing_s:.2f} s of EEG is missing, and is marked as gaps in the file.")
    if poor := [f"{label} ({share:.0%})" for label, share in good.items() if share < _POOR_BELOW]:
        notes.append(f"The signal was good for only part of the time at {', '.join(poor)}. Check those electrodes.")
    for note in notes:
        print_note(note)
    info = file.info
    if as_json:
        summary = {"file": str(out), "device": info.device, "channels": info.labels, "rate_hz": info.rate_hz}
        times = {"duration_s": file.duration_s, "missing_s": round(file.missing_s, 3)}
        print_json({**summary, **times, "good_fraction": good, "notes": [*info.notes, *notes]})
    else:
        click.echo(f"Saved {clock_time(file.duration_s)} of EEG to {printable(str(out))}")
