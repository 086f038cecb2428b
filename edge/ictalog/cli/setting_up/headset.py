"""Finds the headset and checks its contact."""

import time
from contextlib import closing

import click

from ictalog.cli.headset.contact import GOOD, ContactMeter
from ictalog.cli.headset.options import source_options
from ictalog.cli.output import print_note, printable
from ictalog.errors import IctalogError
from ictalog.settings import HeadsetSettings, Settings
from ictalog.settings.reading import changed
from ictalog.system.headsets import headset_changes, missing_facts
from ictalog_bridge.discovery import scan
from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.registry import open_headset
from ictalog_bridge.stream import Block, LinkDown, StreamInfo

_CONTACT_S = 6
_PATIENCE_S = 40
_QUESTIONS = {
    "channels": "Its electrodes in order, such as C3,C4 (- for an unwired input)",
    "rate_hz": "Its sample rate in Hz",
}


def with_source(settings: Settings, source: object) -> Settings:
    return changed(settings, headset_changes(settings, str(source).strip()))


def choose(settings: Settings, unattended: bool) -> Settings:
    saved = settings.headset.source
    if saved and (unattended or click.confirm(f"\nKeep the headset {saved}?", default=True)):
        return settings
    while True:
        click.echo("\nLooking for headsets. Turn yours on, and close any phone app that uses it.")
        seen = scan(adapter=settings.headset.adapter)
        for problem in seen.problems:
            print_note(problem)
        for number, found in enumerate(seen.found, 1):
            click.echo(f"  {number}. {'' if found.confirmed else 'perhaps '}{printable(found.device)}")
        if unattended:
            if len(seen.found) != 1:
                count = len(seen.found) or "No"
                raise IctalogError(f"{count} headsets were found. Name yours, as `ictalog scan` lists it.")
            return with_source(settings, seen.found[0].source)
        numbered = {str(number): found.source for number, found in enumerate(seen.found, 1)}
        question = "Type its number" if numbered else "None was found. Type a SOURCE such as cyton:/dev/ttyUSB0"
        if answer := click.prompt(f"{question}, or press Enter to look again", "", show_default=False).strip():
            try:
                return with_source(settings, numbered.get(answer, answer))
            except (HeadsetError, IctalogError) as error:
                click.echo(printable(str(error)))


def complete(settings: Settings, unattended: bool) -> Settings:
    for key in missing_facts(settings.headset.source or ""):
        question = _QUESTIONS[key]
        while getattr(settings.headset, key) is None:
            if unattended:
                raise IctalogError(f"{question}: this board cannot say. Add --{key.removesuffix('_hz')}.")
            answer = click.prompt(question).split(",") if key == "channels" else click.prompt(question, type=float)
            try:
                settings = changed(settings, {"headset": {key: answer}})
            except IctalogError as error:
                click.echo(error)
    return settings


def check_contact(settings: Settings, unattended: bool) -> None:
    while True:
        click.echo("\nChecking the headset's contact. The wearer should keep still.")
        try:
            words = _contact(settings.headset)
        except HeadsetError as error:
            if unattended or not click.confirm(f"{printable(str(error))} Try again?", default=True):
                raise HeadsetError(f"{error} To set up without the headset, add --no-contact-check.") from error
            continue
        for label, word in words.items():
            click.echo(f"  {printable(label):8} {click.style(word, fg='green' if word == GOOD else 'red')}")
        if set(words.values()) == {GOOD}:
            return
        print_note("Move hair aside, wet the electrodes that are not good, and check the reference and ear clips.")
        if unattended or not click.confirm("Check again?", default=True):
            return


def _contact(headset: HeadsetSettings) -> dict[str, str]:
    options = source_options(headset.source or "", headset)
    with closing(open_headset(headset.source or "", options)) as stream:
        meter = None
        needed = 0.0
        deadline_s = time.monotonic() + _PATIENCE_S
        problem = "The headset sends too little. Check that it is on, charged and near."
        while time.monotonic() < deadline_s:
            for message in stream.poll(0.25):
                match message:
                    case StreamInfo():
                        meter = ContactMeter(message)
                        needed = _CONTACT_S * message.rate_hz
                        for note in message.notes:
                            print_note(note)
                    case LinkDown():
                        problem = message.reason
                    case Block() if meter:
                        meter.push(message)
                        needed -= message.uv.shape[1]
                        if needed <= 0:
                            return meter.words()
    raise HeadsetError(problem)
