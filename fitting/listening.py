"""Runs the product's own analysis on a case, and keeps what each look saw."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fitting.scenes import Case
from tensiometer.analysis import Agreement, Analyzer, Explanation, Rejection, Tap, agree
from tensiometer.analysis.results import Floats
from tensiometer.analysis.weighing.evidence import Evidence
from tensiometer.analysis.weighing.score import LEAST_ERROR, WORTH_MEASURING, Score
from tensiometer.analysis.weighing.series import Series
from tensiometer.analysis.weighing.spans import Span

GLIMPSE_EVERY_S = 0.1
# The next sieve will pass other spans than this one, so the fit is shown more than are measured in use.
LENIENCE = 0.3


@dataclass(frozen=True)
class Seen:
    """One look: a row of evidence, a frequency and the fit's own relative error for each span."""

    names: tuple[str, ...]
    evidence: Floats
    frequencies_hz: Floats
    errors: Floats


@dataclass
class Heard:
    kind: str
    frequency_hz: float | None
    tolerance: float
    fold: int
    simulated: bool
    sifts: list[Seen] = field(default_factory=list)
    looks: list[Seen] = field(default_factory=list)
    onsets: list[tuple[float, int | None]] = field(default_factory=list)
    """The time of each tap or rejection, and the look that settled it."""


def read(case: Case, score: Score, *, glimpses: bool = False) -> tuple[Agreement, list[Tap | Rejection]]:
    sound = case.sound.reshape(len(case.sound), -1)
    analyzer, found = Analyzer(case.rate, sound.shape[1], score=score), []
    step = round(GLIMPSE_EVERY_S * case.rate) if glimpses else len(sound)
    for start in range(0, len(sound), step):
        found += analyzer.feed(sound[start : start + step])
        if glimpses:
            analyzer.glimpse()
    found += analyzer.finish()
    taps, unread = (
        [each for each in found if isinstance(each, Tap)],
        [each for each in found if isinstance(each, Rejection)],
    )
    return agree(taps, unread=unread, score=score), found


def overhear(case: Case, score: Score, *, glimpses: bool) -> Heard:
    """Listen with `score`, which sets the times of the looks. It ignores evidence that it lacks."""
    heard = Heard(case.kind, case.frequency_hz, case.tolerance, case.fold, case.simulated)
    origins: dict[Explanation, int] = {}

    class Witness(Score):
        def sift(self, proposed: dict[Series, Evidence], least: float = WORTH_MEASURING) -> list[Series]:
            heard.sifts.append(_seen([*proposed.values()], [(each.fundamental_hz, 1.0) for each in proposed]))
            known = dict.fromkeys(self.sieve.names, 0.0)
            return super().sift({series: known | each for series, each in proposed.items()}, LENIENCE * least)

        def weigh(self, spans: list[Span], evidence: list[Evidence]) -> list[Explanation]:
            known = dict.fromkeys(self.scale.names, 0.0)
            explanations = super().weigh(spans, [known | each for each in evidence])
            if spans:
                origins.update(dict.fromkeys(explanations, len(heard.looks)))
                heard.looks.append(_seen(evidence, [span.fundamental for span in spans]))
            return explanations

    _, found = read(case, Witness(score.sieve, score.scale, {}), glimpses=glimpses)
    heard.onsets = [(each.time_s, origins[each.evidence[0]] if each.evidence else None) for each in found]
    return heard


def _seen(evidence: list[Evidence], measured: list[tuple[float, float]]) -> Seen:
    rows = np.array([list(each.values()) for each in evidence], np.float32)
    hz, errors = np.array(measured).T
    return Seen(_shared(tuple(evidence[0])), rows, hz, np.hypot(errors, LEAST_ERROR))


@cache
def _shared(names: tuple[str, ...]) -> tuple[str, ...]:
    """One copy serves all the looks."""
    return names
