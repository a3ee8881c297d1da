"""Proposes fundamentals: each way in which the lines could form the stretched series of a span."""

import math
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter, itemgetter

import numpy as np

from tensiometer.analysis.measuring.lines import SURE, Line
from tensiometer.analysis.results import FULL_RANGE_HZ

# B in f_n = n f sqrt((1 + B n^2) / (1 + B)), from a string's to that of a short, thick span.
STIFFNESSES = np.array([0, 0.7, 1.6, 3, 5, 7.5, 11, 15, 20, 26, 33], np.float32) / 1000
# Stiffer series fit chance lines more easily, so they count for a little less.
_FAVOR = 1 / (1 + 3 * STIFFNESSES)
# How far a partial may lie from its place, beyond the blur of its line.
PLACE_SLACK = 0.011
HIGHEST_PARTIAL = 18
# Each of this many leading lines is tried as each of the first partials, up to this one.
MOST_ANCHORS, HIGHEST_ANCHOR = 8, 4
MOST_LINES = 20
# A partial counts this much less for each one missing below it.
PER_GAP = 0.75
# Below this Q a line is a thump.
THUMP_Q = 5.0
# A line leads a series from this SNR, and one must reach that. Noise makes fainter ones all the time.
ANCHOR_SNR, LEAD_SNR = 10.0, 16.0
# The score sifts the proposals, so the bar is low: this share of the best one's weight. One whose
# fundamental showed no line must be among this many best.
LEAST_SHARE, MOST_UNHEARD = 0.12, 3
LOWEST_HZ = 0.9 * FULL_RANGE_HZ[0]
WEIGHT = attrgetter("weight")


@dataclass(frozen=True, eq=False)
class Series:
    fundamental_hz: float
    """Rough: it still holds some of the glide."""
    partials: dict[int, Line]
    stiffness: float
    weight: float

    @cached_property
    def lead(self) -> Line:
        return max(self.partials.values(), key=WEIGHT)

    @cached_property
    def loudest(self) -> float:
        return max(line.amplitude for line in self.partials.values()) + 1e-30

    @cached_property
    def surprise(self) -> dict[int, float]:
        """How unlikely each partial is to lie so near its place by chance, in nats. The first has none."""
        found, expected = {}, 0.0
        for n, line in list(self.partials.items())[1:]:
            if line.snr > SURE / 2:
                off = line.frequency_hz / self.place_hz(n) - 1
                miss, expected = math.hypot(off - expected, line.blur / 2, 0.001), (expected + off) / 2
                found[n] = max(math.log(0.3 / n / miss), 0) * min(math.log(line.snr / 5) / 2, 1)
        return found

    def surprise_around(self, upper: "Series") -> float:
        """If `upper` could be overtones of this series, the surprise of the partials that it leaves out."""
        if self.fundamental_hz > 0.6 * upper.fundamental_hz or upper.lead not in self.partials.values():
            return 0.0
        return sum(
            size for n, size in self.surprise.items() if self.partials[n] not in upper.partials.values()
        )

    def is_twin(self, line: Line) -> bool:
        """A span swings in two planes, so an overtone may show as two lines."""
        number = round(line.frequency_hz / self.fundamental_hz)
        twin = self.partials.get(number) if number > 1 else None
        return abs(line.frequency_hz / twin.frequency_hz - 1) < 0.025 if twin else False

    def place_hz(self, number: float) -> float:
        return self.fundamental_hz * stretch(number, self.stiffness)


def stretch(number: float, stiffness: float) -> float:
    """Where a partial lies, as a multiple of the fundamental."""
    return number * math.sqrt((1 + stiffness * number**2) / (1 + stiffness))


def propose(lines: list[Line]) -> list[Series]:
    """The series that explain the most, each fundamental once, the weightiest first."""
    lines = sorted((line for line in lines if line.q > THUMP_Q), key=WEIGHT, reverse=True)[:MOST_LINES]
    anchors = [index for index, line in enumerate(lines) if line.snr > ANCHOR_SNR][:MOST_ANCHORS]
    if not any(line.snr > LEAD_SNR for line in lines):
        return []
    hz, blur, weights = np.array([(x.frequency_hz, x.blur, x.weight) for x in lines], np.float32).T
    # The axes are the anchor, its number, the stiffness and the line.
    b, numbers = STIFFNESSES[:, None], np.arange(1, HIGHEST_ANCHOR + 1, dtype=np.float32)[:, None, None]
    bases_hz = hz[anchors, None, None, None] / (numbers * np.sqrt(1 + b * numbers**2))
    ratios = hz / bases_hz
    nearest = np.maximum(np.rint(ratios * np.sqrt(2 / (1 + np.sqrt(1 + 4 * b * ratios**2)))), 1)
    slack = np.minimum(PLACE_SLACK + np.hypot(blur, blur[anchors, None, None, None]), 0.2 / nearest)
    off = (ratios / (nearest * np.sqrt(1 + b * nearest**2)) - 1) / slack
    fits = np.maximum(1 - 0.5 * off**2, 0) * (np.abs(off) < 1) * (nearest <= HIGHEST_PARTIAL) * weights
    best = (fits / np.sqrt(nearest)).sum(axis=3) * _FAVOR

    found = []
    for at, stiff in np.ndenumerate(best.argmax(axis=2)):
        tried = zip(fits[*at, stiff].tolist(), nearest[*at, stiff].tolist(), lines, strict=True)
        members = sorted([each for each in tried if each[0]], key=itemgetter(0))
        partials = {int(n): (line, fit) for fit, n, line in members}
        order, stiffness = sorted(partials), float(STIFFNESSES[stiff])
        fundamental_hz = partials[order[0]][0].frequency_hz / stretch(order[0], stiffness)
        if math.gcd(*order) == 1 and fundamental_hz > LOWEST_HZ:
            total = sum(partials[n][1] * PER_GAP ** (n - rank) for rank, n in enumerate(order, 1))
            found.append(Series(fundamental_hz, {n: partials[n][0] for n in order}, stiffness, total))
    found.sort(key=WEIGHT, reverse=True)
    kept: list[Series] = []
    for rank, series in enumerate(found):
        new = all(abs(series.fundamental_hz / each.fundamental_hz - 1) > 0.02 for each in kept)
        if new and (1 in series.partials or rank < MOST_UNHEARD):
            kept.append(series)
    return [series for series in kept if series.weight > LEAST_SHARE * kept[0].weight]
