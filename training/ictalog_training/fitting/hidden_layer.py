"""A fitted network's last hidden layer, as a step that skl2onnx can put in front of another classifier."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from skl2onnx import update_registered_converter
from skl2onnx.algebra import onnx_ops
from skl2onnx.common.data_types import FloatTensorType
from sklearn.base import BaseEstimator, TransformerMixin

from ictalog.arrays import Floats


class HiddenLayer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    def __init__(self, layers: Sequence[tuple[Floats, Floats]]) -> None:
        """The weights and biases of each layer up to the last hidden one."""
        self.layers = layers

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def fit(self, rows: Floats, labels: object = None) -> "HiddenLayer":
        return self

    def transform(self, rows: Floats) -> Floats:
        for weights, biases in self.layers:
            rows = np.maximum(rows @ weights + biases, 0, dtype=np.float32)
        return rows


def _set_shape(operator: Any) -> None:
    operator.outputs[0].type = FloatTensorType([None, len(operator.raw_operator.layers[-1][1])])


def _convert(scope: Any, operator: Any, container: Any) -> None:
    node = operator.inputs[0]
    opset = container.target_opset
    for weights, biases in operator.raw_operator.layers:
        summed = onnx_ops.OnnxGemm(node, weights.astype(np.float32), biases.astype(np.float32), op_version=opset)
        node = onnx_ops.OnnxRelu(summed, op_version=opset)
    onnx_ops.OnnxIdentity(node, op_version=opset, output_names=operator.outputs[:1]).add_to(scope, container)


update_registered_converter(HiddenLayer, "IctalogHiddenLayer", _set_shape, _convert)
