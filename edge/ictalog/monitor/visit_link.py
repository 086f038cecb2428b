"""Hands what belongs to a clinic visit to its recorder."""

from collections.abc import Callable
from contextlib import suppress

from ictalog.clock import utc
from ictalog.diary.timekeeping import Timebase
from ictalog.language import phrase
from ictalog.monitor.rules.memory import Episode
from ictalog.monitor.status import Notice, SeizureListener, VisitRecorder
from ictalog_bridge.stream import Block, StreamInfo

_FAILED = Notice("visit", phrase("The visit's recording has failed. End the visit, and start it again."))


class VisitLink:
    """A recorder that fails must not stop the alarm."""

    def __init__(self) -> None:
        self.notices: tuple[Notice, ...] = ()
        self._recorder: VisitRecorder | None = None
        self._after_visit: SeizureListener | None = None
        self._told: tuple[int | None, float] = (None, 0)
        self._onset = utc(0)

    def listen_after_visits(self, listener: SeizureListener) -> None:
        self._after_visit = listener

    def begin(self, recorder: VisitRecorder) -> None:
        self._recorder = recorder

    def samples(self, info: StreamInfo, block: Block) -> None:
        if block.uv.size:
            self._call(lambda recorder: recorder.samples(info, block))

    def follow(self, episode: Episode | None, timebase: Timebase) -> None:
        """`episode` is the seizure that the rules have open."""
        if not episode or not episode.of_visit or (episode.key, episode.duration_s) == self._told:
            return
        if episode.key != self._told[0]:
            # Kept, as the clock may be put right during the seizure.
            self._onset = utc(episode.onset_s + timebase.offset_s)
        self._told = episode.key, episode.duration_s
        if self._recorder:
            self._call(lambda recorder: recorder.seizure(self._onset, episode.duration_s))
        elif self._after_visit:
            with suppress(Exception):
                self._after_visit(self._onset, episode.duration_s)

    def end(self) -> None:
        if self._recorder:
            self._call(lambda recorder: recorder.ended())
            self._recorder = None
            self.notices = ()

    def _call(self, call: Callable[[VisitRecorder], None]) -> None:
        try:
            if self._recorder:
                call(self._recorder)
        except Exception:
            self.notices = (_FAILED,)
