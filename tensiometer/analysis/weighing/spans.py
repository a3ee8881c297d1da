"""Measures each proposed span closely: the rings of its partials, and the one frequency that they make."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from tensiometer.analysis.measuring.lines import SURE
from tensiometer.analysis.measuring.modes import Modes, Trace
from tensiometer.analysis.measuring.ring import Ring
from tensiometer.analysis.weighing.series import LOWEST_HZ, Series, stretch

# A trace is worth a fit from this SNR.
TRACE_SNR = 5.0
# A second mode in a fundamental's fit is proposed too, from this share of its energy.
RIVAL_SHARE = 0.15
# Two spans this close are one.
SAME_PITCH = 0.015
# A fundamental with this standard error needs no help from its overtones.
SUFFICIENT_ERROR = 0.002
# A ring whose phase wanders more than this is two that beat. Up to this many overtones are then fitted.
BEATING, MOST_OVERTONES = 0.015, 3
# Real overtones miss their places by about this share, and dull ones by this many over their Q as well.
OVERTONE_ERROR, DULL_OVERTONE_ERROR = 0.003, 0.15
# How well a series' rough stiffness is known: so much, and this share of it.
STIFFNESS_SPREAD, STIFFNESS_SHARE = 0.002, 0.5
# How far the glides of one span's partials lie apart.
GLIDE_APART = 0.008
# A fundamental counts as cut with less than this share of the energy of an overtone.
CUT_SHARE = 0.02
# No low cut or rumble hides all the odd partials of a higher span.
HIGHEST_HIDDEN_HZ = 150.0


@dataclass(frozen=True)
class Span:
    """A span that may be what rang, with all else as other things ringing."""

    series: Series
    rings: dict[int, Ring]
    """The partials that were fitted."""
    traces: dict[int, Trace | None]
    """Where the fundamental showed no line, what is heard in the places of the low partials that did not."""

    @cached_property
    def lead(self) -> int:
        """The partial that shows the ring best."""
        return max(self.rings, key=lambda n: self.rings[n].snr / n**2)

    @property
    def cut(self) -> bool:
        """The fundamental is missing, or so faint that it is known for one only by its overtones."""
        energies = {n: line.amplitude**2 * line.window_s for n, line in self.series.partials.items() if n < 7}
        return energies.get(1, 0.0) <= CUT_SHARE * max(energies.values(), default=0.0)

    @property
    def is_settled(self) -> bool:
        return self.fundamental[1] < 2 * SUFFICIENT_ERROR and self.rings[self.lead].wander < BEATING

    @cached_property
    def fundamental(self) -> tuple[float, float]:
        """The frequency and its standard error as a share of it, by least squares with the stiffness."""
        lead, stiffness = self.rings[self.lead], self.series.stiffness
        if self.lead == 1 and lead.error < SUFFICIENT_ERROR:
            return lead.frequency_hz, lead.error
        scale_hz = self._implied_hz[self.lead]
        spread = STIFFNESS_SPREAD + STIFFNESS_SHARE * stiffness
        # The sums of the normal equations for log f and B, which has a prior.
        total = moment = level = pull = spent = count = 0.0
        inertia = spread**-2
        for n, ring in self.rings.items():
            lever, off = (n * n - 1) / 2, self.offset(n)
            error = math.hypot(ring.error, *((OVERTONE_ERROR, DULL_OVERTONE_ERROR / ring.q) if n > 1 else ()))
            # A ring far from its place is something else's.
            if abs(off) < 3 * math.hypot(error, lead.error, spread * (n * n - self.lead**2) / 2):
                trust, count = error**-2, count + 1
                total, moment, inertia = total + trust, moment + trust * lever, inertia + trust * lever**2
                level, pull, spent = level + trust * off, pull + trust * lever * off, spent + trust * off**2
        certainty = total - moment**2 / inertia
        mean = (level - moment * pull / inertia) / certainty
        scatter = (spent - pull**2 / inertia - certainty * mean**2) / max(count - 1, 1)
        return scale_hz * math.exp(mean), math.sqrt(max(scatter, 1) / certainty)

    def offset(self, number: int) -> float:
        """How far a ring lies from where the leading one puts it, as a share of its frequency."""
        return math.log(self._implied_hz[number] / self._implied_hz[self.lead])

    @cached_property
    def _implied_hz(self) -> dict[int, float]:
        """The fundamental that each ring implies. Partials glide together, so they share the glide."""
        implied, rings = {}, self.rings.values()
        for n, ring in self.rings.items():
            trusts = [1 / (each.glide_error**2 + (each is not ring) * GLIDE_APART**2) for each in rings]
            more = fmean([each.glide for each in rings], trusts) - ring.glide
            implied[n] = (ring.frequency_hz + more * ring.hz_per_glide) / stretch(n, self.series.stiffness)
        return implied


def possible_spans(modes: Modes, proposed: list[Series]) -> list[Span]:
    """The proposed series, the modes that hid beside their fundamentals, and the octave below the first."""
    spans = [span for series in proposed if (span := _measure(modes, series))]
    for series in map(_hidden_rival, spans[:2]):
        if series and _is_new(series.fundamental_hz, spans) and (rival := _measure(modes, series)):
            spans.append(rival)
    if spans and (below := _octave_below(modes, spans[0])):
        spans.append(below)
    return [span for index, span in enumerate(spans) if _is_new(span.fundamental[0], spans[:index])]


def _is_new(frequency_hz: float, spans: list[Span]) -> bool:
    return all(abs(frequency_hz / span.fundamental[0] - 1) > SAME_PITCH for span in spans)


def _measure(modes: Modes, series: Series, known: dict[int, Ring] | None = None) -> Span | None:
    """Fit the fundamental and the best overtone, and more of them while those leave the pitch unsure."""
    partials = series.partials
    order = sorted(partials, key=lambda n: -partials[n].weight / n**1.5)
    places = [] if 1 in partials else [n for n in (1, 2, 3) if n not in partials]
    traces = {n: modes.trace(partials[order[0]], series.place_hz(n), series.fundamental_hz) for n in places}
    rings, trace = dict(known or {}), traces.get(1)
    first = trace.line if trace and trace.line.snr > TRACE_SNR else partials.get(1)
    if first and (ring := modes.ring(first, 1)):
        rings[1] = ring
    needed = 1 if order[0] == 1 and partials[1].snr > 2 * SURE else max(min(partials), 2)
    for count, n in enumerate([n for n in order if 1 < n < 9 and not known][:MOST_OVERTONES]):
        unsure = partials[n].snr > 4 * SURE and not (rings and Span(series, rings, {}).is_settled)
        if (count < needed or unsure) and (ring := modes.ring(partials[n], n)):
            rings[n] = ring
    return Span(series, rings, traces) if rings else None


def _hidden_rival(span: Span) -> Series | None:
    """A neighboring belt or a twisting mode may lie too close to the fundamental to make its own line."""
    ring, line = span.rings.get(1), span.series.partials.get(1)
    if not (ring and line and ring.rival > RIVAL_SHARE and 0.7 < ring.rival_ratio < 1.4):
        return None
    share, hz = min(ring.rival, 4), ring.frequency_hz * ring.rival_ratio
    rival = replace(line, frequency_hz=hz, snr=line.snr * share, amplitude=line.amplitude * math.sqrt(share))
    return replace(span.series, fundamental_hz=hz, partials=span.series.partials | {1: rival})


def _octave_below(modes: Modes, span: Span) -> Span | None:
    """The same lines as even partials. A low cut or rumble can hide all the odd ones."""
    series = span.series
    if not LOWEST_HZ < series.fundamental_hz / 2 < HIGHEST_HIDDEN_HZ:
        return None
    stiffness = series.stiffness / 4
    partials = {2 * n: line for n, line in series.partials.items()}
    below = Series(series.fundamental_hz / stretch(2, stiffness), partials, stiffness, series.weight / 2)
    return _measure(modes, below, {2 * n: ring for n, ring in span.rings.items()})
