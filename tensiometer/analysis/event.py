"""One onset's way to a tap or a refusal, through looks at more and more of its sound."""

import math
from dataclasses import replace

from tensiometer.analysis.background import Background
from tensiometer.analysis.excerpt import Excerpt
from tensiometer.analysis.impostors import SLIGHT_RISE, SUDDEN_RISE, Setting
from tensiometer.analysis.judge import TOO_CLIPPED, Finding, judge
from tensiometer.analysis.lines import SURE, Line, distinct, find_lines
from tensiometer.analysis.onsets import Onset
from tensiometer.analysis.results import Refusal
from tensiometer.analysis.series import Series, best_series
from tensiometer.analysis.spectrum import ring_spectrum

# A reading is due in 0.6 s or 40 cycles, of which 0.1 s is left for capture and screen. The first look
# meets that for any note; the later ones are for sounds that are still going and still unexplained.
LOOKS_S = (0.45, 1.1, 2.6)
DUE_CYCLES, DUE_MARGIN_S = 38, 0.12
LONGEST_S = 3.8
# A look with this many times the sound allowed for its note is past its time.
OVERDUE = 1.6
# A clipping ring is looked at again as soon as it may be clear, but with at least this much more sound.
# It cannot be read sooner: clipping lets a real belt's loud second partial bury its fundamental.
CLIPPED_STEP = 1.3
SHORTEST_S = 0.03
TOUCH_S = 0.18
# Stands in for the period of a note that is not known yet.
SLOW_PERIOD_S = 0.05
# A note is not fitted on fewer cycles than this while there is time for more.
FEWEST_CYCLES = 18
# A line and the settled frequency fitted to it differ by less than this share.
SAME_PITCH = 0.06
# A reading this precise is not worth waiting to improve.
PRECISE = 0.004
# Among this many other onsets, only one that stands far above them is looked at. This is what speech is like.
BABBLE, ABOVE_BABBLE = 4, 1e4
# Among other onsets, a sound that goes on to this many times its opening power is not worth an FFT.
PLAIN_SWELL = 1.5
# A sound that rose this far and left no line was a knock. One that rose less may have been a faint tap.
KNOCK_RISE = 300.0
# Power early over power late: below the first a sound is steady, above the second it is over.
STEADY_FADE, GONE_FADE = 1.15, 10.0


class Event:
    def __init__(self, onset: Onset, backgrounds: list[Background], earliest_s: float) -> None:
        self.onset = onset
        self.finding: Finding | None = None
        self.refusal = Refusal.CUT_SHORT
        self.background = backgrounds[0]
        """That of the channel which gave the finding."""
        self.settled = False
        self._backgrounds = backgrounds
        self._earliest_s = earliest_s
        self._span_s = LOOKS_S[0]
        self._limit_s = LONGEST_S
        self._seen_s = 0.0
        self._series: Series | None = None
        self._lines: dict[int, tuple[float, list[Line]]] = {}

    @property
    def due_s(self) -> float:
        """When the next look has all its sound."""
        return self.onset.time_s + min(self._span_s, self._limit_s)

    @property
    def was_touch(self) -> bool:
        """It was over too soon to be anything but a finger landing on the belt, or the start of a click."""
        return self.finding is None and self._limit_s < TOUCH_S

    @property
    def is_ringing(self) -> bool:
        """A look has heard a clear note in it, and is waiting for more."""
        lines = self._series.partials.values() if self._series else ()
        return self.finding is not None or any(line.snr > 4 * SURE for line in lines)

    def clips_at(self, later: Onset) -> bool:
        """Whether this was sudden, and has been clipping ever since in the channel that heard `later`."""
        gap_s = later.time_s - self.onset.time_s
        sudden = (self.onset.rise or 0) >= SUDDEN_RISE
        if not sudden or gap_s < SHORTEST_S or later.channels[0] != self.background.channel:
            return False
        excerpt = Excerpt(self.background, self.onset.time_s, gap_s, self._earliest_s)
        return excerpt.clipped_for_s(min(gap_s / 5, SLOW_PERIOD_S)) > gap_s / 2

    def end_at(self, time_s: float) -> None:
        """Another tap, or the end of the stream, comes at `time_s`."""
        self._limit_s = min(self._limit_s, time_s - self.onset.time_s)

    def look(self, commotion: int) -> None:
        """Examine the sound so far, then settle or set the time of the next look."""
        span_s = min(self._span_s, self._limit_s)
        last = span_s >= self._limit_s
        wishes_s = []
        rise = self.onset.rise or 0
        if (commotion >= BABBLE and rise < ABOVE_BABBLE) or (commotion > 1 and rise < SLIGHT_RISE):
            self.refusal = Refusal.NOT_A_SPAN
        elif span_s > max(SHORTEST_S, 1.1 * self._seen_s):
            for background in self._backgrounds:
                excerpt = Excerpt(background, self.onset.time_s, span_s, self._earliest_s)
                outcome, wish_s = self._examine(excerpt, Setting(self.onset.rise, commotion), last)
                if isinstance(outcome, Finding):
                    self.finding, self.background, self._backgrounds = outcome, background, [background]
                    wishes_s = [wish_s]
                    break
                wishes_s.append(wish_s)
                if background is self._backgrounds[0] and (outcome is not Refusal.CUT_SHORT or last):
                    self.refusal = _in_context(outcome, excerpt, Setting(self.onset.rise, commotion))
            else:
                wishes_s = self._second_thoughts(wishes_s)
        self._seen_s = span_s
        self._span_s = min((wish_s for wish_s in wishes_s if wish_s > 1.2 * span_s), default=0.0)
        self.settled = last or not self._span_s

    def _second_thoughts(self, wishes_s: list[float]) -> list[float]:
        """A look has failed. It may overturn an earlier finding, or put its octave in doubt.

        Only that doubt is worth the wait for further looks.
        """
        if self.finding is None:
            return wishes_s
        tap = self.finding.tap
        if not (self._series and _is_octave_below(self._series, self.finding)):
            if self.refusal in (Refusal.NOT_A_SPAN, Refusal.STEADY_NOISE) and self.finding.frail:
                self.finding = None
            return []
        self.finding = replace(self.finding, tap=replace(tap, alternative_hz=tap.frequency_hz / 2))
        return [
            wish_s for wish_s in wishes_s if wish_s <= _allowed_s((1 - SAME_PITCH) * tap.frequency_hz / 2)
        ]

    def _examine(self, excerpt: Excerpt, setting: Setting, last: bool) -> tuple[Finding | Refusal, float]:
        """What one channel shows, and how much sound the next look should have: 0 for no further look."""
        span_s = excerpt.span_s
        later_s = next((look_s for look_s in LOOKS_S if look_s > 1.3 * span_s), 0.0)
        if setting.rise is None and excerpt.fade() < STEADY_FADE:
            return Refusal.STEADY_NOISE, later_s if span_s < LOOKS_S[1] else 0.0

        busy = setting.commotion > (0 if (setting.rise or 0) < ABOVE_BABBLE else 1)
        if busy and excerpt.swell(SLOW_PERIOD_S) > PLAIN_SWELL:
            return Refusal.NOT_A_SPAN, 0.0

        searched_s, lines = self._lines.get(excerpt.background.channel, (0.0, []))
        lines = lines + find_lines(excerpt.background, excerpt.onset_s, span_s, searched_s)
        self._lines[excerpt.background.channel] = span_s, lines
        lines = distinct(lines)
        # More time helps a low note, or a loud one that is slow to decay.
        sudden = setting.rise is None or setting.rise > KNOCK_RISE
        lasting = [line for line in lines if line.snr > 10 and line.life_s > 0.6 * span_s]
        if not any(
            line.frequency_hz * span_s < 2 * DUE_CYCLES or (sudden and line.snr > 100) for line in lasting
        ):
            later_s = 0.0
        series = self._series = best_series(lines)
        if series is None:
            return self._why_no_line(excerpt), later_s

        allowed_s = _allowed_s(series.fundamental_hz)
        can_wait = not last and allowed_s > 1.2 * span_s
        if can_wait and series.fundamental_hz * span_s < FEWEST_CYCLES:
            return Refusal.CUT_SHORT, allowed_s
        clipped_s = excerpt.clipped_for_s(1 / series.fundamental_hz)
        clear_s = clipped_s + FEWEST_CYCLES / series.fundamental_hz
        outcome = judge(excerpt, series, lines, setting, clipped_s)
        if isinstance(outcome, Refusal):
            if outcome is Refusal.TOO_LOUD:
                later_s = max(clear_s, CLIPPED_STEP * span_s)
            return outcome, allowed_s if can_wait else later_s
        # Look often enough at any noise and something will pass, so a finding past its time must be strong.
        allowed_s = _allowed_s(min(outcome.tap.frequency_hz, outcome.tap.alternative_hz or math.inf))
        if span_s > OVERDUE * max(allowed_s, LOOKS_S[0]) and not outcome.convincing:
            return self.refusal, 0.0
        tap = replace(
            outcome.tap, spectrum=ring_spectrum(excerpt, outcome.tap.frequency_hz, outcome.decay_per_s)
        )
        good = tap.alternative_hz is None and tap.uncertainty_hz < PRECISE * tap.frequency_hz
        return replace(outcome, tap=tap), 0.0 if good else allowed_s

    def _why_no_line(self, excerpt: Excerpt) -> Refusal:
        if excerpt.clipped_for_s(0.0) > TOO_CLIPPED * excerpt.span_s:
            return Refusal.TOO_LOUD
        if self.onset.rise is None:
            return Refusal.DIED_TOO_FAST if excerpt.fade() > GONE_FADE else Refusal.STEADY_NOISE
        if self.onset.rise < KNOCK_RISE:
            return Refusal.TOO_QUIET
        lasts = excerpt.swell(0.05) > 0.5 and excerpt.fade() < 2
        return Refusal.STEADY_NOISE if lasts else Refusal.DIED_TOO_FAST


def _in_context(refusal: Refusal, excerpt: Excerpt, setting: Setting) -> Refusal:
    """The cause whose cure fits: a clip that never fades is steady noise, and a babble is not a faint tap."""
    if refusal is Refusal.TOO_LOUD:
        return refusal
    if setting.rise is None and excerpt.fade() < 2 * STEADY_FADE:
        return Refusal.STEADY_NOISE
    return Refusal.NOT_A_SPAN if setting.commotion > 1 and refusal is not Refusal.DIED_TOO_FAST else refusal


def _is_octave_below(series: Series, finding: Finding) -> bool:
    """Whether the finding is the second partial of `series`. Unless it was lone, an odd one must be clear."""
    second = series.partials.get(2)
    if second is None or abs(second.frequency_hz / finding.tap.frequency_hz - 1) > SAME_PITCH:
        return False
    odd = (line for n, line in series.partials.items() if n in (1, 3, 5))
    return finding.lone or any(line.snr > SURE and not line.steady for line in odd)


def _allowed_s(frequency_hz: float) -> float:
    return min(DUE_CYCLES / frequency_hz - DUE_MARGIN_S, LONGEST_S)
