"""Times that phones offer, and the question that the carer is asked when one is hard to believe."""

from ictalog.clock import Clock, utc
from ictalog.diary.timekeeping import Timekeeper
from ictalog.language import phrase
from ictalog.monitor.status import Notice, TimeQuestion

_SAME_TIME_S = 300
_DOUBTFUL = Notice(
    "clock", phrase("The date and time may be wrong. Open this page on a phone, and the diary will be put right.")
)
_QUESTION = phrase("A phone's date or time is far from what ictalog expected. Is the phone right?")


class OfferedTime:
    """It keeps offsets from the monotonic clock, so an answer that comes late still gives the right time."""

    def __init__(self, timekeeper: Timekeeper, clock: Clock) -> None:
        self._timekeeper = timekeeper
        self._clock = clock
        self._doubted_s: float | None = None
        self._refused_s: float | None = None

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (_DOUBTFUL,) if self._timekeeper.timebase.basis == "doubtful" else ()

    def question(self) -> TimeQuestion | None:
        if self._doubted_s is None or self._timekeeper.timebase.basis == "system":
            return None
        return TimeQuestion(offered=utc(self._clock.monotonic_s() + self._doubted_s), text=_QUESTION)

    def offer(self, unix_s: float) -> None:
        offset_s = unix_s - self._clock.monotonic_s()
        if self._timekeeper.offer(utc(unix_s)):
            self._doubted_s = None
        elif self._refused_s is None or abs(offset_s - self._refused_s) > _SAME_TIME_S:
            self._doubted_s = offset_s

    def answer(self, is_right: bool) -> None:
        question = self.question()
        offset_s = self._doubted_s
        self._doubted_s = None
        if question and not (is_right and self._timekeeper.offer(question.offered, confirmed=True)):
            # The phone will offer it again, and the carer is not to be asked again.
            self._refused_s = offset_s
