"""What the rules ask to have kept. They name an entry by a key of their own, since it may not be saved yet."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ictalog.monitor.rules.memory import Memory


class Use(Enum):
    WATCHED = auto()
    NO_SIGNAL = auto()
    STANDBY = auto()


class CountTime(NamedTuple):
    """How the time since the last such order was spent."""

    use: Use
    until_s: float


@dataclass(frozen=True)
class OpenSeizure:
    key: int
    onset_s: float
    alarm_s: float
    channels: tuple[str, ...]
    of_visit: bool
    """It is no part of the wearer's diary, and nor is any later order with its key."""


@dataclass(frozen=True)
class ExtendSeizure:
    key: int
    duration_s: float
    confidence: float
    is_seen: bool = True
    """The pattern shows in the latest second. Otherwise the length is the carer's word."""


@dataclass(frozen=True)
class NoteSignalLost:
    key: int


@dataclass(frozen=True)
class CloseSeizure:
    key: int
    interrupted: bool


@dataclass(frozen=True)
class AddMark:
    key: int
    at_s: float
    note: str


@dataclass(frozen=True)
class AddTest:
    key: int
    at_s: float


@dataclass(frozen=True)
class NoteRinging:
    key: int


@dataclass(frozen=True)
class NoteAnswer:
    key: int
    at_s: float


@dataclass(frozen=True)
class NoteEscalation:
    key: int
    text: str


@dataclass(frozen=True)
class NoteVerdict:
    key: int
    is_false: bool
    """False withdraws the verdict, which was given on less than is known now."""


@dataclass(frozen=True)
class KeepLoss:
    """Keep the EEG around the last second that was watched."""


@dataclass(frozen=True)
class Remember:
    memory: Memory


Order = (
    CountTime
    | OpenSeizure
    | ExtendSeizure
    | NoteSignalLost
    | CloseSeizure
    | AddMark
    | AddTest
    | NoteRinging
    | NoteAnswer
    | NoteEscalation
    | NoteVerdict
    | KeepLoss
    | Remember
)


class Outbox:
    """Where the parts of the rules put their orders."""

    def __init__(self, last_key: int) -> None:
        self._orders: list[Order] = []
        self._last_key = last_key

    def new_key(self) -> int:
        self._last_key += 1
        return self._last_key

    def put(self, order: Order) -> None:
        self._orders.append(order)

    def take(self) -> list[Order]:
        orders = self._orders
        self._orders = []
        return orders
