"""Finds the moments when something new sounds: a click in a wide band, or a note in a narrow one."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tensiometer.analysis.arrays import fast_size, frames, mean_spectra, peak
from tensiometer.analysis.hearing.history import History
from tensiometer.analysis.results import Floats

# Frame length and highest frequency of each watch. Short frames catch clicks and high notes;
# long ones catch a low note whose click is lost in the noise.
WATCHES = ((0.02, 5300.0), (0.08, 700.0), (0.32, 130.0))
# A frame is held against the loudest of this many before it, so a machine's own clatter is not news.
REMEMBERED = 16
# The fewest frames that make a fair comparison, at the start of a stream.
FEWEST_REMEMBERED = 4
# Rises in power that noise alone makes less than once in ten seconds: in one bin, and in a band.
BIN_RISE = 7.0
BAND_RISE = 3.0
BINS_PER_BAND = 12
# After digital silence everything is a rise. Bins this far below the loudest are leakage and rounding.
DYNAMIC_RANGE = 1e-7
SILENCE = 1e-24
OPENING_S = 0.09
# The squared correlation above which one channel tells nothing that another does not.
COPY = 0.98


@dataclass(eq=False)
class Onset:
    time_s: float
    known_s: float
    """How much of the stream it took to know of it."""
    blur_s: float
    """How far off the time may be."""
    power: float
    """Of what was new."""
    rise: float | None
    """The greatest ratio to the power before. None at the start of the stream."""
    channels: tuple[int, ...]
    """Those that heard it, clearest first."""
    distinct: tuple[int, ...]
    """The same, without mere copies."""
    was_tap: bool = False


def opening_onset(history: History) -> list[Onset]:
    """A clip may start on the tap, before any watch has a memory, so its opening counts as an onset."""
    level = history.levels[0]
    sound = level.read(0, round(OPENING_S * level.rate)).astype(float)
    if not sound.size:
        return []
    sound -= sound.sum(axis=1, keepdims=True) / sound.shape[1]
    powers = [float(row.dot(row)) / len(row) for row in sound]
    channels = [channel for channel, power in enumerate(powers) if power > SILENCE]
    channels.sort(key=lambda channel: -powers[channel])
    if not channels:
        return []
    size = np.abs(sound[channels[0]])
    time_s = int((size >= 0.25 * peak(size)).argmax()) / level.rate
    known_s, power = OPENING_S + history.lag_s, 0.3 * max(powers)
    return [Onset(time_s, known_s, 0.01, power, None, tuple(channels), _without_copies(sound, channels))]


def _without_copies(sound: Floats, channels: list[int]) -> tuple[int, ...]:
    """Leave out each channel that only repeats the first, in either phase."""
    if len(channels) < 2:
        return tuple(channels)
    sound = sound[channels] - sound[channels].mean(axis=1, keepdims=True, dtype=float)
    powers = (sound**2).sum(axis=1)
    copies = (sound @ sound[0]) ** 2 > COPY * powers * powers[0]
    return tuple(channel for place, channel in enumerate(channels) if not (place and copies[place]))


@dataclass(frozen=True)
class _Grid:
    """What a watch needs that depends only on its frame size and its number of bins."""

    window: Floats
    bands: Floats
    """Sums the bins into bands."""
    needed: Floats
    """The rise that counts, in each bin and then in each band."""
    taper: Floats
    """For the two frames around an onset."""


@lru_cache(maxsize=16)
def _grid(size: int, bins: int) -> _Grid:
    window = np.hanning(size + 1)[:-1]
    starts = np.arange(0, max(bins - BINS_PER_BAND // 2, 1), BINS_PER_BAND // 2)
    offsets = np.arange(bins)[:, None] - starts
    edge = window[: size // 2 : 2]
    return _Grid(
        window=(window * 4).astype(np.float32),
        bands=((offsets >= 0) & (offsets < BINS_PER_BAND)).astype(np.float32),
        needed=np.repeat([BIN_RISE, BAND_RISE], [bins, len(starts)]).astype(np.float32),
        taper=np.concatenate([edge, np.ones(2 * size - 2 * len(edge)), edge[::-1]]),
    )


class Watch:
    """Compares each frame's spectrum with those just before it, at one frame length."""

    def __init__(self, history: History, frame_s: float, top_hz: float) -> None:
        self._level = history.level_for(top_hz)
        self._size = fast_size(round(0.95 * frame_s * self._level.rate))
        self._hop = self._size // 2
        self._bins = max(int(min(top_hz, self._level.top_hz) / self._level.rate * self._size) - 1, 1)
        self._grid = _grid(self._size, self._bins)
        self._past = np.zeros((REMEMBERED + 1, history.channels, len(self._grid.needed)), np.float32)
        self._next = 0
        self._quiet_until = FEWEST_REMEMBERED + 1

    @property
    def hop_s(self) -> float:
        return self._hop / self._level.rate

    def scan(self) -> list[Onset]:
        """Look through the frames completed since the last call."""
        # Each frame waits for the one after it, which shows the new sound in full.
        count = (self._level.end - self._size) // self._hop - self._next
        if count <= 0:
            return []
        first, self._next = self._next, self._next + count
        before = self._power(first, count + 1)
        power = before[REMEMBERED + 1 :]
        self._past = before[count:-1]
        reach = 1
        while reach < REMEMBERED:
            before = np.maximum(before[reach:], before[:-reach])
            reach *= 2
        # Most frames fail this first, cheaper test, which leaves out the limit on the dynamic range.
        bar = before[:count] * self._grid.needed
        risen = np.flatnonzero((power[:count] > bar).reshape(count, -1).any(axis=1))
        if not len(risen):
            return []
        now = power[risen]
        before = before[risen] + (DYNAMIC_RANGE * now.max(axis=2, keepdims=True) + SILENCE)
        excesses = (now / (before * self._grid.needed)).max(axis=(1, 2)).tolist()

        found = []
        for place, index in enumerate(risen.tolist()):
            frame = first + index
            # A short memory is a poor guide, so it takes a greater rise.
            if frame >= self._quiet_until and excesses[place] > max(REMEMBERED / (frame - 1), 1):
                found.append(place)
                self._quiet_until = frame + 3
        if not found:
            return []
        places = np.array(found)
        risen = risen[places]
        return self._describe(risen + first, np.maximum(now[places], power[risen + 1]), before[places])

    def _power(self, first: int, count: int) -> Floats:
        """The remembered frames and `count` from `first` on, as [frame, channel, bin or band]."""
        sound = self._level.read(first * self._hop, (first + count + 1) * self._hop)
        spectra = mean_spectra(frames(sound, self._size, self._hop) * self._grid.window)
        bins = np.square(np.abs(spectra[..., 2 : self._bins + 2]))
        power = np.empty((REMEMBERED + 1 + count, *self._past.shape[1:]), np.float32)
        power[: REMEMBERED + 1] = self._past
        new = power[REMEMBERED + 1 :].swapaxes(0, 1)
        new[..., : self._bins], new[..., self._bins :] = bins, bins @ self._grid.bands
        return power

    def _describe(self, numbers: NDArray[np.intp], power: Floats, before: Floats) -> list[Onset]:
        """The onsets in the frames with these numbers, from their power and the loudest before it."""
        level, hop, size = self._level, self._hop, 2 * self._size
        starts = [(number - 1) * hop for number in numbers.tolist()]
        heard = [level.read(start, start + size) for start in starts]
        before = before + DYNAMIC_RANGE * power.max(axis=2, keepdims=True)
        rise = power / before
        clarity = np.log(np.maximum(rise / self._grid.needed, 1)).sum(axis=2)
        channels = [_clearest_first(each) for each in clarity.tolist()]
        best = np.arange(len(starts)), np.array([each[0] for each in channels])
        rise, before = rise[best][:, : self._bins], before[best][:, : self._bins]
        beyond = np.maximum(rise, 2)
        new = 1 - 2 / beyond
        sounds = np.array([sound[each[0]] for sound, each in zip(heard, channels, strict=True)], float)
        offsets = self._moments(sounds, new, before)
        powers, rises = (new * beyond * before).sum(axis=1).tolist(), rise.max(axis=1).tolist()
        return [
            Onset(
                time_s=(start + offsets[index]) / level.rate,
                known_s=(start + size) / level.rate + level.lag_s,
                blur_s=hop / level.rate,
                power=powers[index],
                rise=rises[index],
                channels=tuple(channels[index]),
                distinct=_without_copies(heard[index], channels[index]),
            )
            for index, start in enumerate(starts)
        ]

    def _moments(self, sounds: Floats, new: Floats, before: Floats) -> list[int]:
        """Keep only the bins that rose, and find where their envelope reaches half its height."""
        hop, bins = self._hop, self._bins
        sounds -= sounds[:, :hop].sum(axis=1, keepdims=True) / hop
        spectra = np.fft.rfft(sounds * self._grid.taper)[:, 3 : 2 * bins + 5]
        # Two frames have twice the bins of one, so each of these serves for two.
        padded = np.zeros((2, len(sounds), 2 * bins + 6))
        padded[..., 2:-4:2] = padded[..., 3:-4:2] = new, before
        new, before = padded[0], padded[1]
        gain = (new[:, :-4] + new[:, 2:-2]) / 2 + new[:, 1:-3]
        gain /= np.sqrt(before[:, :-4] + before[:, 2:-2] + before[:, 4:])
        envelope = np.abs(np.fft.ifft(spectra * gain[:, : spectra.shape[1]], sounds.shape[1]))[:, hop // 2 :]
        risen = envelope >= 0.5 * envelope.max(axis=1, keepdims=True)
        return [hop // 2 + index for index in risen.argmax(axis=1).tolist()]


def _clearest_first(clarity: list[float]) -> list[int]:
    first, *others = sorted(range(len(clarity)), key=lambda channel: -round(clarity[channel], 2))
    return [first, *(channel for channel in others if clarity[channel] > 0)]
