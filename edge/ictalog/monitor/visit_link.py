"""Hands what belongs to a clinic visit to its recorder."""

from collections.abc import Callable, Iterable

from ictalog.clock import utc
from ictalog.diary.timekeeping import Timebase
from ictalog.language import phrase
from ictalog.monitor.rules import orders
from ictalog.monitor.status import Notice, VisitRecorder
from ictalog_bridge.stream import Block, StreamInfo

_FAILED = Notice("visit", phrase("The visit's recording has failed. End the visit, and start it again."))


class VisitLink:
    """A recorder that fails must not stop the alarm."""

    def __init__(self) -> None:
        self.notices: tuple[Notice, ...] = ()
        self._recorder: VisitRecorder | None = None
        self._onsets_s: dict[int, float] = {}

    def begin(self, recorder: VisitRecorder) -> None:
        self._recorder = recorder

    def samples(self, info: StreamInfo, block: Block) -> None:
        if block.uv.size:
            self._call(lambda recorder: recorder.samples(info, block))

    def follow(self, given: Iterable[orders.Order], timebase: Timebase) -> None:
        for order in given if self._recorder else ():
            if isinstance(order, orders.OpenSeizure) and order.of_visit:
                self._onsets_s[order.key] = order.onset_s + timebase.offset_s
            elif isinstance(order, orders.ExtendSeizure) and order.key in self._onsets_s:
                self._tell_of_seizure(self._onsets_s[order.key], order.duration_s)

    def end(self) -> None:
        if self._recorder:
            self._call(lambda recorder: recorder.ended())
            self._recorder = None
            self._onsets_s = {}
            self.notices = ()

    def _tell_of_seizure(self, onset_unix_s: float, duration_s: float) -> None:
        self._call(lambda recorder: recorder.seizure(utc(onset_unix_s), duration_s))

    def _call(self, call: Callable[[VisitRecorder], None]) -> None:
        try:
            if self._recorder:
                call(self._recorder)
        except Exception:
            self.notices = (_FAILED,)
