"""Notices what the system does to the sound, by how the hiss above a tap's partials moves with the tap.

A plant's noise does not know of the tap. Automatic gain turns it down, and noise suppression or a gate lets
more of it through for a while. An echo raises it too, but fades fast.
"""

from collections import deque

import numpy as np

from tensiometer.analysis.arrays import frames, hann
from tensiometer.analysis.hearing.history import History
from tensiometer.analysis.refusals import Processing
from tensiometer.analysis.results import Floats

FRAME_S, LOWEST_HZ = 0.02, 1200.0
# The hiss is measured in two steps before the tap, and in four after its click.
BEFORE_S, AFTER_S = (-0.3, -0.03), (0.045, 0.45)
# In dB: the least dip that is gain, the least lift that is suppression and that is a gate, and the most
# that a level hiss falls in a step.
GAIN_DIP, SUPPRESSION_LIFT, GATE_LIFT, MOST_FALL = 2.2, 0.9, 14.0, 1.3
# An echo keeps less than this share of its power for two steps, in any hall that rings for under 3 s.
ECHO_KEEPS = 0.4
# A hiss below the first, per bin, is only the rounding of 16-bit samples. Below the second there is none.
ROUNDING_DB, SILENCE_DB = -88.0, -125.0
# It takes two taps, and half of this many newest, since machines change by themselves.
MOST_TAPS = 6


class ProcessingWatch:
    def __init__(self, history: History) -> None:
        self._history = history
        self._taps: deque[list[float]] = deque(maxlen=MOST_TAPS)

    @property
    def seen(self) -> tuple[Processing, ...]:
        return _shown(np.array(self._taps)) if len(self._taps) > 1 else ()

    def note_tap(self, time_s: float, clean_s: tuple[float, float], channel: int) -> None:
        """`clean_s` is what was heard of the tap without clipping, which takes the hiss away too."""
        covered = clean_s[0] < AFTER_S[0] and clean_s[1] >= AFTER_S[1]
        if covered and time_s > -BEFORE_S[0] and self._history.levels[0].top_hz > 2 * LOWEST_HZ:
            earlier, later = self._hiss_db(channel, time_s, BEFORE_S, 2)
            # What is left of a knock is no measure of the plant.
            if earlier - later < 3 * MOST_FALL:
                self._taps.append([(earlier + later) / 2, *self._hiss_db(channel, time_s, AFTER_S, 4)])

    def _hiss_db(self, channel: int, time_s: float, within_s: tuple[float, float], steps: int) -> list[float]:
        """The mean of the logarithm is deaf to partials."""
        level = self._history.levels[0]
        length = round(FRAME_S * level.rate)
        sound = level.read(*(round((time_s + each) * level.rate) for each in within_s))[channel]
        spectra = np.fft.rfft(frames(sound, length, length // 2) * hann(length) ** 1.5, norm="ortho")
        sizes = np.abs(spectra[:, round(LOWEST_HZ * FRAME_S) : round(0.9 * level.top_hz * FRAME_S)])
        return [20 * float(step.mean()) for step in np.array_split(np.log10(sizes + 1e-7), steps)]


def _shown(taps: Floats) -> tuple[Processing, ...]:
    """Each row is a tap: the hiss before it, and then step by step."""
    before, after = taps[:, :1], taps[:, 1:]
    lifts = after - before
    held = (after[:, 1:] > np.maximum(before + GATE_LIFT, ROUNDING_DB)) & (np.diff(after) > -MOST_FALL)
    added = 10 ** (np.median(lifts, axis=0) / 10) - 1
    lasts = added[2:].sum() > ECHO_KEEPS * added[:2].sum() and np.median(before) > SILENCE_DB
    signs = {
        Processing.AUTOMATIC_GAIN: lifts[:, 0] < -GAIN_DIP,
        Processing.GATE: held.any(axis=1),
        Processing.SUPPRESSION: (lifts[:, 2:].mean(axis=1) > SUPPRESSION_LIFT) & lasts,
    }
    return tuple(kind for kind, shown in signs.items() if shown.sum() >= max(2, len(taps) / 2))[:1]
