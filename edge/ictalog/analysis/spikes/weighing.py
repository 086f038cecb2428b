"""Weighs a match's evidence with a small network, fitted to tell added spikes from what healthy EEG holds."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ictalog.arrays import Floats

WEIGHTS_FILE = Path(__file__).with_name("weights.json")


@dataclass(frozen=True, eq=False)
class Weights:
    names: list[str]
    layers: list[tuple[Floats, Floats]]
    """Each one's matrix and bias."""

    def weigh(self, evidence: Mapping[str, Floats]) -> Floats:
        """The log odds that each match is a spike."""
        rows = np.array([evidence[name] for name in self.names]).T
        *hidden, (last_matrix, last_bias) = self.layers
        for matrix, bias in hidden:
            rows = np.maximum(rows @ matrix + bias, 0)
        return np.asarray((rows @ last_matrix + last_bias)[:, 0])


@cache
def shipped_weights() -> Weights:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    return Weights(stored["names"], [(np.array(matrix), np.array(bias)) for matrix, bias in stored["layers"]])
