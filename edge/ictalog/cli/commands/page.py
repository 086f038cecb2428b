"""ictalog page"""

from pathlib import Path

import click

from ictalog.cli.monitoring.page import ANY_LOCAL_PORT, OFF, carers_page, listen_option, model_in_use, note_if_empty
from ictalog.cli.options import data_option, model_option


@click.command("page")
@data_option
@listen_option
@model_option
def command(data_dir: Path | None, listen: str | None, model: str | None) -> None:
    """Open the diary in a browser, with no headset. Nothing is watched."""
    import signal
    import threading

    from ictalog.diary import Diary
    from ictalog.settings import chosen_data_dir, load_settings
    from ictalog.web.access.address import Address
    from ictalog.web.server import bind

    if listen == OFF:
        raise click.UsageError("With --listen off there is no page to open. Give HOST:PORT.")
    data_dir = chosen_data_dir(data_dir)
    listen = listen or load_settings().page.listen
    listen = ANY_LOCAL_PORT if listen == OFF else listen
    # Here the page is the whole job, so what a monitor would only report is an error.
    with Diary(data_dir, create=False) as diary:
        note_if_empty(diary)
    bind(Address.parse(listen)).close()
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with carers_page(listen, data_dir, None, model_in_use(model, data_dir), open_browser=True):
        click.echo("This shows the diary only: nothing is being watched. Ctrl-C ends it.", err=True)
        stopping.wait()
