"""Finds taps in a stream of sound and measures each.

Everything is decided at fixed places in the stream, in the order in which a live listener could have known
it, so the result does not depend on how the sound is cut into blocks.
"""

import math
from collections import deque

from tensiometer.analysis.event import BABBLE, CONCEIVABLE, SLIGHT_RISE, TOUCH_S, Event
from tensiometer.analysis.hearing.history import History, check_range
from tensiometer.analysis.hearing.onsets import OPENING_S, WATCHES, Onset, Watch, opening_onset
from tensiometer.analysis.hearing.processing import ProcessingWatch
from tensiometer.analysis.measuring.background import Background
from tensiometer.analysis.measuring.spectrum import live_spectrum
from tensiometer.analysis.refusals import QUIET_RMS, Processing, Refusal
from tensiometer.analysis.results import FULL_RANGE_HZ, Floats, Heard, Rejection, Spectrum, Tap
from tensiometer.analysis.scene import Scene
from tensiometer.analysis.weighing.score import Score, shipped

# Small blocks are gathered to this length, unless a look is due, since each pass has a fixed cost.
# They are gathered for less once someone is watching the live spectrum or the glimpses.
GATHER_S, WATCHED_GATHER_S = 0.3, 0.04
# A ring ends at a sudden onset with this share of its power, or at any with this many times its power.
ENDING_RISE, ENDING_SHARE, ENDING_POWER = 60.0, 0.1, 2.0
# Just after a touch, only an onset with this many times its power starts afresh.
TOUCH_POWER = 3.0
# Refusals of milder onsets than this are not reported: the room makes those all the time.
NOTABLE_RISE = 100.0
# The break at a gap sounds like an onset for this long.
AFTER_GAP_S = 0.1
# Readings this near the ends of the range still count as inside it.
RANGE_SLACK = 0.005
# With this share of its samples at full scale, the input is overloaded.
OVERLOAD_SHARE = 0.005
MOST_CHANNELS_TRIED = 4
# A tap is glimpsed with this much sound, again with this many times as much, until it is this likely.
FIRST_GLIMPSE_S, GLIMPSE_STEP, GLIMPSED = 0.17, 1.25, 0.95


class Analyzer:
    """Feed it blocks of any size, shaped [frames, channels], with full scale at 1.

    The fundamental is always sought over the full range. `range_hz` only refuses taps that fall outside
    it, so it can never turn a harmonic into the reading.
    """

    def __init__(
        self,
        sample_rate: float,
        channels: int = 1,
        *,
        range_hz: tuple[float, float] = FULL_RANGE_HZ,
        score: Score | None = None,
    ) -> None:
        self._score = score or shipped()
        self._glimpsed: tuple[Event, float, Tap | None] | None = None
        self._loudest = 0.0
        self._range_hz = check_range(range_hz)
        self._history = History(sample_rate, channels)
        self._watches = [Watch(self._history, *watch) for watch in WATCHES]
        self._gather_s = GATHER_S
        self._opened = self._finished = False
        self._earliest_s = self._deaf_until_s = 0.0
        self._onsets: list[Onset] = []
        self._scene = Scene()
        self._processing = ProcessingWatch(self._history)
        self._events: list[Event] = []
        self._results: list[Tap | Rejection] = []
        self._refusals: deque[tuple[float, Refusal]] = deque(maxlen=5)

    @property
    def period_frames(self) -> int:
        """Cutting a multiple of this off the start of a stream shifts its taps and changes nothing else."""
        steps_s = [watch.hop_s for watch in self._watches] + [1 / self._history.levels[-1].rate]
        return math.lcm(*(round(step_s * self._history.sample_rate) for step_s in steps_s))

    @property
    def ringing_since_s(self) -> float | None:
        """The time of a sudden sound that is still ringing, and needs more time before it can be read."""
        onsets = (event.onset for event in self._events if event.is_ringing)
        return max((onset.time_s for onset in onsets if (onset.rise or 0) > NOTABLE_RISE), default=None)

    @property
    def processing(self) -> tuple[Processing, ...]:
        """What the system has been seen to do to the sound."""
        return self._processing.seen

    @property
    def next_look_s(self) -> float:
        """The earliest time at which a sound already heard may be settled."""
        return min((event.due_s + self._history.lag_s for event in self._events), default=math.inf)

    def feed(self, block: Floats) -> list[Tap | Rejection]:
        """Take the next samples, and return what they settled."""
        history = self._history
        for _ in history.take(block, lambda: min(history.now_s + self._gather_s, self.next_look_s)):
            self._advance()
        return self._hand_over()

    def finish(self) -> list[Tap | Rejection]:
        """The sound has ended: settle what is still ringing."""
        if not self._finished:
            self._history.flush()
            self._open()
            self._advance()
            self._finished = True
            for onset in self._onsets:
                # The sound breaking off is itself a sudden change, and no tap.
                if onset.time_s < self._history.now_s - 2 * onset.blur_s:
                    self._admit(onset)
            self._end_events(list(self._events), self._history.now_s)
        return self._hand_over()

    def mark_gap(self) -> None:
        """Samples were lost before the next block. A tap still being measured is dropped."""
        self._history.catch_up()
        self._advance()
        for onset in [event.onset for event in self._events] + self._onsets[:1]:
            self._reject(onset, Refusal.SAMPLES_LOST)
        self._events, self._onsets, self._opened = [], [], True
        self._scene.forget_tap()
        self._earliest_s = self._history.now_s
        self._deaf_until_s = self._earliest_s + AFTER_GAP_S

    def glimpse(self) -> Tap | None:
        """The tap that is being measured, if the little heard of it will do. It changes no result."""
        self._gather_s = WATCHED_GATHER_S
        event = max(self._events, key=lambda event: event.onset.power, default=None)
        if event is None or (event.onset.rise or 0) < SLIGHT_RISE:
            return None
        due_s, tap = FIRST_GLIMPSE_S, None
        if self._glimpsed and self._glimpsed[0] is event:
            _, due_s, tap = self._glimpsed
        span_s = self._history.now_s - self._history.lag_s - event.onset.time_s
        if tap is None and span_s >= due_s:
            look = event.glimpse(span_s, self._scene.commotion(event))
            tap = look.tap(event.onset.channels) if look.beyond(GLIMPSED) else None
            self._glimpsed = event, GLIMPSE_STEP * span_s, tap
        return tap if tap and self._in_range(tap) else None

    def live_spectrum(self) -> Spectrum:
        """The spectrum of the last half second."""
        self._gather_s = WATCHED_GATHER_S
        return live_spectrum(self._history, self._range_hz)

    def why_nothing(self) -> Refusal:
        """The likeliest reason that no tap has been read."""
        rms, clipped_share = self._history.loudness()
        if clipped_share > OVERLOAD_SHARE:
            return Refusal.TOO_LOUD
        if self._refusals:
            return max(self._refusals, key=lambda refused: refused[0])[1]
        return Refusal.TOO_QUIET if max(rms**2, self._loudest) < QUIET_RMS**2 else Refusal.STEADY_NOISE

    def _hand_over(self) -> list[Tap | Rejection]:
        results, self._results = self._results, []
        return results

    def _open(self) -> None:
        if not self._opened:
            self._opened = True
            self._onsets += opening_onset(self._history)

    def _advance(self) -> None:
        """Admit the onsets and take the looks that the sound so far allows, each in its turn."""
        history = self._history
        if history.now_s >= OPENING_S + history.lag_s:
            self._open()
        for watch in self._watches:
            self._onsets += watch.scan()
        self._onsets.sort(key=lambda onset: (onset.known_s, onset.blur_s))
        while True:
            event = min(self._events, key=lambda event: event.due_s, default=None)
            look_s = event.due_s + history.lag_s if event else math.inf
            if self._onsets and self._onsets[0].known_s <= min(history.now_s, look_s):
                self._admit(self._onsets.pop(0))
            elif event and look_s <= history.now_s:
                self._look(event)
            else:
                return

    def _admit(self, onset: Onset) -> None:
        if onset.time_s < self._deaf_until_s or self._scene.is_echo(onset):
            return
        if any(event.clips_at(onset) for event in self._events):
            return
        self._scene.add(onset)
        self._loudest = max(self._loudest, onset.power)
        ended = [event for event in self._events if _ends(onset, event.onset)]
        self._end_events(ended, onset.time_s - onset.blur_s / 4)

        stop_s = onset.time_s - onset.blur_s / 2
        touches = [event for event in ended if event.was_touch and event.onset.rise is not None]
        if quiet := self._scene.quiet_before_last_tap(onset):
            # The last ring would mask this one, so both are held against the quiet before the first.
            backgrounds = [each.carried_to(stop_s) for each in quiet]
        elif touches and onset.power > TOUCH_POWER * touches[0].onset.power:
            # This is the rest of the same pluck, so it too is held against the quiet before the touch.
            backgrounds = touches[0].backgrounds
            onset.rise = max(onset.rise or 0, touches[0].onset.rise or 0)
        else:
            channels = onset.distinct[:MOST_CHANNELS_TRIED]
            backgrounds = [Background(self._history, each, self._earliest_s, stop_s) for each in channels]
        self._events.append(Event(onset, backgrounds, self._earliest_s, self._score))

    def _end_events(self, events: list[Event], time_s: float) -> None:
        for event in events:
            event.end_at(time_s)
            while event in self._events:
                self._look(event)

    def _look(self, event: Event) -> None:
        commotion = self._scene.commotion(event)
        event.look(commotion)
        self._scene.note(event)
        if not event.settled:
            return
        self._events.remove(event)
        if event.finding is None:
            # Neither the touch before a pluck nor one syllable of many is a failed tap.
            if self._finished or not event.was_touch:
                self._reject(event.onset, event.refusal, event.evidence, babble=commotion > BABBLE)
            return

        heard, clipped_s = event.finding.modes.excerpt, event.finding.modes.clipped_s
        self._processing.note_tap(heard.onset_s, (clipped_s, heard.span_s), heard.background.channel)
        for tap in event.taps():
            # Whatever began before this ring, or in its first cycles, could only find the same ring again.
            early = (each for each in self._events if each.onset.time_s <= tap.time_s + 8 / tap.frequency_hz)
            for other in [each for each in early if each.onset.channels[0] in tap.channels]:
                self._events.remove(other)
            if self._in_range(tap):
                self._results.append(tap)
                self._refusals.clear()
            else:
                self._results.append(Rejection(tap.time_s, Refusal.OUT_OF_RANGE))
                self._refusals.append((math.inf, Refusal.OUT_OF_RANGE))

    def _in_range(self, tap: Tap) -> bool:
        low_hz, high_hz = self._range_hz
        return low_hz * (1 - RANGE_SLACK) <= tap.frequency_hz <= high_hz * (1 + RANGE_SLACK)

    def _reject(self, onset: Onset, refusal: Refusal, evidence: Heard = (), *, babble: bool = False) -> None:
        if onset.rise is None:
            sudden = refusal in (Refusal.TOO_LOUD, Refusal.DIED_TOO_FAST, Refusal.NOT_A_SPAN)
        else:
            sudden = onset.rise > NOTABLE_RISE
        hinted = any(each.probability > 5 * CONCEIVABLE for each in evidence)
        if (sudden and not babble) or hinted:
            self._results.append(Rejection(onset.time_s, refusal, sudden and not babble, evidence))
        if sudden or hinted:
            self._refusals.append((onset.power, refusal))


def _ends(later: Onset, earlier: Onset) -> bool:
    """Whether an onset is strong enough to have ended the ring of one before it."""
    gap_s = later.time_s - earlier.time_s
    needed = ENDING_SHARE if (later.rise or 0) > ENDING_RISE else ENDING_POWER
    if gap_s < TOUCH_S:
        needed = TOUCH_POWER
    return gap_s > 0 and later.power > needed * earlier.power and earlier.channels[0] in later.channels
