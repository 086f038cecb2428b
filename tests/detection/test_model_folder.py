import json
import shutil

import pytest

from ictalog.inference.folder import SHIPPED
from support.cli import refusal, run_json


@pytest.fixture
def model(tmp_path):
    return shutil.copytree(SHIPPED / "default", tmp_path / "model")


def test_models_lists_the_default():
    assert "default" in [row["name"] for row in run_json("models")]


@pytest.mark.parametrize(("name", "cause"), [("model.onnx", "checksum"), ("model.json", "damaged")])
def test_a_damaged_file_is_refused(model, name, cause):
    (model / name).write_bytes((model / name).read_bytes()[:-20])
    assert cause in refusal("detect", "any.edf", "--model", model)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"feature_version": 99}, "feature_version"),
        ({"format_version": 99}, "Upgrade"),
        ({"rate_hz": 256}, "rate_hz"),
        ({"thresholds": {"normal": 7}}, "thresholds"),
        ({"background_offsets": {"poor_contact": "much"}}, "background_offsets"),
        ({"kind": "histogram"}, "needs a seizure model"),
    ],
)
def test_a_mismatch_is_refused(model, change, cause):
    manifest = model / "model.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    assert cause in refusal("detect", "any.edf", "--model", model)


def test_an_unknown_name_lists_the_known_ones():
    assert "default" in refusal("detect", "any.edf", "--model", "nonesuch")
