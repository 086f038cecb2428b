from pathlib import Path

import numpy as np
import pytest

import ictalog
from ictalog.simulation import background, seizure
from support.eeg import CYTON, MUSE, swaying

RATE_HZ = 128
RELEASED = Path(__file__).parents[1] / "release/0.1.0/data/personal-model"
models = pytest.mark.parametrize("model", ["default", RELEASED], ids=["default", "released"])


def after(uv, model="default", labels=CYTON):
    detector = ictalog.Detector(labels, RATE_HZ, model=model)
    detector.feed(uv)
    return detector


def usual_log_power(detector):
    return detector._features.baseline.state[0].mean()


@models
def test_a_restored_baseline_scores_as_the_one_that_ran_on(model):
    before, later = np.hsplit(0.25 * background(CYTON, RATE_HZ, 150), [120 * RATE_HZ])
    later = later + 0.15 * seizure(CYTON, RATE_HZ, 30)
    running, restored, fresh = after(before, model), *(ictalog.Detector(CYTON, RATE_HZ, model=model) for _ in range(2))
    assert restored.restore_baseline(running.export_baseline())
    assert restored.export_baseline() == running.export_baseline()
    ran, resumed, restarted = (
        np.array([r.score for r in each.push(later)])[20:] for each in (running, restored, fresh)
    )
    assert np.abs(resumed - ran).mean() < np.abs(restarted - ran).mean() / 2


def test_damaged_or_foreign_bytes_are_ignored():
    uv = background(CYTON, RATE_HZ, 20)
    saved, detector = after(uv).export_baseline(), ictalog.Detector(CYTON, RATE_HZ)
    untouched = detector.export_baseline()
    flipped = [saved[:at] + bytes([saved[at] ^ 1]) + saved[at + 1 :] for at in (0, 17, 25, len(saved) - 1)]
    foreign = [after(uv[:4], labels=MUSE).export_baseline(), after(uv, RELEASED).export_baseline()]
    for bad in (b"", saved[:-4], saved + b"\0", *flipped, *foreign):
        assert not detector.restore_baseline(bad)
    assert detector.export_baseline() == untouched


def test_movement_is_not_learnt():
    uv = background(CYTON, RATE_HZ, 270)
    detector = after(uv[:, : 90 * RATE_HZ])
    calm = usual_log_power(detector)
    detector.feed(uv[:, 90 * RATE_HZ :] + swaying((8, 180 * RATE_HZ), RATE_HZ, 300))
    assert usual_log_power(detector) == pytest.approx(calm, abs=0.2)


@pytest.mark.parametrize("held", [True, False])
def test_a_lasting_change_is_learnt_unless_the_baseline_is_held(held):
    detector = after(background(CYTON, RATE_HZ, 90))
    calm = usual_log_power(detector)
    detector.hold_baseline(held)
    detector.feed(4 * background(CYTON, RATE_HZ, 900, seed=1))
    assert usual_log_power(detector) - calm == pytest.approx(0 if held else np.log(16), abs=0.3)


def test_what_a_young_baseline_learnt_from_a_seizure_is_taken_back():
    uv = background(CYTON, RATE_HZ, 140)
    calm = usual_log_power(after(uv[:, : 27 * RATE_HZ]))
    uv[:, 15 * RATE_HZ :] += 2.5 * np.tile(seizure(CYTON, RATE_HZ, 40)[:, 15 * RATE_HZ : 20 * RATE_HZ], 25)
    detector = after(uv)
    (event,) = detector.events
    assert event.onset_s + event.duration_s > 135
    assert usual_log_power(detector) == pytest.approx(calm, abs=0.3)
