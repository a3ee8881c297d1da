"""Finds the spectral lines that a tap added, by FFTs of several lengths: ring time scales with period."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tensiometer.analysis.arrays import fast_size, frames
from tensiometer.analysis.background import Background
from tensiometer.analysis.results import FULL_RANGE_HZ, Complexes, Flags, Floats

# Each window is this much shorter than the last, down to one that suits a dull note at the top of the range.
WINDOW_STEP = 2.5
SHORTEST_WINDOW_S = 0.004
LONG_WINDOWS = 3
# A window shows lines that make between this few and this many cycles in it.
FEWEST_CYCLES = 3.5
MOST_CYCLES = 240
# Each window is applied twice, this share of its length apart. The change gives a line's decay and pitch.
SHIFT = 0.125
BACKGROUND_WINDOWS = 5
# Power over the noise from which a peak is worth noting. Noise alone does reach it now and then.
FAINTEST = 6.0
# And from which it is surely a line.
SURE = 22.0
# Peaks this far below the strongest are leakage, distortion or a codec's doing.
DYNAMIC_RANGE = 3e-6
# The share of a hum line's power that is taken to survive its subtraction.
HUM_LEFT = 0.003
# A line that falls by more nepers than this in a window is left to a shorter one.
MOST_FALL = 11.0
MOST_LINES = 60
_BLOCK = 16
_BINS = 2 * MOST_CYCLES + 2 * _BLOCK


@dataclass(frozen=True, eq=False)
class Line:
    frequency_hz: float
    snr: float
    """Power over that of the background, or of the spectrum around it if that is louder."""
    decay_per_s: float
    amplitude: float
    """Averaged over the window."""
    window_s: float
    clutter: float
    """How many times louder than the background the spectrum around it is."""

    @property
    def q(self) -> float:
        return math.pi * self.frequency_hz / max(self.decay_per_s, 1e-9)

    @property
    def grows(self) -> bool:
        return self.decay_per_s * self.window_s < -1

    @property
    def steady(self) -> bool:
        return self.decay_per_s * self.window_s < 0.1

    @cached_property
    def blur(self) -> float:
        """About two standard errors of the frequency, as a share of it."""
        return (0.08 + 1.5 / math.sqrt(self.snr)) / (self.window_s * self.frequency_hz)

    @cached_property
    def least_decay_per_s(self) -> float:
        """The decay less about two standard errors."""
        return self.decay_per_s - 8 / (math.sqrt(self.snr) * self.window_s)

    @cached_property
    def life_s(self) -> float:
        """Roughly how long it stays above the noise."""
        decay_per_s = max(self.decay_per_s, 1.5 / self.window_s)
        return 0.3 * self.window_s + 0.5 * math.log(self.snr / 2) / decay_per_s


def _window_lengths(longest_s: float, searched_s: float) -> list[float]:
    """From `longest_s` down, leaving out what an earlier search of `searched_s` has covered."""
    count = max(math.ceil(math.log(longest_s / max(1.2 * searched_s, SHORTEST_WINDOW_S), WINDOW_STEP)), 1)
    return [longest_s / WINDOW_STEP**index for index in range(count)]


@lru_cache(maxsize=64)
def _window(length: int) -> Floats:
    """Rises fast enough to catch the ring, slowly enough to miss the click, and falls as a ring does."""
    window = np.sin(np.pi * (np.arange(0.5, length) / length) ** 0.7) ** 2
    return np.asarray(window * (2 / window.sum()))


def find_lines(background: Background, onset_s: float, span_s: float, searched_s: float) -> list[Line]:
    """The peaks in windows of up to `span_s` after the onset. One line may show in several."""
    spans_s = _window_lengths(span_s, searched_s)
    lines = _peaks(background, onset_s, spans_s[:LONG_WINDOWS])
    # Whatever rings only in the short windows could not outweigh a clear line that outlasts them.
    lasting = any(line.snr > 2 * SURE and line.q > 20 and line.window_s > 0.25 * span_s for line in lines)
    if len(spans_s) > LONG_WINDOWS and not lasting:
        lines += _peaks(background, onset_s, spans_s[LONG_WINDOWS:])
    return lines


def _peaks(background: Background, onset_s: float, spans_s: list[float]) -> list[Line]:
    spectra = np.zeros((2, len(spans_s), _BINS), complex)
    noise = np.zeros(spectra.shape[1:])
    usable = np.zeros(noise.shape, bool)
    scales = np.array(
        [
            _transform(background, onset_s, span_s, spectra[:, row], noise[row], usable[row])
            for row, span_s in enumerate(spans_s)
        ]
    )
    power = spectra[0].real ** 2 + spectra[0].imag ** 2
    noise[:, 1:-1] = (noise[:, :-2] + noise[:, 1:-1] + noise[:, 2:]) / 3
    noise = np.maximum(noise, DYNAMIC_RANGE * (power * usable).max(axis=1, keepdims=True) + 1e-30)
    around = _surroundings(power)
    snr = power / np.maximum(noise, around)
    usable[:, 1:-1] &= (power[:, 1:-1] > power[:, :-2]) & (power[:, 1:-1] >= power[:, 2:])
    at = rows, peaks = np.nonzero(usable & (snr > FAINTEST))

    bin_hz, window_s, shift_s = scales[rows].T
    turn = np.exp(-2j * np.pi * peaks * bin_hz * shift_s)
    change = np.log(spectra[1][at] / spectra[0][at] * turn + 1e-30) / shift_s
    off_hz, decay_per_s = change.imag / (2 * np.pi), -change.real
    frequency_hz = peaks * bin_hz + off_hz
    # A ripple on the skirt of a stronger line turns at that line's rate, not at its own.
    keep = np.abs(off_hz) < (1.5 + 0.008 * peaks) * bin_hz + 0.08 * decay_per_s
    keep &= decay_per_s * window_s < MOST_FALL
    if len(background.hum.frequencies_hz):
        # Hum that drifts comes back out of its subtraction, but it does not decay.
        on_hum = np.abs(frequency_hz[:, None] - background.hum.frequencies_hz).min(axis=1) * window_s < 1.5
        keep &= ~on_hum | (decay_per_s * window_s > 0.3)
    found = np.array([frequency_hz, snr[at], decay_per_s, power[at] ** 0.5, window_s, around[at] / noise[at]])
    return [Line(*values) for values in found[:, keep].T.tolist()]


def _transform(
    background: Background, onset_s: float, span_s: float, spectra: Complexes, noise: Floats, usable: Flags
) -> tuple[float, float, float]:
    """Fill in one span's two spectra, its noise and its usable bins. Return its bin, window and shift."""
    level = background.history.level_for(MOST_CYCLES / span_s)
    total = int(span_s * level.rate)
    shift = max(round(SHIFT * total), 1)
    length = max(total - shift, 4)
    size = fast_size(round(1.9 * length))
    bin_hz, window_s, hop = level.rate / size, length / level.rate, length // 2
    start = round(onset_s * level.rate)
    after = frames(background.read(level, start, start + length + shift), length, shift)
    if len(after) == 2:
        quiet = background.before(level, length + hop * (BACKGROUND_WINDOWS - 1))
        before = frames(quiet[(len(quiet) - length) % hop :], length, hop)
        heard = np.fft.rfft(np.concatenate([after, before]) * _window(length), size)[:, :_BINS]
        bins = heard.shape[1]
        spectra[:, :bins] = heard[:2]
        if len(before):
            noise[:bins] = _typical(np.abs(heard[2:]) ** 2)
        elif len(quiet) > length // 4:
            short = np.fft.rfft(quiet * _window(len(quiet)), size)[:bins]
            noise[:bins] = np.abs(short) ** 2 * (len(quiet) / length)
        for hum_hz, hum in zip(
            background.hum.frequencies_hz.tolist(), background.hum.phasors.tolist(), strict=True
        ):
            at = round(hum_hz / bin_hz)
            noise[max(at - 2, 0) : at + 3] += HUM_LEFT * abs(hum) ** 2
        lowest_hz = max(FEWEST_CYCLES / window_s, 0.6 * FULL_RANGE_HZ[0])
        usable[math.ceil(lowest_hz / bin_hz) : min(int(level.top_hz / bin_hz) + 1, _BINS - 1)] = True
    return bin_hz, window_s, shift / level.rate


def _typical(powers: Floats) -> Floats:
    """The mean over windows, leaving out the loudest, which may hold an earlier tap."""
    if len(powers) < 3:
        return np.asarray(powers.sum(axis=0) / len(powers))
    return np.asarray((powers.sum(axis=0) - powers.max(axis=0)) * (1.45 / (len(powers) - 1)))


def _surroundings(power: Floats) -> Floats:
    """The level of the spectrum between its peaks, as the mean power of noise that would lie as high."""
    padded = np.concatenate([power[:, 2 * _BLOCK : _BLOCK : -1], power, power[:, -_BLOCK:]], axis=1)
    blocks = np.partition(frames(padded, 3 * _BLOCK, _BLOCK), _BLOCK)[..., _BLOCK]
    return np.repeat(blocks / math.log(1.5), _BLOCK, axis=1)


def distinct(lines: list[Line]) -> list[Line]:
    """Each line once, from the window that shows it best."""
    kept: list[Line] = []
    for line in sorted(lines, key=lambda line: -line.snr * line.window_s)[:MOST_LINES]:
        for other in kept:
            if abs(line.frequency_hz - other.frequency_hz) * min(line.window_s, other.window_s) < 1.5:
                break
        else:
            kept.append(line)
    return kept
