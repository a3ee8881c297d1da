"""One onset's way to a tap or a refusal, through looks at more and more of its sound."""

import math
from dataclasses import dataclass, replace
from functools import cache, partial

from tensiometer.analysis.hearing.onsets import Onset
from tensiometer.analysis.measuring.background import Background
from tensiometer.analysis.measuring.excerpt import Excerpt
from tensiometer.analysis.measuring.fit import DECAY_GROWTH
from tensiometer.analysis.measuring.lines import SURE, Line, find_lines
from tensiometer.analysis.measuring.modes import Modes
from tensiometer.analysis.measuring.spectrum import ring_spectrum
from tensiometer.analysis.refusals import Refusal
from tensiometer.analysis.results import Heard, Tap
from tensiometer.analysis.weighing.causes import KNOCK_RISE, cause
from tensiometer.analysis.weighing.evidence import Setting, of_lines, of_rings, of_sound
from tensiometer.analysis.weighing.score import Score
from tensiometer.analysis.weighing.series import propose
from tensiometer.analysis.weighing.spans import possible_spans

# A reading is due in 0.6 s or 40 cycles, of which 0.1 s is left for capture and screen. The first look
# meets that for any note; the later ones are for sounds that are still going and still unexplained.
LOOKS_S = (0.45, 1.1, 2.6)
DUE_CYCLES, DUE_MARGIN_S = 38, 0.12
LONGEST_S = 3.8
# A clipping ring is looked at again once it may have had this many clean cycles, and this much more sound.
CLEAN_CYCLES, CLIPPED_STEP = 18, 1.3
SHORTEST_S, FEWEST_CYCLES = 0.06, 5
TOUCH_S = 0.18
# Stands in for the period of a note that is not known yet.
SLOW_PERIOD_S = 0.05
# A sound is a tap when it is this likely to be a span's. It is settled at once when it is this likely to be
# at one frequency and this precise. Between the last two probabilities, it may be worth a late reading.
LIKELY, CERTAIN, PRECISE, CONCEIVABLE, AMPLE = 0.5, 0.985, 0.004, 0.02, 0.8
# Among this many other onsets, only one that stands far above them is looked at. This is what speech is like.
BABBLE, ABOVE_BABBLE = 4, 1e4
# Rises in power at the onset: hardly more than the noise makes, and plainly sudden.
SLIGHT_RISE, SUDDEN_RISE = 25.0, 100.0
# Power early over power late, below which the opening of a recording is only its background.
STEADY_FADE = 1.15
# However slow the fit finds it, a ring is taken to be over in a matter of seconds.
SLOWEST_DECAY_PER_S = 0.5
# With less novelty than this, a ring only carried on through the onset: the last tap's, or a hum.
# In a clip's first moments it may be the pluck itself, whose start was cut off.
FRESH = 0.35


@dataclass(frozen=True)
class Look:
    """What one channel showed, the likeliest explanation first."""

    modes: Modes
    explanations: Heard = ()
    decay_per_s: float = math.inf

    @property
    def is_tap(self) -> bool:
        lowest_hz = FEWEST_CYCLES / self.modes.excerpt.span_s
        return sum(each.probability for each in self.explanations if each.frequency_hz > lowest_hz) > LIKELY

    def beyond(self, probability: float) -> bool:
        return bool(self.explanations) and self.explanations[0].probability > probability

    def tap(self, channels: tuple[int, ...]) -> Tap:
        best, excerpt = self.explanations[0], self.modes.excerpt
        low_hz = min(
            each.frequency_hz for each in self.explanations if each.probability > best.probability / 9
        )
        spectrum = ring_spectrum(excerpt, low_hz, best.frequency_hz, self.decay_per_s)
        tap = Tap(excerpt.onset_s, 0, 0, (), False, self.modes.clipped_s > 0, channels, self.explanations)
        return replace(tap.read_as(best), spectrum=spectrum)


class Event:
    def __init__(self, onset: Onset, backgrounds: list[Background], earliest_s: float, score: Score) -> None:
        self.onset = onset
        self.refusal = Refusal.CUT_SHORT
        self.settled = False
        self.backgrounds = backgrounds
        self._earliest_s = earliest_s
        self._score = score
        self._span_s = LOOKS_S[0]
        self._limit_s = LONGEST_S
        self._seen_s = 0.0
        self._looks: list[Look] = []
        self._lines: dict[int, list[Line]] = {}

    @property
    def due_s(self) -> float:
        """When the next look has all its sound."""
        return self.onset.time_s + min(self._span_s, self._limit_s)

    @property
    def finding(self) -> Look | None:
        """The latest look, if it found a tap."""
        return self._looks[0] if self._looks and self._looks[0].is_tap else None

    @property
    def evidence(self) -> Heard:
        return self._looks[0].explanations if self._looks else ()

    @property
    def background(self) -> Background:
        """That of the channel which gave the finding."""
        return self.backgrounds[0]

    @property
    def was_touch(self) -> bool:
        """It was over too soon to be anything but a finger landing on the belt, or the start of a click."""
        return self.finding is None and self._limit_s < TOUCH_S

    @property
    def is_ringing(self) -> bool:
        """A look has heard a clear note in it, and is waiting for more."""
        lines = self._looks[0].modes.lines if self._looks else []
        return self.finding is not None or any(line.snr > 4 * SURE for line in lines)

    def taps(self) -> list[Tap]:
        """The finding, and then any other note that another channel is certain of."""
        first, *others = self._looks
        hz = first.explanations[0].frequency_hz
        sure = (each.tap((each.modes.excerpt.background.channel,)) for each in others if each.beyond(CERTAIN))
        apart = [tap for tap in sure if abs(tap.frequency_hz / hz - 1) > 0.03]
        own = set(self.onset.channels).difference(*(tap.channels for tap in apart))
        return [first.tap(tuple(sorted(own))), *apart]

    def clips_at(self, later: Onset) -> bool:
        """Whether `later` is only this sudden sound changing its shape, since it has clipped all along."""
        gap_s = later.time_s - self.onset.time_s
        fits = (self.onset.rise or math.inf) >= SUDDEN_RISE and (later.rise or math.inf) <= SLIGHT_RISE
        if not fits or gap_s < SHORTEST_S / 2 or later.channels[0] != self.background.channel:
            return False
        excerpt = Excerpt(self.background, self.onset.time_s, gap_s, self._earliest_s)
        return excerpt.clipped_for_s(min(gap_s / 5, SLOW_PERIOD_S)) > gap_s / 2

    def end_at(self, time_s: float) -> None:
        """Another tap, or the end of the stream, comes at `time_s`."""
        self._limit_s = min(self._limit_s, time_s - self.onset.time_s)

    def glimpse(self, span_s: float, commotion: int) -> Look:
        """A look ahead of its time, which changes nothing."""
        excerpt = Excerpt(self.background, self.onset.time_s, span_s, self._earliest_s)
        lines = find_lines(self.background, excerpt.onset_s, span_s, 0.0)
        return self._weigh(Modes(excerpt, lines), Setting(self.onset.rise, commotion))

    def look(self, commotion: int) -> None:
        """Examine the sound so far, then settle or set the time of the next look."""
        span_s, setting = min(self._span_s, self._limit_s), Setting(self.onset.rise, commotion)
        ended, wishes_s = span_s >= self._limit_s, []
        rise = self.onset.rise or math.inf
        if (commotion >= BABBLE and rise < ABOVE_BABBLE) or (commotion > 1 and rise < SLIGHT_RISE):
            self.refusal = Refusal.NOT_A_SPAN
        elif span_s > max(SHORTEST_S, 1.1 * self._seen_s):
            looks = [self._examine(background, span_s, setting) for background in self.backgrounds]
            # The channel that heard the onset best has the word, unless another is certain and it is not.
            self._looks = sorted(looks, key=lambda look: not look.beyond(CERTAIN))
            self.backgrounds = [look.modes.excerpt.background for look in self._looks]
            self.refusal = cause(self._looks[0].modes, setting, ended=ended)
            wishes_s = [self._wish_s(look) for look in (self._looks[:1] if self.finding else looks)]
        self._seen_s = span_s
        self._span_s = min((wish_s for wish_s in wishes_s if wish_s > 1.2 * span_s), default=0.0)
        self.settled = ended or not self._span_s

    def _examine(self, background: Background, span_s: float, setting: Setting) -> Look:
        excerpt = Excerpt(background, self.onset.time_s, span_s, self._earliest_s)
        if setting.rise is None and excerpt.fade < STEADY_FADE:
            return Look(Modes(excerpt, []))
        lines = self._lines.setdefault(background.channel, [])
        lines += find_lines(background, excerpt.onset_s, span_s, self._seen_s if lines else 0.0)
        return self._weigh(Modes(excerpt, lines), setting)

    def _weigh(self, modes: Modes, setting: Setting) -> Look:
        if not (proposed := propose(modes.lines)):
            return Look(modes)
        sound, seen = of_sound(modes, setting), cache(partial(of_lines, modes, proposed))
        spans = possible_spans(modes, self._score.sift({series: sound | seen(series) for series in proposed}))
        weighed = self._score.weigh(spans, [sound | seen(span.series) | of_rings(span) for span in spans])
        least = FRESH if self.onset.time_s > self._earliest_s + TOUCH_S else 0
        pairs = sorted(zip(weighed, spans, strict=True), key=lambda pair: -pair[0].probability)
        if not (ranked := [(each, span) for each, span in pairs if span.rings[span.lead].novelty >= least]):
            return Look(modes)
        best = ranked[0][1]
        decay_per_s = max(best.rings[best.lead].decay_per_s / best.lead**DECAY_GROWTH, SLOWEST_DECAY_PER_S)
        return Look(modes, tuple(explanation for explanation, _ in ranked), decay_per_s)

    def _wish_s(self, look: Look) -> float:
        """How much sound the next look should have. No more than this one had means no further look."""
        span_s, clipped_s = look.modes.excerpt.span_s, look.modes.clipped_s
        later_s = next((look_s for look_s in LOOKS_S if look_s > 1.3 * span_s), 0.0)
        notes_hz = [each.frequency_hz for each in look.explanations if each.probability > CONCEIVABLE]
        dues_s = (min(DUE_CYCLES / hz - DUE_MARGIN_S, LONGEST_S) for hz in notes_hz)
        due_s = min((each for each in dues_s if each > 1.2 * span_s), default=0.0)
        if look.beyond(CERTAIN):
            best = look.explanations[0]
            return 0.0 if best.uncertainty_hz < PRECISE * best.frequency_hz else due_s
        lasting = [line for line in look.modes.lines if line.snr > 10 and line.life_s > 0.6 * span_s]
        if lasting and clipped_s + CLEAN_CYCLES / lasting[0].frequency_hz > span_s > 0 < clipped_s:
            return max(clipped_s + CLEAN_CYCLES / lasting[0].frequency_hz, CLIPPED_STEP * span_s)
        enough = look.beyond(AMPLE) or (look.is_tap and look.decay_per_s * span_s > 1.5)
        if enough or due_s:
            return due_s
        # More time helps a low note, a loud one that is slow to decay, and an opening that has yet to fade.
        loud = (self.onset.rise or math.inf) > KNOCK_RISE and (notes_hz or span_s < LOOKS_S[1])
        helps = any(each.frequency_hz * span_s < DUE_CYCLES or (loud and each.snr > 99) for each in lasting)
        unfaded = self.onset.rise is None and not self._lines and span_s < LOOKS_S[1]
        return later_s if helps or unfaded else 0.0
