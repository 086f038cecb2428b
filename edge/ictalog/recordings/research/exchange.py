"""The public way in from MNE, and out to it."""

from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import Any

from ictalog.errors import IctalogError, missing_extra
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.recording import Mark, Recording, Span


def from_mne(raw: Any, *, channels: Sequence[str] | None = None) -> Recording:
    """The EEG channels of an `mne.io.Raw`, in microvolts. `channels` renames them, as it does in `read`."""
    _require_mne()
    from ictalog.recordings.reader import examine_contents
    from ictalog.recordings.research.mne_adapter import raw_contents

    try:
        return examine_contents(raw_contents(raw, channels)).recording
    except UnreadableError as error:
        raise IctalogError(f"The Raw object {error}") from None


def to_mne(recording: Recording, events: Iterable[Span]) -> Any:
    _require_mne()
    from ictalog.recordings.research.mne_adapter import to_raw

    return to_raw(recording, events)


def to_annotations(events: Iterable[Span]) -> Any:
    """Events and bursts as `mne.Annotations`, timed from the first sample."""
    _require_mne()
    from ictalog.recordings.research import mne_adapter

    return mne_adapter.to_annotations([Mark.of_event(event) for event in events])


def _require_mne() -> None:
    if find_spec("mne") is None:
        raise missing_extra("formats", "Working with MNE")
