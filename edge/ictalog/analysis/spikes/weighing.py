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
    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: float

    def weigh(self, evidence: Mapping[str, Floats]) -> Floats:
        """Above 0, a match counts."""
        rows = np.array([evidence[name] for name in self.names]).T
        return np.asarray(np.maximum(rows @ self.hidden + self.hidden_bias, 0) @ self.output + self.output_bias)


@cache
def shipped_weights() -> Weights:
    stored = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    layers = (np.array(stored[name]) for name in ("hidden", "hidden_bias", "output"))
    hidden, hidden_bias, output = layers
    return Weights(stored["names"], hidden, hidden_bias, output, stored["output_bias"])
