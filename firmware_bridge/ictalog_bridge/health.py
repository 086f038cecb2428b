"""Sums up, once a second, how the headset and its link are doing."""

from collections import deque

import numpy as np

from ictalog_bridge.family import Session
from ictalog_bridge.stream import Block, Health

# Just under a second, which is how often samples are passed on.
_EVERY_S = 0.9
_WINDOW_REPORTS = 30
_RATE_TOLERANCE = 0.1


class HealthMeter:
    def __init__(self) -> None:
        self._lost = 0.0
        self._end_index: int | None = None
        # The time, the index reached and the samples lost, at each recent report.
        self._marks: deque[tuple[float, int, float]] = deque(maxlen=_WINDOW_REPORTS + 1)

    def begin_session(self) -> None:
        self._end_index = None
        self._marks.clear()

    def push(self, session: Session, blocks: list[Block], now_s: float) -> Health | None:
        """Take the blocks that were just passed on, and return a report if one is due."""
        if not blocks:
            return None
        first = self._end_index is None
        if first:
            self._marks.append((now_s, blocks[0].start_index, self._lost))
        for block in blocks:
            self._lost += 0 if self._end_index is None else block.start_index - self._end_index
            if session.decoder.skin_contact is None:
                self._lost += np.count_nonzero(np.isnan(block.uv)) / len(block.uv)
            self._end_index = block.end_index
        if not first and now_s - self._marks[-1][0] < _EVERY_S:
            return None
        self._marks.append((now_s, blocks[-1].end_index, self._lost))
        return self._report(session)

    def _report(self, session: Session) -> Health:
        decoder = session.decoder
        rate_hz = session.info.rate_hz
        elapsed_s, samples, lost = np.subtract(self._marks[-1], self._marks[0]).tolist()
        warning = decoder.warning
        if session.rate_is_claimed and elapsed_s >= 10 and abs(samples / elapsed_s / rate_hz - 1) > _RATE_TOLERANCE:
            warning = (
                f"The headset does not send at {rate_hz:g} Hz, so rhythms will be misjudged. "
                "Correct its rate, or check that the link is fast enough."
            )
        movement_g = float(np.ptp(decoder.acceleration_g, axis=0).max()) if decoder.acceleration_g else None
        decoder.acceleration_g.clear()
        return Health(
            battery_percent=decoder.battery_percent,
            loss_fraction=lost / samples,
            lost_samples=round(self._lost),
            skin_contact=decoder.skin_contact,
            movement_g=movement_g,
            warning=warning,
        )
