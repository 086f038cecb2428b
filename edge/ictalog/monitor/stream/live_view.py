"""The last seconds of EEG for the page, with their peculiarity, and spike candidates for the diary."""

from collections import deque

from ictalog.analysis.live import LiveAnalysis, LiveSecond
from ictalog.detection.detector import Reading
from ictalog.language import phrase
from ictalog.monitor.status import Notice, Second

_KEPT_S = 30
_RETRY_S = 600
_FAILED = Notice("analysis", phrase("Peculiarity and spike counts have stopped. Seizure detection is not affected."))


class LiveView:
    """None of this raises an alarm, so none of it may get in the way of one."""

    def __init__(self) -> None:
        self._seconds: deque[Second] = deque(maxlen=_KEPT_S)
        self._labels: tuple[str, ...] = ()
        self._analysis: LiveAnalysis | None = None
        self._count = self._retry_at = 0

    def notices(self) -> list[Notice]:
        return [_FAILED] if self._count < self._retry_at else []

    def since(self, number: int) -> list[Second]:
        return [second for second in self._seconds.copy() if second.number > number]

    def begin_stream(self, labels: tuple[str, ...]) -> None:
        self._labels = labels
        self._analysis = None

    def push(self, reading: Reading) -> LiveSecond | None:
        self._count += 1
        found = None
        if self._count >= self._retry_at:
            try:
                self._analysis = self._analysis or LiveAnalysis(self._labels)
                found = self._analysis.push(reading.uv, reading.quality)
            except Exception:
                self._analysis = None
                self._retry_at = self._count + _RETRY_S
        self._seconds.append(
            Second(
                number=self._count,
                labels=self._labels,
                uv=reading.uv,
                quality=reading.quality,
                score=reading.score,
                peculiarity=found.peculiarity if found else None,
            )
        )
        return found

    def finish(self) -> LiveSecond | None:
        analysis = self._analysis
        self._analysis = None
        try:
            return analysis.finish() if analysis else None
        except Exception:
            return None
