"""What has been heard lately, and what that makes of a new onset."""

from collections import deque
from collections.abc import Iterator

from tensiometer.analysis.event import Event
from tensiometer.analysis.hearing.onsets import Onset
from tensiometer.analysis.measuring.background import Background

# Onsets this close together are one, unless the later has this many times the power.
SAME_ONSET_S, SAME_ONSET_POWER = 0.06, 4.0
# After a tap, for this long past its ring, a mild onset with less than this share of its power is a rattle.
RATTLE_S, RATTLE_SHARE, RATTLE_RISE = 2.0, 0.02, 300.0
# A ring is taken to sound for this many time constants.
RING_DECAYS = 7.0
# Other onsets within this time and above this share of the power make a commotion.
COMMOTION_S, COMMOTION_SHARE = 1.5, 0.03


class Scene:
    def __init__(self) -> None:
        self._recent: deque[Onset] = deque(maxlen=64)
        self._last_tap: Event | None = None
        self._ringing_until_s = 0.0

    def add(self, onset: Onset) -> None:
        self._recent.append(onset)

    def note(self, event: Event) -> None:
        """Take in what the latest look at `event` has found."""
        event.onset.was_tap = event.finding is not None
        if event.finding:
            self._last_tap = event
            self._ringing_until_s = event.onset.time_s + RING_DECAYS / event.finding.decay_per_s
        elif event is self._last_tap:
            self.forget_tap()

    def forget_tap(self) -> None:
        self._last_tap = None

    def is_echo(self, onset: Onset) -> bool:
        """Whether an onset is one already added, seen by another watch, or a rattle after a tap."""
        tap = self._last_tap
        mild = (onset.rise or 0) < RATTLE_RISE and onset.time_s < self._ringing_until_s + RATTLE_S
        if tap and mild and onset.power < RATTLE_SHARE * tap.onset.power:
            return True
        reach_s = max(SAME_ONSET_S, 1.5 * onset.blur_s)
        for other in self._since(onset.time_s - reach_s):
            gap_s = abs(onset.time_s - other.time_s)
            if gap_s > reach_s or onset.channels[0] not in other.channels:
                continue
            if gap_s < SAME_ONSET_S and onset.power < SAME_ONSET_POWER * other.power:
                return True
            if other.blur_s < 0.7 * onset.blur_s and other.power > RATTLE_SHARE * onset.power:
                return True
        return False

    def quiet_before_last_tap(self, onset: Onset) -> list[Background]:
        """The last tap's backgrounds, if its ring would mask `onset`."""
        tap = self._last_tap
        if tap and onset.time_s < self._ringing_until_s and onset.power > RATTLE_SHARE * tap.onset.power:
            return [each for each in tap.backgrounds if each.channel in onset.channels]
        return []

    def commotion(self, event: Event) -> int:
        """How many other onsets of like strength came just before or after, and were not taps."""
        onset, due_s = event.onset, event.due_s
        return sum(
            onset.time_s - COMMOTION_S < other.time_s < due_s
            and abs(other.time_s - onset.time_s) > SAME_ONSET_S / 2
            and other.power > COMMOTION_SHARE * onset.power
            and onset.channels[0] in other.channels
            and other.rise is not None
            and not other.was_tap
            for other in self._since(onset.time_s - COMMOTION_S)
        )

    def _since(self, time_s: float) -> Iterator[Onset]:
        """The onsets that became known from `time_s` on, which include all that happened since."""
        for onset in reversed(self._recent):
            if onset.known_s < time_s:
                return
            yield onset
