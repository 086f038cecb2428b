"""One ONNX classifier, run on one thread. The only place that imports onnxruntime."""

import os

import numpy as np

from ictalog.arrays import Floats

# Read at import. Without it onnxruntime keeps a device id under the home folder and may upload.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import onnxruntime


class Graph:
    """A classifier exported without ZipMap: one float input, and probabilities or scores as its last output."""

    def __init__(self, onnx: bytes) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        self._session = onnxruntime.InferenceSession(
            onnx, options, providers=["CPUExecutionProvider"], enable_fallback=False
        )
        (entrance,) = self._session.get_inputs()
        self._input = entrance.name
        self._output = self._session.get_outputs()[-1].name
        self.feature_count = int(entrance.shape[1])

    def run(self, rows: Floats) -> Floats:
        """(rows, features) to (rows, classes)."""
        return np.asarray(self._session.run([self._output], {self._input: np.asarray(rows, np.float32)})[0])
