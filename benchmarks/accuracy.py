"""Accuracy on simulated taps: `python -m benchmarks.accuracy [CASES [SEED]]`."""

import sys
from collections.abc import Callable

import numpy as np

from benchmarks.cases import RATE, Case, Cases
from tensiometer.analysis import Analyzer, Tap, agree

RIGHT_WITHIN = 0.01


def score(name: str, make: Callable[[], Case], count: int) -> None:
    errors, widths = [], []
    for _ in range(count):
        sound, truth_hz = make()
        analyzer = Analyzer(RATE)
        result = agree(
            [found for found in analyzer.feed(sound) + analyzer.finish() if isinstance(found, Tap)]
        )
        if result.frequency_hz and result.uncertainty_hz:
            errors.append(abs(result.frequency_hz / truth_hz - 1))
            widths.append(result.uncertainty_hz / truth_hz)
    wrong = sum(error > RIGHT_WITHIN for error in errors)
    print(
        f"{name:32}{len(errors) - wrong:6}{count - len(errors):6}{wrong:6}"
        f"{np.median(errors):9.2%}{np.median(widths):9.2%}{np.less_equal(errors, widths).mean():9.0%}"
    )


def main(count: int = 200, seed: int = 0) -> None:
    print(f"Right means within {RIGHT_WITHIN:.0%}. Error and uncertainty are medians.")
    print(f"{'':32}{'right':>6}{'none':>6}{'wrong':>6}{'error':>9}{'uncert.':>9}{'covered':>9}")
    for name, make in Cases(seed).kinds().items():
        score(name, make, count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
