"""Puts the detector's view of a second into the terms of the rules."""

from collections import Counter

import numpy as np

from ictalog.conditioning.quality import Quality, Verdict, verdict
from ictalog.detection.detector import Reading
from ictalog.detection.events import Event, Finding
from ictalog.errors import IctalogError
from ictalog.language import phrase, sentences
from ictalog.monitor.rules.inputs import Pattern, SecondSeen

_BAD = frozenset(quality for quality in Quality if verdict(quality) == Verdict.BAD_ELECTRODE)
_OFF_THE_SKIN = phrase("The headset is not touching the skin. Put it back on the head.")
_HUM = phrase("There is only mains hum. Check that the headset is on the head and touches the skin.")
_REMEDIES = {
    Quality.GAP: phrase("Much of the EEG is lost on its way. Bring the headset nearer, and check its battery."),
    Quality.FLAT: phrase("The headset's signal is flat. Check that it is on the head, with its leads plugged in."),
    Quality.RAILED: phrase(
        "The EEG is off the scale. Check that the headset is on the head, and its reference electrode."
    ),
    Quality.HUM: _HUM,
    Quality.LOOSE: _HUM,
    Quality.NOISY: phrase("The EEG is drowned in noise. Check that the headset sits firmly on the head."),
}
_FAILED = phrase("The detector has failed.")
_RESTART = phrase("Switch the Pi off and on.")


class FactMaker:
    def __init__(self, labels: tuple[str, ...], threshold: float) -> None:
        self._labels = labels
        self._threshold = threshold
        self._event_alarm_s: float | None = None

    def change_detector(self, threshold: float, last: Reading | None) -> None:
        """An event that both the old detector and the new one have open is the same event."""
        self._threshold = threshold
        if self._event_alarm_s is not None:
            self._event_alarm_s = last.event.alarm_s if last and last.event else None

    def fact(self, at_s: float, reading: Reading | None, failure: Exception | None, on_skin: bool | None) -> SecondSeen:
        event = reading.event if reading else None
        known_alarm_s = self._event_alarm_s
        self._event_alarm_s = event.alarm_s if event else None
        failed = None if failure is None else _in_words(failure)
        if reading is None:
            return SecondSeen(at_s, scored=False, failure=failed)
        bad: tuple[str, ...] = ()
        if not _BAD.isdisjoint(reading.quality):
            bad = tuple(label for label, quality in zip(self._labels, reading.quality, strict=True) if quality in _BAD)
        return SecondSeen(
            at_s,
            scored=reading.usable,
            electrode_count=len(self._labels),
            bad_electrodes=bad,
            warning=reading.finding == Finding.WARNING,
            pattern=self._pattern(reading, event, is_new=event.alarm_s != known_alarm_s) if event else None,
            is_on_skin=_is_on_skin(reading),
            violent=reading.violent,
            burst=reading.burst is not None,
            remedy=None if reading.usable else _remedy(reading, on_skin),
            failure=failed,
        )

    def _pattern(self, reading: Reading, event: Event, is_new: bool) -> Pattern:
        is_showing = is_new or event.onset_s + event.duration_s > reading.t_s - 0.5
        return Pattern(
            age_s=reading.t_s - event.onset_s,
            is_new=is_new,
            is_showing=is_showing,
            is_strong=is_new or reading.score >= self._threshold or (event.convulsion and reading.violent),
            signal_lost=event.signal_lost,
            score=reading.score,
            confidence=event.confidence,
            size_uv=size_uv(reading),
            channels=event.channels,
        )


def size_uv(reading: Reading) -> float:
    rows = [row for row, quality in enumerate(reading.quality) if quality not in _BAD]
    return float(np.std(reading.uv[rows], axis=1).mean()) if rows else 0.0


def _is_on_skin(reading: Reading) -> bool:
    return 2 * reading.quality.count(Quality.GOOD) >= len(reading.quality)


def _remedy(reading: Reading, on_skin: bool | None) -> str | None:
    if on_skin is False:
        return _OFF_THE_SKIN
    causes = Counter(quality for quality in reading.quality if quality in _REMEDIES)
    return _REMEDIES[causes.most_common(1)[0][0]] if causes else None


def _in_words(failure: Exception) -> str:
    if isinstance(failure, IctalogError):
        return sentences(_FAILED, str(failure))
    return sentences(_FAILED, _RESTART, f"({type(failure).__name__})")
