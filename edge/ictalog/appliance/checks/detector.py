"""Checks that the detector loads, runs and keeps up, on simulated EEG."""

import time

from ictalog.appliance.checks import advice
from ictalog.appliance.checks.result import Result, failed, ok, skipped, warning
from ictalog.appliance.machine import Machine
from ictalog.errors import IctalogError
from ictalog.settings import Settings

_LABELS = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2", "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
_RATE_HZ = 250
_TRIAL_S = 30
_TIGHT, _TOO_SLOW = 0.25, 0.6


def models(machine: Machine, settings: Settings) -> Result:
    from ictalog.detection.detector import Detector
    from ictalog.inference.folder import open_folder, shipped_names
    from ictalog.monitor.model_choice import choose_model
    from ictalog.simulation import recording_with_seizure

    try:
        for name in shipped_names():
            open_folder(name)
        chosen, notices = choose_model(None, settings.detection, settings.data_dir)
    except IctalogError as error:
        return failed(str(error), "Install ictalog again.", advice.BADLY_INSTALLED)
    if damaged := [notice.text for notice in notices if notice.urgent]:
        return failed(
            damaged[0],
            "Train that model again, or set model in the settings to one from `ictalog models`.",
            advice.DAMAGED_MODEL,
        )
    # Only the default is known to suit this simulation. It proves the arithmetic, which all models share.
    detector = Detector(_LABELS[:8], _RATE_HZ)
    detector.push(recording_with_seizure(_LABELS[:8], _RATE_HZ, 70, 25, 35))
    if len(detector.events) != 1:
        return failed(
            "The default model did not find one clear simulated seizure.",
            "Install ictalog again.",
            advice.BADLY_INSTALLED,
        )
    return ok(f"'{chosen.name}' and the shipped models are intact, and a simulated seizure was found.")


def speed(machine: Machine, settings: Settings) -> Result:
    from ictalog.detection.detector import Detector
    from ictalog.simulation import background

    labels = _LABELS if not settings.headset.channels else [name for name in settings.headset.channels if name != "-"]
    try:
        detector = Detector(labels, _RATE_HZ, model=settings.detection.model)
    except IctalogError as error:
        return skipped(f"The detector cannot be timed. {error}")
    uv = background(labels, _RATE_HZ, _TRIAL_S)
    step = _RATE_HZ // 10
    started_s = time.process_time()
    for start in range(0, uv.shape[1], step):
        detector.push(uv[:, start : start + step])
    share = (time.process_time() - started_s) / _TRIAL_S
    finding = f"Detection on {len(labels)} channels takes {share:.1%} of one core."
    if share > _TIGHT:
        remedy = "Check the power supply and the cooling, or use fewer channels or a faster Pi."
        return (failed if share > _TOO_SLOW else warning)(finding, remedy, advice.SLOW)
    return ok(finding)
