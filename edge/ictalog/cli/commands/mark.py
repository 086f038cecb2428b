"""ictalog mark"""

from pathlib import Path

import click

from ictalog.cli.options import data_option, json_option


@click.command("mark")
@data_option
@click.option("--note", default="", metavar="TEXT", help="What you saw.")
@json_option
def command(data_dir: Path | None, note: str, as_json: bool) -> None:
    """Note that something happened now, and keep the EEG around it."""
    from ictalog.cli.diary.lines import print_entry
    from ictalog.cli.output import print_note
    from ictalog.clock import Clock
    from ictalog.diary import Diary
    from ictalog.diary.entries import checked_text
    from ictalog.diary.timekeeping import Timekeeper, save_time, saved_time
    from ictalog.errors import IctalogError
    from ictalog.monitor.remote import NoMonitorError, ask
    from ictalog.settings import load_for_watching

    note = checked_text(note)
    data_dir = data_dir or load_for_watching(remember=False)[0].data_dir
    try:
        entry_id = ask(data_dir, "mark", note=note)["marked_id"]
    except NoMonitorError:
        with Diary(data_dir) as diary:
            clock = Clock()
            timebase, now_s = Timekeeper(clock, saved_time(diary)).timebase, clock.monotonic_s()
            save_time(diary, timebase, now_s)
            entry_id = diary.add(timebase.at(now_s), note=note, doubtful_boot=timebase.doubtful_boot).id
        print_note(f"No monitor is running in {data_dir}.")
    with Diary(data_dir, create=False) as diary:
        entry = diary.entry(entry_id or 0)
        if not entry:
            raise IctalogError(
                "The monitor has the mark but cannot save it yet. Check the disk, and write the time down."
            )
        print_entry(diary, entry, as_json)
