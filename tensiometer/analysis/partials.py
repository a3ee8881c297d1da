"""Fits the leading partials of a series, keeps those that ring together, and makes one frequency of them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from tensiometer.analysis.excerpt import Excerpt
from tensiometer.analysis.lines import SURE, Line
from tensiometer.analysis.results import Refusal
from tensiometer.analysis.ring import Ring, fit_ring
from tensiometer.analysis.series import Series, weight
from tensiometer.analysis.track import follow

MOST_FITTED = 3
# A fundamental with this standard error needs no help from its overtones.
SUFFICIENT_ERROR = 0.004
# Partials up to this one, from this SNR, vouch for a series. Higher places are filled by chance too easily.
VOUCHING, VOUCHING_SNR = 3, 15.0
# What a single partial must show.
LEAST_SNR = 10.0
LEAST_NOVELTY = 0.45
LEAST_Q = 12.0  # the dullest V-belts are near 15; knocks and thumps are mostly below 10
MOST_MISFIT = 0.1
LEAST_ATTACK = 0.5
MOST_GLIDE = 0.1
# Above this Q, a line whose decay cannot be told from none is a machine's.
STEADY_Q = 150.0
# Above this Q a ring is slower than a belt's.
SLOW_Q = 100.0
# What is assumed of the stiffness B until two partials show it.
TYPICAL_STIFFNESS, STIFFNESS_SPREAD = 0.001, 0.0012
# Real overtones miss their places by about this share, and dull ones by this many over their Q as well.
OVERTONE_ERROR, DULL_OVERTONE_ERROR = 0.003, 0.15


@dataclass(frozen=True)
class Chord:
    """The partials of one series that were fitted and ring together."""

    series: Series
    rings: dict[int, Ring]
    lead: int
    """The partial that shows the ring best."""
    lone: bool
    """No second partial vouches for it."""
    other_octave: float | None = None
    """0.5 or 2, if the fundamental may be that many times the frequency."""

    @property
    def snr(self) -> float:
        return sum(ring.snr for ring in self.rings.values())

    @property
    def ring(self) -> Ring:
        return self.rings[self.lead]

    @property
    def line(self) -> Line:
        return self.series.partials[self.lead]

    @property
    def frequency_hz(self) -> float:
        return self._fundamental[0]

    @property
    def error(self) -> float:
        """One standard error of the frequency, as a share of it."""
        return self._fundamental[1] / self._fundamental[0]

    @cached_property
    def _fundamental(self) -> tuple[float, float]:
        """The frequency and its standard error, by least squares with an unknown stiffness."""
        if list(self.rings) == [1]:
            return self.rings[1].frequency_hz, self.rings[1].error_hz
        # The sums of the normal equations for log f and B, which has a prior.
        total = moment = level = pull = squares = 0.0
        inertia, scale_hz = STIFFNESS_SPREAD**-2, self.series.fundamental_hz
        for n, ring in self.rings.items():
            lever = (n * n - 1) / 2
            off = math.log(ring.frequency_hz / n / scale_hz) - TYPICAL_STIFFNESS * lever
            misplaced = OVERTONE_ERROR**2 + (DULL_OVERTONE_ERROR / ring.q) ** 2 if n > 1 else 0.0
            trust = 1 / ((ring.error_hz / ring.frequency_hz) ** 2 + misplaced)
            total, moment, inertia = total + trust, moment + trust * lever, inertia + trust * lever**2
            level, pull, squares = level + trust * off, pull + trust * lever * off, squares + trust * off**2
        certainty = total - moment**2 / inertia
        mean = (level - moment * pull / inertia) / certainty
        scatter = (squares - pull**2 / inertia - certainty * mean**2) / max(len(self.rings) - 1, 1)
        frequency_hz = scale_hz * math.exp(mean)
        return frequency_hz, frequency_hz * math.sqrt(max(scatter, 1) / certainty)


@dataclass(frozen=True)
class Discord:
    """Why a series is not a span, and the lines to leave out before grouping the rest again."""

    refusal: Refusal
    disproved: list[Line]


def fit_partials(excerpt: Excerpt, series: Series, skip_s: float) -> Chord | Discord:
    """Fit the partials that say most about the fundamental, leaving out the first `skip_s`."""
    partials, fitted = series.partials, _fit_leading(excerpt, series, skip_s)
    if not fitted:
        return Discord(Refusal.CUT_SHORT, [])
    flaws = {n: flaw for n, ring in fitted.items() if (flaw := flaw_of(ring))}
    rings = {n: ring for n, ring in fitted.items() if n not in flaws}
    # A slow string's partial may not be heard to decay at all. Beside a quick ring, a steady line is hum.
    slow = bool(rings) and all(ring.q > SLOW_Q for ring in rings.values())
    foreign = {
        n
        for n, flaw in flaws.items()
        if flaw is Refusal.DIED_TOO_FAST
        or (flaw is Refusal.STEADY_NOISE and (not slow or fitted[n].novelty < LEAST_NOVELTY))
    }
    if not rings:
        # A line that was clear to the FFT, and is gone once the click is set aside, was part of the click.
        clicks = {n for n, flaw in flaws.items() if flaw is Refusal.TOO_QUIET and partials[n].snr > 4 * SURE}
        disproved = [
            line for n, line in partials.items() if n in foreign | clicks or (foreign and line.steady)
        ]
        return Discord(next(iter(flaws.values())), disproved)

    def standing(m: int) -> tuple[bool, float]:
        """Whether another low partial agrees with this one, then how clear and lasting it is."""
        ring, low = rings[m], [n for n in rings if n <= VOUCHING]
        seconded = m in low and any(belong(ring, m, rings[n], n) for n in low if n != m)
        return seconded, math.log(ring.snr) / math.sqrt(m * max(ring.decay_per_s, 2 / ring.duration_s))

    lead = max(rings, key=standing)
    apart = {n for n in rings if n != lead and not belong(rings[lead], lead, rings[n], n)}
    foreign |= {n for n in apart if n < lead}
    rings = {n: ring for n, ring in rings.items() if n not in apart}
    members = {n: line for n, line in partials.items() if n not in foreign | apart}
    if 1 not in rings and not _implies_fundamental(rings, members, series.fundamental_hz):
        return Discord(Refusal.NOT_A_SPAN, [line for n, line in partials.items() if n in foreign or n % lead])

    # A real belt's second partial is often too ragged to fit, and still vouches for the first.
    heard = {n for n, line in members.items() if line.snr > VOUCHING_SNR and (n == 2 or n not in flaws)}
    vouched = len(rings) > 2 or any(n <= VOUCHING and n != lead for n in heard | set(rings))
    return Chord(replace(series, partials=members), rings, lead, lone=not vouched)


def _fit_leading(excerpt: Excerpt, series: Series, skip_s: float) -> dict[int, Ring]:
    """Fit as few partials as will do, the most telling first. None at all if the sound is too short."""
    partials = series.partials
    order = sorted(partials, key=lambda n: -weight(partials[n]) / n**1.5)
    if 1 in order[1:]:
        order.remove(1)
        order.insert(0 if partials[1].snr > 2 * SURE else 1, 1)
    fitted: dict[int, Ring] = {}
    for n in [1] if series.stiff else order[:MOST_FITTED]:
        line = partials[n]
        if fitted and n > 4 and (line.snr < SURE or (1 in fitted and line.life_s < 0.3 * partials[1].life_s)):
            continue
        track = follow(excerpt, line, series.fundamental_hz, skip_s)
        if track is None:
            return {}
        ring = fitted[n] = fit_ring(track, line, n)
        # The FFT saw a strong line that the fit cannot follow at all: a voice, and no need to fit more of it.
        hopeless = len(fitted) == 1 and 30 * ring.snr < line.snr and ring.misfit > 0.5 and not skip_s
        if hopeless or (
            n == 1 and _suffices(ring) and (ring.textbook or not (series.cut or 4 * ring.snr < line.snr))
        ):
            break
    return fitted


def _suffices(ring: Ring) -> bool:
    """Whether the fundamental is measured so well that overtones would add nothing."""
    precise = (
        ring.error_hz < SUFFICIENT_ERROR * ring.frequency_hz and ring.decay_per_s > 6 * ring.decay_error_per_s
    )
    plain = ring.snr > 100 and ring.rival < 0.1 and ring.misfit < 0.05 and ring.q < SLOW_Q
    return (ring.textbook or (precise and plain)) and flaw_of(ring) is None


def flaw_of(ring: Ring) -> Refusal | None:
    """Why one partial, taken alone, is not a ring."""
    if ring.snr < LEAST_SNR:
        return Refusal.TOO_QUIET
    undamped = ring.fall < 0.1 or ring.decay_per_s < 1.5 * ring.decay_error_per_s
    if ring.novelty < LEAST_NOVELTY or (undamped and ring.least_q > STEADY_Q):
        return Refusal.STEADY_NOISE
    if ring.q < LEAST_Q:
        return Refusal.DIED_TOO_FAST
    misshapen = ring.misfit > MOST_MISFIT + 2.5 / math.sqrt(ring.snr) or ring.attack < LEAST_ATTACK
    return Refusal.NOT_A_SPAN if misshapen or ring.glide > MOST_GLIDE else None


def belong(one: Ring, m: int, other: Ring, n: int) -> bool:
    """Whether two rings can be partials `m` and `n` of one span, by pitch, decay and start."""
    if m > n:
        return belong(other, n, one, m)
    off = math.log(other.frequency_hz / n / (one.frequency_hz / m))
    errors = math.hypot(one.error_hz / one.frequency_hz, other.error_hz / other.frequency_hz)
    slack = (0.016 if n == 2 else 0.008) + 2.5 * errors
    lasts = one.decay_per_s - 2 * one.decay_error_per_s < 2 * other.decay_per_s + 0.7 / other.duration_s
    # A line that was already sounding, under one that was not, belongs to something else.
    together = one.lead_in < 0.7 or other.lead_in > 0.2
    return (
        lasts
        and together
        and one.least_q < 4 * other.q + 50
        and -slack < off < slack + 0.0025 * (n * n - m * m)
    )


def _implies_fundamental(rings: dict[int, Ring], members: dict[int, Line], fundamental_hz: float) -> bool:
    """Whether overtones alone prove a fundamental. Any two modes of a door may lie at 2:3."""
    if 1 in members and members[1].snr > 8 and (2 in rings or members[1].snr > SURE):
        return True
    in_a_row = all(n in members and members[n].snr > SURE for n in (2, 3, 4, 5))
    if in_a_row and all(ring.snr > 1000 for ring in rings.values()):
        return True
    firm = [n for n, ring in rings.items() if ring.snr > 20 and ring.decay_per_s < 0.5 * fundamental_hz]
    three = sum(line.snr > SURE and n <= min(members) + 3 for n, line in members.items()) > 2
    return math.gcd(*firm) == 1 and (three or all(ring.snr > 100 and ring.q > 25 for ring in rings.values()))
