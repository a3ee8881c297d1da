"""Finds the moments when something new sounds: a click in a wide band, or a note in a narrow one."""

from dataclasses import dataclass

import numpy as np

from tensiometer.analysis.arrays import fast_size, frames
from tensiometer.analysis.history import History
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
    sound -= sound.mean(axis=1, keepdims=True)
    powers = (sound**2).mean(axis=1)
    channels = [int(channel) for channel in np.argsort(-powers) if powers[channel] > SILENCE]
    if not channels:
        return []
    size = np.abs(sound[channels[0]])
    time_s = int(np.argmax(size >= 0.25 * size.max())) / level.rate
    known_s, power = OPENING_S + history.lag_s, 0.3 * float(powers.max())
    return [Onset(time_s, known_s, 0.01, power, None, tuple(channels), _without_copies(sound, channels))]


def _without_copies(sound: Floats, channels: list[int]) -> tuple[int, ...]:
    """Leave out each channel that only repeats the first, in either phase."""
    if len(channels) < 2:
        return tuple(channels)
    sound = sound[channels] - sound[channels].mean(axis=1, keepdims=True, dtype=float)
    powers = (sound**2).sum(axis=1)
    copies = (sound @ sound[0]) ** 2 > COPY * powers * powers[0]
    return (
        channels[0],
        *(channel for channel, copy in zip(channels[1:], copies[1:], strict=True) if not copy),
    )


class Watch:
    """Compares each frame's spectrum with those just before it, at one frame length."""

    def __init__(self, history: History, frame_s: float, top_hz: float) -> None:
        self._level = history.level_for(top_hz)
        self._size = fast_size(round(0.95 * frame_s * self._level.rate))
        self._hop = self._size // 2
        self._window = (np.hanning(self._size + 1)[:-1] * 4 / self._size).astype(np.float32)
        bins = int(min(top_hz, self._level.top_hz) / self._level.rate * self._size)
        self._bins = max(bins - 1, 1)
        bands = np.arange(0, max(self._bins - BINS_PER_BAND // 2, 1), BINS_PER_BAND // 2)[:, None]
        offsets = np.arange(self._bins) - bands
        self._bands = ((offsets >= 0) & (offsets < BINS_PER_BAND)).T.astype(np.float32)
        self._needed = np.repeat([BIN_RISE, BAND_RISE], [self._bins, len(bands)]).astype(np.float32)
        self._past: Floats | None = None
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
        start = self._next * self._hop
        sound = self._level.read(start, start + count * self._hop + self._size)
        spectra = np.fft.rfft(frames(sound, self._size, self._hop) * self._window)[..., 2 : self._bins + 2]
        bins = spectra.real**2 + spectra.imag**2
        power = np.concatenate([bins, bins @ self._bands], axis=2, dtype=np.float32)
        if self._past is None:
            self._past = np.zeros((len(power), REMEMBERED + 1, power.shape[2]), np.float32)
        before = np.concatenate([self._past, power[:, :count]], axis=1)
        self._past = before[:, count:]
        reach = 1
        while reach < REMEMBERED:
            before = np.maximum(before[:, reach:], before[:, :-reach])
            reach *= 2
        before = before[:, :count] + (DYNAMIC_RANGE * power[:, :count].max(axis=2, keepdims=True) + SILENCE)
        excess = (power[:, :count] / (before * self._needed)).max(axis=(0, 2))

        onsets = []
        for index in np.flatnonzero(excess > 1).tolist():
            frame = self._next + index
            # A short memory is a poor guide, so it takes a greater rise.
            if frame >= self._quiet_until and excess[index] > REMEMBERED / (frame - 1):
                onsets.append(
                    self._describe(frame, power[:, index : index + 2].max(axis=1), before[:, index])
                )
                self._quiet_until = frame + 3
        self._next += count
        return onsets

    def _describe(self, frame: int, power: Floats, before: Floats) -> Onset:
        before = before + DYNAMIC_RANGE * power.max(axis=1, keepdims=True)
        rise = power / before
        clarity = np.log(np.maximum(rise / self._needed, 1)).sum(axis=1)
        channels = sorted(range(len(rise)), key=lambda channel: -round(clarity[channel], 2))
        channels = channels[:1] + [channel for channel in channels[1:] if clarity[channel] > 0]
        rise, before = rise[channels[0], : self._bins], before[channels[0], : self._bins]
        new = np.maximum(1 - 2 / np.maximum(rise, 1e-9), 0)

        # Keep only the bins that rose, and take the moment their envelope reaches half its height.
        start, size = (frame - 1) * self._hop, 2 * self._size
        heard = self._level.read(start, start + size)
        sound = heard[channels[0]].astype(float)
        sound -= sound[: self._hop].mean()
        edge = self._window[: self._hop : 2] * (self._size / 4)
        sound[: len(edge)] *= edge
        sound[-len(edge) :] *= edge[::-1]
        gain = np.convolve(np.repeat(new, 2), (0.25, 0.5, 0.25))
        whitening = np.repeat(np.convolve(before, (1, 1, 1))[1:], 2) ** -0.5
        spectrum = np.fft.rfft(sound)[3 : 3 + len(gain)]
        envelope = np.abs(np.fft.ifft(spectrum * (gain * whitening)[: len(spectrum)], size))[self._hop // 2 :]
        offset = self._hop // 2 + int(np.argmax(envelope >= 0.5 * envelope.max()))
        rate = self._level.rate
        return Onset(
            time_s=(start + offset) / rate,
            known_s=(start + size) / rate + self._level.lag_s,
            blur_s=self._hop / rate,
            power=float((new * rise * before).sum()),
            rise=float(rise.max()),
            channels=tuple(channels),
            distinct=_without_copies(heard, channels),
        )
