"""Fits the linear model, and writes it as the C file that the core compiles in."""

from dataclasses import dataclass

import native
import numpy as np
from scipy import optimize, special

FILE = native.ROOT / "dsp/chains/intelligibility/weights.h"
HEAD = """/* Weights, as "dsp/training/train intelligibility" wrote them.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

"""
OURS = ["odds", "modulation", *(f"glimpses {i}" for i in range(1, 5))]
CEPSTRA = [f"{kind} {i}" for kind in ("cepstrum", "delta") for i in range(1, 18)]
# In the order of passage.h.
NAMES = ["voice ratio", "harmonic ratio", "high energy", "high content", "subband deviation",
         "centroid deviation", "tempo", "event density", *OURS, *CEPSTRA]
PAPERS = [name for name in NAMES if name not in OURS]
# These rise with the voice, and go together. Left free, the fit sets one against another, and the
# score can then fall as the voice rises.
RISING = ["voice ratio", "harmonic ratio", *OURS]
# On the square of each weight, for features with a deviation of 1. The other features tell the few
# singers and bands apart, so they get more.
PENALTIES = np.where(np.isin(NAMES, RISING), 5.0, 60.0)
# An error counts by its square up to about this, and beyond by its size. Now and then the
# recognizer gives up on a clear mix.
KNEE = 0.15
RANGE = (1, 99)  # the percentiles to which each feature is held


@dataclass
class Passages:
    """Those of many mixes."""

    features: np.ndarray  # (passage, feature)
    mix: np.ndarray  # the index of each passage's mix
    share: np.ndarray  # of its mix's time with a voice
    mixes: int

    @classmethod
    def of(cls, rows: list[np.ndarray]) -> "Passages":
        """From what native.passages() gives for each mix."""
        return cls(np.concatenate(rows)[:, 2:],
                   np.repeat(np.arange(len(rows)), [len(each) for each in rows]),
                   np.concatenate([each[:, 0] / each[:, 0].sum() for each in rows]), len(rows))

    def mean(self, values: np.ndarray) -> np.ndarray:
        """By mix, and 0 for one without a voice."""
        return np.bincount(self.mix, self.share * values, self.mixes)


@dataclass
class Model:
    low: np.ndarray
    high: np.ndarray
    weights: np.ndarray
    bias: float

    def scores(self, passages: Passages) -> np.ndarray:
        held = passages.features.clip(self.low, self.high)
        return passages.mean(special.expit(held @ self.weights + self.bias))

    def write(self) -> None:
        rows = (f"  {{ {low:.6g}, {high:.6g}, {weight:.6g} }}, /* {name} */\n"
                for name, low, high, weight in zip(NAMES, self.low, self.high, self.weights))
        FILE.write_text(f"{HEAD}static const double bias = {self.bias:.6g};\n\n"
                        f"static const Term terms[] = {{\n{''.join(rows)}}};\n")


def fit(passages: Passages, labels: np.ndarray, names: list[str] = NAMES,
        penalties: np.ndarray = PENALTIES) -> Model:
    """Minimizes the errors of the mixes' scores, on the features that are named."""
    low, high = np.percentile(passages.features, RANGE, axis=0)
    held = passages.features.clip(low, high)
    scale = np.isin(NAMES, names) / (held.std(axis=0) + 1e-12)
    x = np.column_stack([(held - held.mean(axis=0)) * scale, np.ones(len(held))])
    has_voice, penalties = np.isin(np.arange(passages.mixes), passages.mix), np.append(penalties, 0)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        each = special.expit(x @ weights)
        error = (passages.mean(each) - labels) * has_voice
        size = np.hypot(error, KNEE)
        slope = (error / size)[passages.mix] * passages.share * each * (1 - each)
        return (np.sum(size - KNEE) + penalties @ weights ** 2 / 2, slope @ x + penalties * weights)

    found = optimize.minimize(loss, np.zeros(x.shape[1]), jac=True, method="L-BFGS-B",
                              bounds=[(0 if name in RISING else None, None)
                                      for name in (*NAMES, "bias")],
                              options={"ftol": 1e-13}).x
    weights = found[:-1] * scale
    return Model(low, high, weights, found[-1] - held.mean(axis=0) @ weights)
