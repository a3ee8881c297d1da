"""Finds the spectral lines that a tap added, by FFTs of several lengths: ring time scales with period."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from tensiometer.analysis.arrays import fast_size, frames, mean_spectra
from tensiometer.analysis.measuring.background import Background
from tensiometer.analysis.results import FULL_RANGE_HZ, Complexes, Flags, Floats

# Each window is this much shorter than the last, down to one that suits a dull note at the top of the range.
WINDOW_STEP = 2.5
SHORTEST_WINDOW_S = 0.004
LONG_WINDOWS = 3
# A window shows lines that make between this few and this many cycles in it.
FEWEST_CYCLES = 3.5
MOST_CYCLES = 240
# A slower level will do if it reaches this share of that. The next window has the rest.
LEAST_REACH = 0.8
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
FULL_WEIGHT_Q = 20.0
_BLOCK = 16
_BINS = 2 * MOST_CYCLES + 2 * _BLOCK
# For each block of bins, itself and those on either side.
_AROUND = frames(np.r_[2 * _BLOCK : _BLOCK : -1, :_BINS, _BINS - _BLOCK : _BINS], 3 * _BLOCK, _BLOCK).copy()
_THIRDS = np.full(3, 1 / 3)


@dataclass(eq=False, slots=True)
class Line:
    """Never changed once made. It is not frozen only because that is slow, and each look makes dozens."""

    frequency_hz: float
    snr: float
    """Power over that of the background, or of the spectrum around it if that is louder."""
    decay_per_s: float
    amplitude: float
    """Averaged over the window."""
    window_s: float
    q: float = field(init=False)
    blur: float = field(init=False)
    """About two standard errors of the frequency, as a share of it."""
    life_s: float = field(init=False)
    """Roughly how long it stays above the noise."""
    weight: float = field(init=False)
    """How much it counts: the clearer, the longer-lived and the louder, the more. A swelling one, less."""

    def __post_init__(self) -> None:
        snr, window_s = max(self.snr, 1e-30), self.window_s
        self.q = math.pi * self.frequency_hz / max(self.decay_per_s, 1e-9)
        self.blur = (0.08 + 1.5 / math.sqrt(snr)) / (window_s * self.frequency_hz)
        self.life_s = 0.3 * window_s + 0.5 * math.log(snr / 2) / max(self.decay_per_s, 1.5 / window_s)
        ringing = min(self.q / FULL_WEIGHT_Q, 1.0) * (0.3 if self.decay_per_s * window_s < -1 else 1.0)
        lasting_s = max(min(self.life_s, 1.5 * window_s), 1e-4)
        self.weight = math.log(1 + self.snr / 8) * lasting_s**0.6 * ringing * self.amplitude**0.4


@lru_cache(maxsize=64)
def _window(length: int, size: int) -> Floats:
    """Rises fast enough to catch the ring, slowly enough to miss the click, and falls as a ring does."""
    window = np.sin(np.pi * (np.arange(0.5, length, dtype=np.float32) / length) ** 0.7) ** 2
    return np.asarray(window * (2 * size / window.sum()), np.float32)


def find_lines(background: Background, onset_s: float, span_s: float, searched_s: float) -> list[Line]:
    """The peaks in windows of up to `span_s` after the onset. One line may show in several."""
    shortest_s = max(1.2 * searched_s, SHORTEST_WINDOW_S)  # an earlier search has covered the rest
    count = max(math.ceil(math.log(span_s / shortest_s, WINDOW_STEP)), 1)
    spans_s = [span_s / WINDOW_STEP**index for index in range(count)]
    lines = _peaks(background, onset_s, spans_s[:LONG_WINDOWS])
    # Whatever rings only in the short windows could not outweigh a clear line that outlasts them.
    lasting = any(line.snr > 2 * SURE and line.q > 20 and line.window_s > 0.25 * span_s for line in lines)
    if len(spans_s) > LONG_WINDOWS and not lasting:
        lines += _peaks(background, onset_s, spans_s[LONG_WINDOWS:])
    return lines


def _peaks(background: Background, onset_s: float, spans_s: list[float]) -> list[Line]:
    spectra = np.zeros((2, len(spans_s), _BINS), np.complex64)
    noise = np.zeros(spectra.shape[1:])
    usable = np.zeros(noise.shape, bool)
    scales = [
        _transform(background, onset_s, span_s, spectra[:, row], noise[row], usable[row])
        for row, span_s in enumerate(spans_s)
    ]
    power = np.square(np.abs(spectra[0]), dtype=float)
    floor = DYNAMIC_RANGE * (power * usable).max(axis=1, keepdims=True) + 1e-30
    # The bins at the ends are never usable, so the rows can be run together.
    level, heard, around = noise.ravel(), power.ravel(), _surroundings(power)
    level[1:-1] = np.correlate(level, _THIRDS)
    np.maximum(noise, floor, out=noise)
    snr = heard / np.maximum(level, around)
    middle = heard[1:-1]
    tops = usable.ravel()[1:-1] & (snr[1:-1] > FAINTEST) & (middle > heard[:-2]) & (middle >= heard[2:])
    at = tops.nonzero()[0] + 1

    lines, hums_hz = [], background.hum.frequencies_hz.tolist()
    early, late = spectra.reshape(2, -1)[:, at].tolist()
    for place, first, second, clarity in zip(at.tolist(), early, late, snr[at].tolist(), strict=True):
        row, peak = divmod(place, _BINS)
        bin_hz, window_s, shift_s = scales[row]
        change = cmath.log(second / first * cmath.rect(1, -math.tau * peak * bin_hz * shift_s) + 1e-30)
        off_hz, decay_per_s = change.imag / shift_s / math.tau, -change.real / shift_s
        hz, fall = peak * bin_hz + off_hz, decay_per_s * window_s
        # A ripple on the skirt of a stronger line turns at that line's rate, not at its own.
        if abs(off_hz) >= (1.5 + 0.008 * peak) * bin_hz + 0.08 * decay_per_s or fall >= MOST_FALL:
            continue
        # Hum that drifts comes back out of its subtraction, but it does not decay.
        if fall > 0.3 or not any(abs(hz - hum_hz) * window_s < 1.5 for hum_hz in hums_hz):
            lines.append(Line(hz, clarity, decay_per_s, abs(first), window_s))
    return lines


def _transform(
    background: Background, onset_s: float, span_s: float, spectra: Complexes, noise: Floats, usable: Flags
) -> tuple[float, float, float]:
    """Fill in one span's two spectra, its noise and its usable bins. Return its bin, window and shift."""
    level = background.history.level_for(LEAST_REACH * MOST_CYCLES / span_s)
    total = int(span_s * level.rate)
    shift = max(round(SHIFT * total), 1)
    length = max(total - shift, 4)
    size = fast_size(round(1.9 * length))
    bin_hz, window_s, hop = level.rate / size, length / level.rate, length // 2
    start = round(onset_s * level.rate)
    sound = background.read(level, start, start + length + shift)
    if len(sound) == length + shift:
        quiet = background.before(level, length + hop * (BACKGROUND_WINDOWS - 1))
        before = frames(quiet[(len(quiet) - length) % hop :], length, hop)
        # The FFT takes four rows at a time, if they come with their padding.
        rows = np.zeros((8 if len(before) > 2 else 4, size), np.float32)
        rows[0, :length], rows[1, :length] = sound[:length], sound[shift:]
        rows[2 : 2 + len(before), :length] = before
        rows[:, :length] *= _window(length, size)
        short = len(before) == 0 and len(quiet) > length // 4
        if short:
            rows[2, : len(quiet)] = quiet * _window(len(quiet), size) * math.sqrt(len(quiet) / length)
        heard = mean_spectra(rows)[:, :_BINS]
        bins = heard.shape[1]
        spectra[:, :bins] = heard[:2]
        if short or len(before):
            noise[:bins] = _typical(np.square(np.abs(heard[2 : 2 + max(len(before), 1)])))
        hum = background.hum
        for hum_hz, phasor in zip(hum.frequencies_hz.tolist(), hum.phasors.tolist(), strict=True):
            if (at := round(hum_hz / bin_hz)) < _BINS + 2:
                noise[max(at - 2, 0) : at + 3] += HUM_LEFT * abs(phasor) ** 2
        lowest_hz = max(FEWEST_CYCLES / window_s, 0.6 * FULL_RANGE_HZ[0])
        usable[math.ceil(lowest_hz / bin_hz) : min(int(level.top_hz / bin_hz) + 1, _BINS - 1)] = True
    return bin_hz, window_s, shift / level.rate


def _typical(powers: Floats) -> Floats:
    """The mean over windows, leaving out the loudest, which may hold an earlier tap."""
    if len(powers) < 3:
        return np.asarray((powers[0] + powers[-1]) / 2)
    powers = powers.astype(float)
    return np.asarray((powers.sum(axis=0) - powers.max(axis=0)) * (1.45 / (len(powers) - 1)))


def _surroundings(power: Floats) -> Floats:
    """The level of the spectra between their peaks, as the mean power of noise that would lie as high."""
    blocks = power.astype(np.float32).take(_AROUND, axis=1)
    blocks.sort()
    return np.asarray((blocks[..., _BLOCK].astype(float) / math.log(1.5)).repeat(_BLOCK))


def distinct(lines: list[Line], first: Sequence[Line] = ()) -> list[Line]:
    """Each line once, from the window that shows it best, unless it is among those `first`."""
    kept = list(first)
    for line in sorted(lines, key=lambda line: -line.snr * line.window_s)[:MOST_LINES]:
        for other in kept:
            if abs(line.frequency_hz - other.frequency_hz) * min(line.window_s, other.window_s) < 1.5:
                break
        else:
            kept.append(line)
    return kept
