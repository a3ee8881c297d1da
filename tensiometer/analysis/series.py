"""Groups lines into the slightly stretched harmonic series of a span, and so names the fundamental."""

import math
from dataclasses import dataclass, replace
from itertools import permutations

from tensiometer.analysis.lines import SURE, Line
from tensiometer.analysis.results import FULL_RANGE_HZ

# Below this Q a line is a thump. The estimate is rough here, so the bar is lower than the final one.
THUMP_Q = 7.0
# Below this Q a line counts for less, so that a frame's boom does not outweigh a dull belt.
FULL_WEIGHT_Q = 25.0
# Loudness counts, to this power: enough to put sympathetic ringing last, too little to favor the click.
LOUDNESS_POWER = 0.4
# B in f_n = n f sqrt((1 + B n^2) / (1 + B)): the most allowed, and what is tried first.
MOST_STIFFNESS, USUAL_STIFFNESS = 0.005, 0.002
STIFFEST = 0.04
# How far a partial may lie from its place, and how much sharper it may be for being measured earlier.
PLACE_SLACK, GLIDE_SLACK = 0.006, 0.02
HIGHEST_PARTIAL = 16
# The first few partials may be this high in a series that a low cut has thinned.
HIGHEST_ANCHOR = 6
# A partial counts this much less for each one missing below it, so a series is not halved for nothing.
PER_GAP = 0.88
LOWEST_HZ = 0.9 * FULL_RANGE_HZ[0]
# Microphones and speech codecs cut fundamentals up to about here.
HIGHEST_MISSING_HZ = 320.0
# A fundamental counts as cut with less than this share of the energy of an overtone.
CUT_SHARE = 0.02
# Noise has far fewer chances to make a long-lived line than a brief one, so such a line may lead on less.
LASTING_S, LASTING_SURE = 0.25, 16.0
MOST_LINES, MOST_ANCHORS = 20, 3


@dataclass(frozen=True)
class Series:
    fundamental_hz: float
    """Rough: it still holds some of the glide."""
    partials: dict[int, Line]
    strays: list[Line]
    score: float
    stiff: bool = False
    """Its overtones are stretched too far to help measure the fundamental."""

    @property
    def cut(self) -> bool:
        """The fundamental is missing, or so faint that it is known for one only by its overtones."""
        energies = {
            n: line.amplitude**2 * line.window_s for n, line in self.partials.items() if n <= HIGHEST_ANCHOR
        }
        return energies.get(1, 0.0) <= CUT_SHARE * max(energies.values(), default=0.0)


def weight(line: Line) -> float:
    """How much a line counts: the clearer, the longer-lived and the louder, the more."""
    lasting_s = min(line.life_s, 1.5 * line.window_s)
    ringing = min(line.q / FULL_WEIGHT_Q, 1.0)
    return float(math.log(line.snr / 5) * lasting_s * ringing * line.amplitude**LOUDNESS_POWER)


def best_series(lines: list[Line]) -> Series | None:
    """The series that explains the most, trying each leading line as each of the first partials."""
    weights = {line: weight(line) for line in lines if line.q > THUMP_Q and not line.grows}
    lines = sorted(weights, key=weights.__getitem__, reverse=True)[:MOST_LINES]
    best = None
    for anchor in [line for line in lines if line.snr >= (LASTING_SURE if line.life_s > LASTING_S else SURE)][
        :MOST_ANCHORS
    ]:
        if best and anchor in best.partials.values():
            continue
        for number in range(1, HIGHEST_ANCHOR + 1):
            if anchor.frequency_hz / number < max(LOWEST_HZ, 1.5 / anchor.window_s):
                break
            if number > 2 and not _has_neighbor(anchor, number, lines):
                continue
            series = _gather(anchor, number, lines, weights)
            if (best is None or series.score > best.score) and _plausible(series, number):
                best = series
            if best and best.score > 0.9 * sum(weights.values()):
                return best
    stiff = _stiff_series(lines, weights)
    return stiff if stiff and (best is None or stiff.score > 1.1 * best.score) else best


def _has_neighbor(anchor: Line, number: int, lines: list[Line]) -> bool:
    """Whether any line lies roughly one partial from `anchor`. Most guesses fail this quick test."""
    spacing_hz = anchor.frequency_hz / number
    for line in lines:
        slack = (number + 1) * (
            PLACE_SLACK + line.blur + anchor.blur + GLIDE_SLACK + MOST_STIFFNESS * (number + 0.5)
        )
        if abs(abs(line.frequency_hz - anchor.frequency_hz) / spacing_hz - 1) < min(slack, 0.6):
            return True
    return False


def _stiff_series(lines: list[Line], weights: dict[Line, float]) -> Series | None:
    """A short, thick span stretches its overtones far. It takes three clear partials to show that."""
    clear = [line for line in lines[:HIGHEST_ANCHOR] if line.snr > 4 * SURE]
    for first, second in permutations(clear, 2):
        square = (second.frequency_hz / first.frequency_hz / 2) ** 2
        stiffness = (square - 1) / (4 - square) if square < 2 else math.inf
        if MOST_STIFFNESS < stiffness < STIFFEST:
            series = _gather(first, 1, lines, weights, (0.6 * stiffness, 1.05 * stiffness))
            if series.partials.get(2) is second and series.partials.get(3) in clear:
                return replace(series, stiff=True)
    return None


def _gather(
    anchor: Line,
    number: int,
    lines: list[Line],
    weights: dict[Line, float],
    stiffnesses: tuple[float, float] = (0.0, MOST_STIFFNESS),
) -> Series:
    """The series in which `anchor` is partial `number`. Each sure member narrows the stiffness allowed."""
    partials, strays = {number: anchor}, []
    low, high = stiffnesses
    base_hz = anchor.frequency_hz / number
    bow = (low + min(high, low + USUAL_STIFFNESS)) / 4
    for line in lines:
        if line is anchor:
            continue
        ratio = line.frequency_hz / base_hz
        n = round(ratio / (1 + bow * (ratio * ratio - number * number)))
        if 1 <= n <= HIGHEST_PARTIAL and n not in partials and _could_be(line, n, anchor, number, partials):
            glide = GLIDE_SLACK / 2 * (anchor.window_s - line.window_s) / max(anchor.window_s, line.window_s)
            slack = min(PLACE_SLACK + math.hypot(line.blur, anchor.blur), 0.2 / n) + abs(glide)
            off, lever = ratio / n - 1 - glide, (n * n - number * number) / 2
            middle, leeway = off / lever, abs(slack / lever)
            least, most = middle - leeway, middle + leeway
            if least <= high and most >= low:
                partials[n] = line
                if line.snr > SURE:
                    low, high = max(low, least), min(high, most)
                    bow = (low + min(high, low + USUAL_STIFFNESS)) / 4
                continue
        strays.append(line)
    numbers = sorted(partials)
    stretch = numbers[0] * math.sqrt((1 + low * numbers[0] ** 2) / (1 + low))
    score = sum(weights[partials[n]] * PER_GAP ** (n - rank) for rank, n in enumerate(numbers, 1))
    return Series(partials[numbers[0]].frequency_hz / stretch, partials, strays, score)


def _could_be(line: Line, n: int, anchor: Line, number: int, partials: dict[int, Line]) -> bool:
    """Whether `line` lasts as partial `n` would. A span's lower partials outlast its higher ones."""
    if line.life_s * anchor.frequency_hz / number < 2.5:
        return False
    if n < number:
        return line.least_decay_per_s < 2 * max(anchor.decay_per_s, 0) + 0.7 / anchor.window_s
    # High places lie so close together that any click would fill one.
    neighbored = n - 1 in partials or n - 2 in partials or n + 1 in partials
    return n <= 5 or neighbored or line.life_s > 0.15 * anchor.life_s


def _plausible(series: Series, anchor: int) -> bool:
    partials = series.partials
    if anchor > 2 and anchor - 1 not in partials and anchor + 1 not in partials:
        return False
    if 1 in partials:
        return True
    neighbors = sum(
        line.snr > SURE and n + 1 in partials and partials[n + 1].snr > SURE for n, line in partials.items()
    )
    return series.fundamental_hz < HIGHEST_MISSING_HZ and neighbors >= (1 if min(partials) <= 3 else 2)
