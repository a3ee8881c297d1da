"""Turns the lines after an onset into a tap, or into the reason that there is none."""

import math
from dataclasses import dataclass

from tensiometer.analysis.excerpt import Excerpt
from tensiometer.analysis.impostors import (
    CONVINCING_SNR,
    FAINT_LONE_SNR,
    KNOCK_Q,
    Setting,
    is_syllable,
    objection,
)
from tensiometer.analysis.lines import SURE, Line
from tensiometer.analysis.modes import DECAY_GROWTH
from tensiometer.analysis.octave import check_octave
from tensiometer.analysis.partials import VOUCHING, Chord, Discord, fit_partials
from tensiometer.analysis.results import Refusal, Tap
from tensiometer.analysis.series import Series, best_series

MOST_GROUPINGS = 3
# No span repeats better than this standard error, whatever the fit says.
LEAST_ERROR = 0.001
# A refused tap that clipped for this share of its time is put down to the clipping.
TOO_CLIPPED = 0.3
# A series below this SNR that fails may be a machine's, and lead a brief, clear tap only by its long life.
FAINT_SERIES_SNR = 100.0
# A finding below this SNR does not stand against a longer look, unless it has its first three partials.
FRAIL_SNR = 250.0
# However slow the fit finds it, a ring is taken to be over in a matter of seconds.
SLOWEST_DECAY_PER_S = 0.5


@dataclass(frozen=True)
class Finding:
    tap: Tap
    decay_per_s: float
    """Of the fundamental."""
    lone: bool
    frail: bool
    """A longer look may overturn it."""
    convincing: bool
    """Very strong, or clear in both of its first two partials."""


def judge(
    excerpt: Excerpt, series: Series, lines: list[Line], setting: Setting, clipped_s: float
) -> Finding | Refusal:
    """Test `series`. If some of its lines prove to be hum or thumps, group the rest and test again.

    The first `clipped_s` of the sound are left out.
    """
    if not clipped_s and is_syllable(excerpt, series, setting):
        return Refusal.NOT_A_SPAN
    refusals, knocked, first = [], False, series
    for _ in range(MOST_GROUPINGS):
        outcome = fit_partials(excerpt, series, clipped_s)
        if isinstance(outcome, Chord):
            outcome = check_octave(excerpt, outcome, clipped_s)
            refusal = Refusal.NOT_A_SPAN if knocked and outcome.lone else objection(excerpt, outcome, setting)
            if refusal is None:
                return _finding(excerpt, outcome, clipped=clipped_s > 0)
            # A lone line that failed may be the frame's thump, with the span's series behind it.
            knock = outcome.lone and outcome.ring.q < KNOCK_Q
            outcome = Discord(refusal, [outcome.line] if knock else [])
            knocked |= knock
        if not outcome.disproved and (faint := _outshone(series)):
            outcome, knocked = Discord(outcome.refusal, faint), True
        refusals.append(outcome.refusal)
        lines = [line for line in lines if line not in outcome.disproved]
        regrouped = best_series(lines) if outcome.disproved else None
        if regrouped is None or _is_remnant(regrouped, first):
            break
        series = regrouped
    return Refusal.TOO_LOUD if clipped_s > TOO_CLIPPED * excerpt.span_s else refusals[0]


def _outshone(series: Series) -> list[Line]:
    """The lines of a faint series, if a line outside it is far clearer."""
    clearest = max((line.snr for line in series.strays), default=0.0)
    own = max((line.snr for n, line in series.partials.items() if n <= VOUCHING), default=math.inf)
    if own > min(FAINT_SERIES_SNR, clearest / 2):
        return []
    return [line for line in series.partials.values() if line.snr < clearest / 2]


def _is_remnant(regrouped: Series, first: Series) -> bool:
    """Whether its fundamental is only an overtone left over from a series that was too clear to be chance."""
    clear = all(n in first.partials and first.partials[n].snr > CONVINCING_SNR for n in (1, 2, 3))
    return clear and any(line is regrouped.partials.get(1) for n, line in first.partials.items() if n > 1)


def _finding(excerpt: Excerpt, chord: Chord, *, clipped: bool) -> Finding:
    lowest = min(chord.rings)
    heard_hz = {n: line.frequency_hz for n, line in chord.series.partials.items() if line.snr > SURE}
    heard_hz |= {n: ring.frequency_hz for n, ring in chord.rings.items()}
    tap = Tap(
        time_s=excerpt.onset_s,
        frequency_hz=chord.frequency_hz,
        uncertainty_hz=2 * math.hypot(chord.error, LEAST_ERROR) * chord.frequency_hz,
        harmonics_hz=tuple(heard_hz[n] for n in sorted(heard_hz) if n > 1),
        from_harmonics=lowest > 1 or chord.series.cut,
        clipped=clipped,
        alternative_hz=chord.other_octave and chord.other_octave * chord.frequency_hz,
    )
    decay_per_s = max(chord.rings[lowest].decay_per_s / lowest**DECAY_GROWTH, SLOWEST_DECAY_PER_S)
    paired = {1, 2} <= chord.rings.keys() and chord.snr > FAINT_LONE_SNR
    frail = chord.snr < FRAIL_SNR and not {1, 2, 3} <= chord.series.partials.keys()
    return Finding(
        tap, decay_per_s, lone=chord.lone, frail=frail, convincing=paired or chord.snr > CONVINCING_SNR
    )
