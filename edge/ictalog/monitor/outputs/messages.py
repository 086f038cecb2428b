"""Messages to one address: queued, sent one by one with the most urgent first, and tried again until they arrive."""

import threading
from contextlib import closing

from ictalog.language import Phrase, phrase
from ictalog.monitor.outputs import deliver
from ictalog.monitor.outputs.composing import Composer
from ictalog.monitor.outputs.sender import Message, Sender, Urgency
from ictalog.monitor.outputs.worker import Worker
from ictalog.monitor.status import Status
from ictalog.settings import FamilySettings

RETRY_S = (2, 5, 15, 30, 60)
_MOST_TRIES = 24 * 60  # About a day.
# Long enough for a Pi to load apprise and send.
_LAST_CHANCE_S = 15
_MOST_WAITING = 20
NOT_INSTALLED = phrase("This ictalog was installed without the part that sends messages (the extra 'notify').")


class Messenger(Worker):
    """One for each address, so that a dead one holds up no other. An address can hold a password: never show it."""

    def __init__(self, url: str, number: int, family: FamilySettings | None = None) -> None:
        super().__init__("messages")
        self.number = number
        self.family = family or FamilySettings()
        self._url = url
        self._composer = Composer()
        self._waiting: list[Message] = []
        self._queue_changed = threading.Condition()
        self._is_checked = False
        self._sending: tuple[Sender, Message] | None = None
        self._thread.start()

    def show(self, status: Status) -> None:
        news = self._composer.news(status, self.family.zone)
        if not news:
            return
        urgency = max(message.urgency for message in news)
        with self._queue_changed:
            if urgency == Urgency.FAULT:
                # Arriving after this one, it would be a false comfort.
                self._waiting = [message for message in self._waiting if message.urgency != Urgency.ALL_CLEAR]
            self._waiting += news
            while len(self._waiting) > _MOST_WAITING:
                # What some recipient already has goes before what nobody has.
                self._waiting.remove(min(self._waiting, key=lambda message: (not message.reached, message.urgency)))
            # A message that has failed before may be hanging now, and must not hold up an alarm.
            if self._sending and self._sending[1].failures and urgency >= Urgency.FAULT:
                self._sending[0].interrupt()
        self._wake.set()

    def close(self) -> None:
        with self._queue_changed:
            self._queue_changed.wait_for(lambda: all(message.failures for message in self._waiting), _LAST_CHANCE_S)
            self._closing = True
            if self._sending:
                self._sending[0].interrupt()
        super().close()

    def _work(self) -> float | None:
        """One round, in which every waiting message has a try."""
        results: dict[Message, int] = {}
        with closing(Sender(self._url, self.family.language)) as sender:
            while message := self._next(sender, results):
                results[message] = sender.send(message)
                self._settle(message, results[message])
        with self._queue_changed:
            failures = [message.failures for message in self._waiting]
            if all(failures) and not self._closing:
                # Whatever came during the round has had its try.
                self._wake.clear()
        if results and set(results.values()) == {deliver.DONE}:
            self._complain("delivery", None)
        return RETRY_S[min(max(min(failures), 1), len(RETRY_S)) - 1] if failures else None

    def _next(self, sender: Sender, tried: dict[Message, int]) -> Message | None:
        with self._queue_changed:
            untried = [message for message in self._waiting if message not in tried]
            if not untried and not self._is_checked:
                untried = [Message(Urgency.NEWS, "", "")]
            self._is_checked = True
            if self._closing or not untried:
                return None
            message = min(untried, key=lambda message: (-message.urgency, message.failures))
            self._sending = sender, message
            return message

    def _settle(self, message: Message, result: int) -> None:
        if result != deliver.DONE and (message.body or result != deliver.FAILED):
            self._complain("delivery", self._problem(result))
        with self._queue_changed:
            self._sending = None
            message.failures += 1
            if message in self._waiting and (result == deliver.DONE or message.failures >= _MOST_TRIES):
                self._waiting.remove(message)
            self._queue_changed.notify_all()

    def _problem(self, result: int) -> Phrase:
        number = self.number
        service = self._url.partition(":")[0]
        if result == deliver.NO_APPRISE:
            return NOT_INSTALLED
        if result == deliver.BAD_ADDRESS:
            return phrase(
                "Message address {number} ({service}) is not understood. Correct it in Settings.",
                number=number,
                service=service,
            )
        return phrase(
            "A message to address {number} ({service}) has not arrived, and is being tried again. "
            "Check the internet connection, and each recipient in the address.",
            number=number,
            service=service,
        )
