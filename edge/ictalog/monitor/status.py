"""What the monitor shows to the outside, and what the outside may ask of it. Importing this needs no numpy."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from ictalog.arrays import Floats
    from ictalog.settings import Settings
    from ictalog_bridge.stream import Block, StreamInfo

LONGEST_PAUSE_S = 2 * 3600
LONGEST_TEST_DELAY_S = 300
LONGEST_VISIT_S = 3600


class State(StrEnum):
    STARTING = "starting"
    OK = "ok"
    WARNING = "warning"
    ALARM = "alarm"
    FAULT = "fault"
    STANDBY = "standby"


class Sound(StrEnum):
    """What should be heard now, with pauses and acknowledgements already allowed for."""

    NONE = "none"
    NOTICE = "notice"
    """A soft chime: a low battery or disk, or the bedtime reminder."""
    FAULT = "fault"
    ALARM = "alarm"
    EMERGENCY = "emergency"
    """An alarm that has escalated."""


class Silenced(StrEnum):
    """What a pause silences."""

    FAULTS = "faults"
    ALL = "all"


@dataclass(frozen=True, kw_only=True)
class Pause:
    silenced: Silenced
    until: datetime
    left_s: float
    text: str
    """A sentence that says what is silenced and until when."""


@dataclass(frozen=True)
class Notice:
    """Something to put right that is not a fault: a low battery or disk, a failed output, a doubtful clock."""

    topic: str
    text: str
    urgent: bool = False
    """It chimes and is sent as a message when it first appears."""


@dataclass(frozen=True, kw_only=True)
class TimeQuestion:
    """A time was offered that is hard to believe. Answer with `Controls.confirm_time`."""

    offered: datetime
    text: str


@dataclass(frozen=True, kw_only=True)
class Visit:
    """Someone other than the wearer has the headset on, for a clinic recording."""

    left_s: float
    """It ends by itself after this long."""
    text: str


@dataclass(frozen=True, kw_only=True)
class Status:
    """One moment, never changed afterwards."""

    state: State
    reason: str
    """Whole sentences for the carer. For a fault, they say what to do."""
    sound: Sound = Sound.NONE
    t_s: float = 0.0
    now: datetime | None = None
    """The monitor's best idea of the time."""
    clock_doubtful: bool = False
    unanswered: bool = False
    """An alarm, fault or reminder waits for `acknowledge`, even if a pause keeps it silent."""
    is_test: bool = False
    alarm_count: int = 0
    """Goes up whenever an alarm starts, or starts again."""
    alarm_started: datetime | None = None
    entry_id: int | None = None
    """The alarm's diary entry, once it is saved."""
    seizure_s: float | None = None
    """How long the seizure pattern has lasted, while it goes on."""
    timer_s: float | None = None
    """Since the seizure being timed began. It runs, signal or not, until its end is seen or a person ends it."""
    escalation: str | None = None
    instructions: str | None = None
    """What to do in an emergency. Given only with an escalation."""
    fault: str | None = None
    """Set even while an alarm outranks it."""
    pause: Pause | None = None
    notices: tuple[Notice, ...] = ()
    device: str | None = None
    labels: tuple[str, ...] = ()
    battery_percent: float | None = None
    loss_fraction: float | None = None
    model: str = ""
    sensitivity: str = ""
    cannot_ring: bool = False
    """No output can wake anyone. It does not change `state`, but nothing may look safe while it is set."""
    electrodes_off: tuple[str, ...] = ()
    """The labels that have given no usable EEG for a while."""
    needs_headset: bool = False
    """None has been chosen yet. The state is then a silent standby, which ends when one gives good EEG."""
    test_in_s: float | None = None
    """How long until a delayed test alarm rings."""
    time_question: TimeQuestion | None = None
    visit: Visit | None = None
    is_visitor: bool = False
    """The EEG, and any seizure in it, is not taken for the wearer's. That outlasts a visit."""
    visits_only: bool = False
    """This Pi has no wearer."""
    stopped: bool = False
    """Set only in the last status that the outputs are shown, when the monitor is being stopped."""


@dataclass(frozen=True, eq=False, kw_only=True, slots=True)
class Second:
    """One second of live EEG."""

    number: int
    """Counts from 1, and never goes back."""
    labels: tuple[str, ...]
    uv: "Floats"
    """Filtered and at 100 Hz, shaped (channels, 100). Meaningful only where the quality is good."""
    quality: tuple[int, ...]
    """A `Quality` for each channel."""
    score: float
    peculiarity: float | None


SeizureListener = Callable[[datetime, float], None]
"""Takes a seizure's onset, and its length so far in seconds. It must return at once."""


class VisitRecorder(Protocol):
    """Takes what belongs to a visit. It is called on the detection thread, so each method must return at once."""

    def samples(self, info: "StreamInfo", block: "Block") -> None: ...

    def seizure(self, onset: datetime, duration_s: float) -> None:
        """A seizure pattern. It is called again with the same onset as the pattern goes on."""

    def ended(self) -> None:
        """The last call, however the visit came to end."""


class Controls(Protocol):
    """A running monitor. Any thread may call these; none waits for the disk, and each shows in `status` at once."""

    def status(self) -> Status:
        """A detection loop that has frozen shows here as a fault."""

    def seconds(self, after: int = 0) -> list[Second]:
        """Those of the last 30 seconds whose number is above `after`."""

    def acknowledge(self) -> None:
        """Someone is there. Silences what is sounding, and passes no verdict."""

    def false_alarm(self) -> None:
        """Ends the alarm, and gives its entry that verdict. With no recent alarm it is an IctalogError."""

    def over(self) -> None:
        """The seizure has stopped. It is an IctalogError if none is being timed. A pattern on show stays timed."""

    def pause(self, duration_s: float, silenced: Silenced = Silenced.ALL) -> None:
        """For at most LONGEST_PAUSE_S, or it is an IctalogError. Logging goes on."""

    def standby(self) -> None:
        """Finished for today."""

    def resume(self) -> None:
        """Ends a pause or a standby."""

    def mark(self, note: str = "") -> Future[int]:
        """Something happened now. The future gives the entry's id once it is saved: wait with a timeout.

        During a visit, or with no wearer, it is an IctalogError.
        """

    def test_alarm(self, delay_s: float = 0) -> None:
        """Sounds after `delay_s`, until acknowledged. During a real alarm it is an IctalogError."""

    def set_time(self, now: datetime) -> None:
        """Offer the time, as from the carer's phone. One that is hard to believe becomes `Status.time_question`."""

    def confirm_time(self, is_right: bool) -> None:
        """Answer `Status.time_question`."""

    def apply_settings(self, settings: "Settings") -> None:
        """Use these from now on, and look again for a personal model. It saves nothing.

        Limits apply at once. Outputs, the model and the headset follow within moments, and watching goes on.
        """

    def begin_visit(self, recorder: VisitRecorder) -> None:
        """Nothing is kept for the wearer until it ends. During an alarm or another visit it is an IctalogError."""

    def end_visit(self) -> None: ...

    def listen_after_visits(self, listener: SeizureListener) -> None:
        """It is told of a visitor's seizure once the visit's recorder has ended."""
