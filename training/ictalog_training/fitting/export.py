"""scikit-learn to ONNX, with proof that the two agree."""

from typing import Any

import numpy as np
from skl2onnx import to_onnx

from ictalog.arrays import Floats
from ictalog.errors import IctalogError
from ictalog.inference.graph import Graph

_TOLERANCE = 1e-3
# float32 can flip a split or a nearest neighbour for a row that sits exactly on the boundary.
_MOST_DISAGREEING = 0.005


def export_classifier(classifier: Any, rows: Floats) -> bytes:
    """Convert a fitted classifier, and check the runtime's probabilities on `rows` against its own."""
    rows = np.asarray(rows, np.float32)
    last_step = classifier.steps[-1][1] if hasattr(classifier, "steps") else classifier
    # A regressor gives the probabilities as its values.
    is_classifier = hasattr(last_step, "predict_proba")
    options: dict[str, object] = {"zipmap": False} if is_classifier else {}
    # Without cdist, neighbours are found in a loop that is many times slower.
    options |= {"optim": "cdist"} if hasattr(last_step, "kneighbors") else {}
    model = to_onnx(classifier, rows[:1], options={id(last_step): options}, target_opset={"": 17, "ai.onnx.ml": 3})
    model.graph.name = "ictalog"  # The default is random, and a rebuilt model should be identical.
    onnx = bytes(model.SerializeToString())
    expected = classifier.predict_proba(rows) if is_classifier else classifier.predict(rows)
    difference = np.abs(Graph(onnx).run(rows) - expected).max(axis=1)
    disagreeing = float(np.mean(~(difference <= _TOLERANCE)))
    if disagreeing > _MOST_DISAGREEING:
        raise IctalogError(
            f"ONNX and scikit-learn disagree on {disagreeing:.1%} of the rows, so no model was written. "
            "Upgrade skl2onnx and onnxruntime, or choose another classifier."
        )
    return onnx
