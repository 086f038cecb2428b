"""Run by the fault unit: says by message that the monitor is down. Exits 1 if none went, so as to be run again."""

import sys
from concurrent.futures import ThreadPoolExecutor

from ictalog.language import phrase
from ictalog.monitor.outputs import deliver
from ictalog.monitor.outputs.composing import FAULT_TITLE
from ictalog.monitor.outputs.sender import Message, Urgency, send_once
from ictalog.settings import load_for_watching

_BODY = phrase("ictalog cannot stay running, so nobody is being watched. Switch the Pi off and on.")


def _reaches_someone(url: str, language: str) -> bool:
    message = Message(Urgency.FAULT, FAULT_TITLE, _BODY)
    return send_once(url, message, language) == deliver.DONE or bool(message.reached)


def main() -> None:
    settings, _ = load_for_watching(remember=False)
    urls = settings.notify.urls
    with ThreadPoolExecutor() as together:
        sent = list(together.map(_reaches_someone, urls, [settings.family.language] * len(urls)))
    # Another try would ring every recipient again, so one that has it is enough.
    sys.exit(bool(urls) and not any(sent))


if __name__ == "__main__":
    main()
