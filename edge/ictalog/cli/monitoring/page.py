"""Starts the carer's page for a command, and tells the terminal how to open it."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ictalog.cli.output import print_note

if TYPE_CHECKING:
    from ictalog.diary import Diary
    from ictalog.system.check_results import Finding
    from ictalog.web.access.invitation import Invitation
    from ictalog.web.site import ServedMonitor

OFF = "off"
ANY_LOCAL_PORT = "127.0.0.1:0"
_SWITCH_INTERVAL_S = 0.0005


def _checked(ctx: click.Context, param: click.Parameter, text: str | None) -> str | None:
    from ictalog.settings import kinds

    try:
        return None if text is None else kinds.address(text)
    except ValueError as error:
        raise click.BadParameter(f"give {error}.") from None


listen_option = click.option(
    "--listen",
    callback=_checked,
    metavar="HOST:PORT|off",
    help="Where the carer's page listens; 0.0.0.0:8765 opens it to the home network. Port 0 picks a free one.",
)


@contextmanager
def carers_page(
    listen: str | None,
    data_dir: Path,
    monitor: "ServedMonitor | None",
    manifest: Mapping[str, Any] | None,
    *,
    open_browser: bool = False,
    instructions: str | None = None,
    on_request: Callable[[], None] | None = None,
) -> Iterator[None]:
    """Serve the page while the block runs. `listen` and `instructions` come from the settings unless given.

    A page that cannot listen is reported, and never stops the watch.
    """
    from ictalog.settings import load_for_watching

    settings, _ = load_for_watching(remember=False)
    listen = listen or settings.page.listen
    if listen == OFF:
        yield
        return
    from ictalog.web.access.address import Address
    from ictalog.web.access.pairing import Pairing
    from ictalog.web.server import PageServer
    from ictalog.web.site import InUse, Site

    if instructions is not None:
        settings = replace(settings, alarm=replace(settings.alarm, emergency_instructions=instructions))
    site = Site(
        data_dir=data_dir,
        address=Address.parse(listen),
        pairing=Pairing(data_dir),
        monitor=monitor,
        in_use=InUse(settings, manifest),
        # systemd sets this for a unit that it watches, as it does ours.
        is_service="WATCHDOG_USEC" in os.environ,
        doctor=_doctors_findings,
        on_request=on_request,
    )

    def fail(message: str) -> None:
        with suppress(OSError):
            print_note(f"{message} The alarm works without it.")

    # The detector gives up Python's lock at many steps, and would wait 5 ms for it each time while a clip is drawn.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    with closing(PageServer(site, lambda invitation: _announce(invitation, open_browser), fail)):
        yield


def _doctors_findings() -> Sequence["Finding"]:
    from ictalog.appliance.checks.family import findings

    return findings()


def _announce(invitation: "Invitation", open_browser: bool) -> None:
    with suppress(OSError):
        if _is_journal():
            # Other users can read the journal, so the key stays out of it.
            click.echo(f"The carer's page listens on {invitation.address}. 'ictalog pair' gives a link.", err=True)
        else:
            click.echo(invitation.for_terminal(with_code=sys.stderr.isatty()), err=True)
    has_screen = sys.platform == "darwin" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    if open_browser and has_screen and sys.stderr.isatty():
        click.launch(invitation.links[0])


def _is_journal() -> bool:
    with suppress(OSError, ValueError):
        stream = os.fstat(sys.stderr.fileno())
        return os.environ.get("JOURNAL_STREAM") == f"{stream.st_dev}:{stream.st_ino}"
    return False


def model_in_use(model: str | None, data_dir: Path) -> Mapping[str, Any]:
    """For a report made with no monitor: the manifest of the model that one would use."""
    from ictalog.monitor.model_choice import choose_model
    from ictalog.settings import load_settings

    return choose_model(model, load_settings().detection, data_dir)[0].folder.manifest


def note_if_empty(diary: "Diary") -> None:
    if diary.extent() is None:
        print_note(f"The diary in {diary.data_dir} is empty. If you expected events, check --data.")
