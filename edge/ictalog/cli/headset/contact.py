"""Each electrode's contact, in words, judged as the detector judges it."""

from ictalog.conditioning.conditioner import Conditioner
from ictalog.conditioning.quality import Quality
from ictalog.conditioning.remedies import contact_word, remedy
from ictalog_bridge.stream import Block, StreamInfo

GOOD = contact_word(Quality.GOOD)


class ContactMeter:
    def __init__(self, info: StreamInfo) -> None:
        self._labels = info.labels
        self._conditioner = Conditioner(len(info.labels), info.rate_hz)
        self._latest = [Quality.SETTLING] * len(info.labels)
        self._first_index: int | None = None
        self._seconds = 0
        self._good_seconds = dict.fromkeys(info.labels, 0)

    def push(self, block: Block) -> None:
        if self._first_index is None:
            self._first_index = block.start_index
        for seconds in self._conditioner.push(block.uv, block.start_index - self._first_index):
            self._latest = [Quality(code) for code in seconds.quality[-1].tolist()]
            # Every start has to settle, which says nothing against the contact.
            fine = (seconds.quality == Quality.GOOD) | (seconds.quality == Quality.SETTLING)
            self._seconds += len(fine)
            for label, count in zip(self._labels, fine.sum(axis=0).tolist(), strict=True):
                self._good_seconds[label] += count

    def words(self) -> dict[str, str]:
        """How each electrode did in the last whole second."""
        return {label: contact_word(quality) for label, quality in zip(self._labels, self._latest, strict=True)}

    def remedies(self) -> list[str]:
        """What to do about each electrode that was not good in the last whole second."""
        return list(filter(None, map(remedy, self._latest, self._labels)))

    def good_fractions(self) -> dict[str, float]:
        """The share of the time so far in which each electrode was good; empty before the first second."""
        return {label: count / self._seconds for label, count in self._good_seconds.items() if self._seconds}
