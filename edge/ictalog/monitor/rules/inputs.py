"""All that the rules can be told: facts, and the carer's actions. Times are on the caller's monotonic clock."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple, TypedDict

from ictalog.monitor.status import Notice, Silenced, TimeQuestion

if TYPE_CHECKING:
    from ictalog.settings import AlarmSettings


class Pattern(NamedTuple):
    """The detector's open event, as it stands in one second."""

    age_s: float
    """Since its onset."""
    is_new: bool = False
    is_showing: bool = True
    """False in a lull, for which the detector keeps an event open."""
    is_strong: bool = True
    """It would raise an alarm by itself."""
    signal_lost: bool = False
    """The detector opened it because the signal vanished during a warning."""
    score: float = 1.0
    confidence: float = 1.0
    size_uv: float = 0.0
    channels: tuple[str, ...] = ()


class SecondSeen(NamedTuple):
    """The second of signal that ended at `at_s`."""

    at_s: float
    scored: bool
    electrode_count: int = 1
    bad_electrodes: tuple[str, ...] = ()
    warning: bool = False
    pattern: Pattern | None = None
    violent: bool = False
    burst: bool = False
    is_on_skin: bool = False
    """Half of the electrodes gave clean EEG in this second, though too few such seconds in a row cannot be scored."""
    can_show_end: bool = True
    """False while the detector has nothing from before a seizure to compare with."""
    remedy: str | None = None
    """What to do about it, if it was not scored and the cause is known."""
    failure: str | None = None
    """Why the detector itself is not working."""


@dataclass(frozen=True)
class LinkLost:
    reason: str


@dataclass(frozen=True)
class LoopFrozen:
    is_frozen: bool


@dataclass(frozen=True)
class NoticesChanged:
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class LimitsChanged:
    limits: "AlarmSettings"


class PossibleSeizure(NamedTuple):
    """An entry that counts towards a cluster. If its date is doubtful, these are the latest times that it can have."""

    start_s: float
    end_s: float
    is_mark: bool = False
    is_doubtful: bool = False


@dataclass(frozen=True)
class DiaryRead:
    seizures: tuple[PossibleSeizure, ...]
    saved_through: int
    """The entries with keys up to this one had been saved when it was read."""


@dataclass(frozen=True)
class WasOff:
    """The time is now known, and the monitor had been off for this long when it started."""

    off_s: float


class Surroundings(TypedDict, total=False):
    """The fields of `Status` that no rule depends on, which the rules pass on as they are."""

    t_s: float
    clock_doubtful: bool
    time_question: TimeQuestion | None
    entry_id: int | None
    device: str | None
    labels: tuple[str, ...]
    battery_percent: float | None
    loss_fraction: float | None
    model: str
    sensitivity: str
    cannot_ring: bool
    needs_headset: bool


class Press(Enum):
    ACKNOWLEDGE = auto()
    FALSE_ALARM = auto()
    OVER = auto()
    STANDBY = auto()
    RESUME = auto()
    BEGIN_VISIT = auto()
    END_VISIT = auto()
    AWAIT_HEADSET = auto()
    """None has been chosen yet: stand by until one gives good EEG."""
    STOP = auto()


@dataclass(frozen=True)
class AskPause:
    duration_s: float
    silenced: Silenced


@dataclass(frozen=True)
class AskTest:
    delay_s: float = 0


@dataclass(frozen=True)
class Mark:
    note: str = ""


Fact = SecondSeen | LinkLost | LoopFrozen | NoticesChanged | LimitsChanged | DiaryRead | WasOff
Action = Press | AskPause | AskTest | Mark
