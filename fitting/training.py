"""Finds the weights of the score by maximum likelihood."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from fitting.listening import Heard, Seen
from fitting.scenes import REMIXED
from tensiometer.analysis import Explanation
from tensiometer.analysis.agreeing.pooling import frequencies, support
from tensiometer.analysis.results import Floats
from tensiometer.analysis.weighing.score import Layer, Score

# The units of each layer, and its passes over the cases.
SIEVE, SCALE = (24, 20), (96, 90)
LOOKS_AT_ONCE, RATE, DECAY = 256, 0.006, 0.15
# A line still holds the glide, and may hide a second mode. So the sieve should pass what is this near.
ROUGHLY = 0.06
# Evidence is jittered by this share of its spread, so that no fine detail of the simulator is leaned on.
JITTER = 0.2
# The errors have heavy tails, like Student's t with this many degrees of freedom. Its 95 % point is below.
FREEDOM, COVERAGE = 4, 2.78
WIDENING_WEIGHT = 0.15
# Real sounds are few, and are what the meter will meet, so they count for more: plucks, and other sounds.
PLUCK_WEIGHT, OTHER_WEIGHT, AS_RECORDED = 4, 3, 2


def is_right(hz: Floats, heard: Heard, slack: float = 0.0) -> Floats:
    if not heard.frequency_hz:
        return 0 * hz
    return np.asarray(np.abs(hz / heard.frequency_hz - 1) <= max(heard.tolerance, slack), float)


def _weight(heard: Heard) -> int:
    real = PLUCK_WEIGHT if heard.frequency_hz else OTHER_WEIGHT
    return 1 if heard.simulated else real * (1 if heard.kind.endswith(REMIXED) else AS_RECORDED)


def fit_looks(cases: Sequence[Heard]) -> Score:
    """The parts of the score that weigh one look's spans against each other and against no span."""
    sieve = fit_layer([(heard, sift) for heard in cases for sift in heard.sifts], *SIEVE, ROUGHLY)
    return Score(sieve, fit_layer([(heard, look) for heard in cases for look in heard.looks], *SCALE), {})


def fit_layer(looks: Sequence[tuple[Heard, Seen]], units: int, epochs: int, slack: float = 0.0) -> Layer:
    rows = np.concatenate([look.evidence for _, look in looks])
    mean, spread = rows.mean(axis=0), rows.std(axis=0) + 1e-6
    rows = (rows - mean) / spread
    right = np.concatenate([is_right(look.frequencies_hz, heard, slack) for heard, look in looks])
    # Only a simulated truth is exact enough to judge an error by.
    exact = (
        (not slack)
        * right
        * np.concatenate([np.full(len(look.errors), heard.simulated) for heard, look in looks])
    )
    misses = np.concatenate(
        [(look.frequencies_hz / (heard.frequency_hz or 1) - 1) / look.errors for heard, look in looks]
    )
    sizes = np.array([len(look.errors) for _, look in looks])
    firsts = np.cumsum(sizes) - sizes
    tickets = np.repeat(np.arange(len(looks)), [_weight(heard) for heard, _ in looks])

    random = np.random.default_rng(0)
    shapes = (rows.shape[1] + 1, units), (units + 1, 2)
    weights = [(random.standard_normal(shape) / np.sqrt(2 * shape[0])).astype(np.float32) for shape in shapes]
    moments = [[np.zeros_like(each), np.zeros_like(each)] for each in weights]
    noise = random.standard_normal((20_000, rows.shape[1])).astype(np.float32) * JITTER
    steps = epochs * len(looks) // LOOKS_AT_ONCE
    for step in range(1, steps + 1):
        chosen = random.choice(tickets, LOOKS_AT_ONCE)
        starts = np.cumsum(sizes[chosen]) - sizes[chosen]
        at = np.repeat(firsts[chosen] - starts, sizes[chosen]) + np.arange(sizes[chosen].sum())
        batch = rows[at] + noise[random.integers(len(noise) - len(at)) :][: len(at)]
        slopes = _slopes(weights, batch, starts, sizes[chosen], right[at], exact[at], misses[at])
        rate = RATE * min(step / 100, 0.5 + 0.5 * np.cos(np.pi * step / steps))
        for weight, slope, (first, second) in zip(weights, slopes, moments, strict=True):  # AdamW
            first += 0.1 * (slope - first)
            second += 0.01 * (slope**2 - second)
            weight -= rate * (first / (np.sqrt(second / (1 - 0.99**step)) + 1e-8) + DECAY * weight)
    inputs, outputs = (each.astype(float) for each in weights)
    inputs[-1] -= (mean / spread) @ inputs[:-1]
    inputs[:-1] /= spread[:, None]
    outputs[-1, 1] += np.log(COVERAGE / 2)
    return Layer(looks[0][1].names, inputs, outputs)


def _slopes(
    weights: list[Floats],
    rows: Floats,
    starts: NDArray[np.intp],
    sizes: NDArray[np.intp],
    right: Floats,
    exact: Floats,
    misses: Floats,
) -> list[Floats]:
    """The gradient of the negative log-likelihood of which span was right, if any, and of its miss."""
    inputs, outputs = weights
    units = np.maximum(rows @ inputs[:-1] + inputs[-1], 0)
    log_odds, widening = (units @ outputs[:-1] + outputs[-1]).T
    odds = np.exp(np.clip(log_odds, -40, 40))
    total, total_right = (np.repeat(np.add.reduceat(each, starts), sizes) for each in (odds, odds * right))
    squares = np.square(misses * exact * np.exp(-np.clip(widening, -5, 5)))
    by_odds = odds / (1 + total) - odds * right / (total_right + 1e-30)
    by_widening = WIDENING_WEIGHT * exact * (1 - (FREEDOM + 1) * squares / (FREEDOM + squares))
    late = (np.column_stack([by_odds, by_widening]) / len(starts)).astype(np.float32)
    early = late @ outputs[:-1].T * (units > 0)
    return [np.vstack([rows.T @ early, early.sum(axis=0)]), np.vstack([units.T @ late, late.sum(axis=0)])]


def explain(heard: Heard, score: Score) -> list[tuple[Explanation, ...]]:
    """What `score` makes of each onset of a case, from the look that settled it."""
    onsets = []
    for _, index in heard.onsets:
        found: list[Explanation] = []
        if index is not None:
            look = heard.looks[index]
            chances, widenings = score.scale.judge(look.evidence)
            widths_hz = 2 * look.frequencies_hz * look.errors * widenings
            found += map(Explanation, look.frequencies_hz.tolist(), widths_hz.tolist(), chances)
        onsets.append(tuple(sorted(found, key=lambda each: -each.probability)))
    return onsets


def fit_pooling(cases: Sequence[Heard], unseen: Sequence[Score], score: Score) -> Score:
    """The part that weighs onsets together. Each case is heard by `unseen[fold]`, which never saw it."""
    rows, right = [], []
    for heard in cases:
        onsets = explain(heard, unseen[heard.fold])
        for hz in frequencies(onsets):
            rows.append(support(onsets, hz))
            right.append(float(is_right(np.array(hz), heard)))
    table, truth = np.array([list(row.values()) for row in rows]), np.array(right)

    def loss(weights: Floats) -> tuple[float, Floats]:
        log_odds = table @ weights
        return float(np.logaddexp(0, log_odds).sum() - truth @ log_odds), table.T @ (expit(log_odds) - truth)

    best = minimize(loss, np.zeros(table.shape[1]), jac=True, method="L-BFGS-B").x
    return replace(score, pooling=dict(zip(rows[0], best.round(3).tolist(), strict=True)))


def as_json(score: Score) -> str:
    parts = {"pooling": json.dumps(score.pooling), "sieve": _layer(score.sieve), "scale": _layer(score.scale)}
    return _object(parts, "") + "\n"


def _layer(layer: Layer) -> str:
    """One line for each piece of evidence, with its weight in each unit."""

    def row(values: Floats) -> str:
        return json.dumps([float(f"{value:.4g}") for value in values])

    parts = {
        "evidence": _object(dict(zip(layer.names, map(row, layer.inputs), strict=False)), "  "),
        "biases": row(layer.inputs[-1]),
        "log odds": row(layer.outputs[:, 0]),
        "log widening": row(layer.outputs[:, 1]),
    }
    return _object(parts, " ")


def _object(parts: dict[str, str], indent: str) -> str:
    lines = ",\n".join(f"{indent} {json.dumps(name)}: {text}" for name, text in parts.items())
    return f"{{\n{lines}\n{indent}}}"
