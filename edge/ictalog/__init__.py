"""ictalog: an offline seizure logger and alarm. A logging aid, not a medical device.

The names in `__all__` are the public API, described in docs/research/python.md. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ictalog.analysis.histogram import Histogram, correlation_histogram
    from ictalog.analysis.peculiarity import Peculiarity, find_peculiar
    from ictalog.analysis.rhythm import Rhythm, fit_rhythm
    from ictalog.analysis.spikes import Spikes, SpikeTemplate, find_spikes
    from ictalog.conditioning.quality import Quality
    from ictalog.detection.bursts.burst import Burst
    from ictalog.detection.detector import Detector, Reading
    from ictalog.detection.events import Event, Finding
    from ictalog.detection.whole_recording import Detection, detect
    from ictalog.errors import IctalogError
    from ictalog.recordings.reader import read
    from ictalog.recordings.recording import Recording
    from ictalog.recordings.research.exchange import from_mne, to_annotations

    __version__: str

__all__ = [
    "Burst",
    "Detection",
    "Detector",
    "Event",
    "Finding",
    "Histogram",
    "IctalogError",
    "Peculiarity",
    "Quality",
    "Reading",
    "Recording",
    "Rhythm",
    "SpikeTemplate",
    "Spikes",
    "correlation_histogram",
    "detect",
    "find_peculiar",
    "find_spikes",
    "fit_rhythm",
    "from_mne",
    "read",
    "to_annotations",
]

# Imported on first use, so that `ictalog --help` does not wait for numpy.
_HOMES = {
    "Histogram": "analysis.histogram",
    "correlation_histogram": "analysis.histogram",
    "Peculiarity": "analysis.peculiarity",
    "find_peculiar": "analysis.peculiarity",
    "Rhythm": "analysis.rhythm",
    "fit_rhythm": "analysis.rhythm",
    "Spikes": "analysis.spikes",
    "SpikeTemplate": "analysis.spikes",
    "find_spikes": "analysis.spikes",
    "Burst": "detection.bursts.burst",
    "from_mne": "recordings.research.exchange",
    "to_annotations": "recordings.research.exchange",
    "Detection": "detection.whole_recording",
    "Detector": "detection.detector",
    "Event": "detection.events",
    "Finding": "detection.events",
    "IctalogError": "errors",
    "Quality": "conditioning.quality",
    "Reading": "detection.detector",
    "Recording": "recordings.recording",
    "detect": "detection.whole_recording",
    "read": "recordings.reader",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version("ictalog")
    if name not in _HOMES:
        raise AttributeError(f"module 'ictalog' has no attribute '{name}'")
    return getattr(import_module(f"ictalog.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
