"""The one fitted score. `python -m fitting` writes its weights to `score.json`.

A span's evidence passes through one small layer of units, and gives its odds against "no span" and a factor
on its error. A smaller layer first says which spans are worth measuring, and a linear part pools the onsets.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from tensiometer.analysis.measuring.lines import SURE
from tensiometer.analysis.results import Explanation, Floats
from tensiometer.analysis.weighing.evidence import Evidence
from tensiometer.analysis.weighing.series import Series
from tensiometer.analysis.weighing.spans import Span

WEIGHTS = Path(__file__).with_name("score.json")
# No span repeats better than this standard error, whatever the fit says.
LEAST_ERROR = 0.001
# By its lines alone, a span needs this probability to be measured. Most of the work is in the measuring.
WORTH_MEASURING, MOST_MEASURED = 0.025, 3


@dataclass(frozen=True, eq=False)
class Layer:
    names: tuple[str, ...]
    inputs: Floats
    """[piece of evidence, unit], with each unit's bias last."""
    outputs: Floats
    """[unit, log odds or log widening], with the biases last."""

    def judge(self, rows: Floats) -> tuple[list[float], list[float]]:
        """Each row's probability and widening. What the probabilities leave over is that of no span."""
        units = np.maximum(rows @ self.inputs[:-1] + self.inputs[-1], 0)
        log_odds, widenings = (units @ self.outputs[:-1] + self.outputs[-1]).T
        chances = np.exp(log_odds - np.logaddexp.reduce(log_odds, initial=0.0))
        return chances.tolist(), np.exp(widenings.clip(0, 2)).tolist()

    def table(self, evidence: list[Evidence]) -> Floats:
        return np.array(list(map(itemgetter(*self.names), evidence))).reshape(-1, len(self.names))


@dataclass(frozen=True, eq=False)
class Score:
    sieve: Layer
    scale: Layer
    pooling: dict[str, float]

    def sift(self, proposed: dict[Series, Evidence], least: float = WORTH_MEASURING) -> list[Series]:
        """Those that are worth measuring, the likeliest first."""
        chances, _ = self.sieve.judge(self.sieve.table([*proposed.values()]))
        ranked = sorted(zip(chances, proposed, strict=True), key=lambda pair: -pair[0])
        return [series for chance, series in ranked[:MOST_MEASURED] if chance > least]

    def weigh(self, spans: list[Span], evidence: list[Evidence]) -> list[Explanation]:
        return list(map(_explanation, spans, *self.scale.judge(self.scale.table(evidence))))

    def pooled(self, evidence: Evidence) -> float:
        log_odds = sum(weight * evidence[name] for name, weight in self.pooling.items())
        return 0.5 + 0.5 * math.tanh(log_odds / 2)


def _explanation(span: Span, probability: float, widening: float) -> Explanation:
    hz, error = span.fundamental
    heard_hz = {n: line.frequency_hz for n, line in span.series.partials.items() if line.snr > SURE}
    heard_hz |= {n: ring.frequency_hz for n, ring in span.rings.items() if n in heard_hz}
    return Explanation(
        frequency_hz=hz,
        uncertainty_hz=2 * hz * math.hypot(error, LEAST_ERROR) * widening,
        probability=probability,
        harmonics_hz=tuple(heard_hz[n] for n in sorted(heard_hz) if n > 1),
        from_harmonics=span.cut,
    )


@cache
def shipped() -> Score:
    stored = json.loads(WEIGHTS.read_text(encoding="utf-8"))
    return Score(_layer(stored["sieve"]), _layer(stored["scale"]), stored["pooling"])


def _layer(stored: dict[str, Any]) -> Layer:
    inputs = np.array([*stored["evidence"].values(), stored["biases"]])
    return Layer(tuple(stored["evidence"]), inputs, np.array([stored["log odds"], stored["log widening"]]).T)
